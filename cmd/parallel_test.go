package cmd_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// runOnCores runs ppcdump with GOMAXPROCS set, and returns all its output and its exit status.
func runOnCores(dir string, cores int, command string) string {
	c := exec.Command("ppcdump", strings.Fields(command)...)
	c.Dir, c.Env = dir, append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	out, err := c.CombinedOutput()
	return fmt.Sprint(string(out), err)
}

// damagedCapture returns a long pcap of the samples and some fragmented PDUs, with a
// bit flipped in one packet out of eight.
func damagedCapture(t *testing.T, dir string) []byte {
	long := fmt.Sprintf(`{"mac":{"ssi":7},"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":1,"user_defined_data_4":"%0600b"}}`+"\n", 1)
	records := readFile(t, "../samples/preemption.jsonl") + long + readFile(t, "../samples/provisioning.jsonl")
	c := exec.Command("ppcdump", "encode", "-w", "-")
	c.Dir, c.Stdin = dir, strings.NewReader(strings.Repeat(records, 50))
	pcap, err := c.Output()
	if err != nil {
		t.Fatal(err)
	}
	const fileHeader, recordHeader, headers = 24, 16, 58
	random := rand.New(rand.NewPCG(1, 2))
	for rest := pcap[fileHeader:]; len(rest) > 0; {
		size := recordHeader + int(rest[8])
		if block := rest[recordHeader+headers : size]; random.IntN(8) == 0 {
			block[random.IntN(len(block)/2)] ^= 1 << random.IntN(8)
		}
		rest = rest[size:]
	}
	return pcap
}

func TestOutputIsTheSameOnAnyNumberOfCores(t *testing.T) {
	dir := t.TempDir()
	write := func(name string, data []byte) {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	write("in.pcap", damagedCapture(t, dir))
	write("in.txt", []byte(runOnCores(dir, 1, "read --all -T hex in.pcap")+"\n"+strings.Repeat(readFile(t, "../samples/ss-pdus.txt"), 30)))
	// MM's PDU type 14 is not defined, which shows only when the record is unfolded.
	write("inner.txt", []byte(strings.Repeat("0b00111100\n", 600)))
	records := []byte(runOnCores(dir, 1, "read --all -T json in.pcap"))
	write("in.jsonl", bytes.ReplaceAll(records, []byte(`"disconnect_cause":9`), []byte(`"disconnect_cause":99`)))

	for _, command := range []string{
		"read in.pcap", "read in.pcap --all -T json", "read in.pcap -T table", "read in.pcap -T table -Y frame>900 --color always",
		"read in.pcap -e frame -e mac.ssi", "check in.pcap", "calls in.pcap -T json", "stats in.pcap in.txt",
		"decode -r in.txt", "decode -r in.txt -T hex", "decode -r inner.txt --layer mle --dir down -T summary -Y ppc",
		"encode in.jsonl", "encode in.jsonl -w -", "encode in.jsonl -c 700 -T summary",
	} {
		want := runOnCores(dir, 1, command)
		if len(want) < 1000 {
			t.Fatalf("%s prints only %s", command, want)
		}
		for _, cores := range []int{2, 8} {
			if runOnCores(dir, cores, command) != want {
				t.Errorf("%s prints otherwise on %d cores", command, cores)
			}
		}
	}
}
