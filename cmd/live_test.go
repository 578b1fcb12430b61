//go:build unix

package cmd_test

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"
)

// These tests wait for output before they give more input, so output that is held back makes them hang.

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func start(t *testing.T, args ...string) (c *exec.Cmd, in io.WriteCloser, out, complaints *bufio.Reader) {
	c = exec.CommandContext(t.Context(), "ppcdump", args...)
	in, out, complaints = must(c.StdinPipe()), bufio.NewReader(must(c.StdoutPipe())), bufio.NewReader(must(c.StderrPipe()))
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	return c, in, out, complaints
}

func expectLine(t *testing.T, from *bufio.Reader, want string) string {
	t.Helper()
	line, err := from.ReadString('\n')
	if !strings.Contains(line, want) {
		t.Fatalf("got %q (%v), want %q", line, err, want)
	}
	return strings.TrimSpace(line)
}

func TestPipesStayLive(t *testing.T) {
	const firstPacketEnd = 24 + 16 + 70
	for command, input := range map[string]string{
		"read":   string(must(os.ReadFile("../samples/preemption.pcap"))[:firstPacketEnd]),
		"decode": "41E0\n",
		"encode": `{"ss":[{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION"}]}`,
	} {
		c, in, out, _ := start(t, command, "-T", "json")
		io.WriteString(in, input)
		expectLine(t, out, `"frame":1`)
		if in.Close(); c.Wait() != nil {
			t.Errorf("%s: %s", command, c.ProcessState)
		}
	}
}

func TestALongLineIsRefusedBeforeItEnds(t *testing.T) {
	_, in, _, complaints := start(t, "decode")
	go io.WriteString(in, strings.Repeat("41", 33<<10))
	expectLine(t, complaints, "line 1: the line is longer than the limit of 64 KiB")
}

func TestListen(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "saved.pcapng")
	c, _, out, complaints := start(t, "listen", "0", "-w", saved)
	address := strings.Fields(strings.ReplaceAll(expectLine(t, complaints, "listening on 127.0.0.1:"), ";", ""))[3]
	conn := must(net.Dial("udp", address))
	defer conn.Close()

	conn.Write([]byte("noise"))
	packets := must(pcapgo.NewReader(bytes.NewReader(must(os.ReadFile("../samples/preemption.pcap")))))
	for _, want := range []string{"U-SETUP", "D-CALL PROCEEDING"} {
		data, _, _ := packets.ReadPacketData()
		conn.Write(gopacket.NewPacket(data, layers.LinkTypeEthernet, gopacket.Default).TransportLayer().LayerPayload())
		expectLine(t, out, want)
	}
	c.Process.Signal(os.Interrupt)
	expectLine(t, complaints, "2 PDUs from 3 packets: 2 shown, 0 filtered, 1 skipped (1 not TETRA)")
	if err := c.Wait(); err != nil {
		t.Fatal(err)
	}
	if got := must(exec.Command("ppcdump", "read", saved, "-e", "pdu").Output()); string(got) != "U-SETUP\nD-CALL PROCEEDING\n" {
		t.Errorf("the saved file gives %q", got)
	}
	if !bytes.Contains(must(os.ReadFile(saved)), []byte("D-CALL PROCEEDING: call 4")) {
		t.Error("the saved file has no comment")
	}
}

func TestALongDiagramWarns(t *testing.T) {
	_, run := workshop(t)
	const mermaid, warning = "ppcdump calls -T mermaid ", "Mermaid draws at most 50,000"
	if out := run(mermaid + "samples/preemption.pcap"); strings.Contains(out, warning) {
		t.Errorf("a short diagram warns: %s", out)
	}
	if out := run(mermaid + strings.Repeat("samples/preemption.pcap ", 60) + ">/dev/null"); !strings.Contains(out, warning) {
		t.Errorf("a long diagram gives %q", out)
	}
}

func runInto(stdout *os.File, command string) (status int, complaints string) {
	var stderr strings.Builder
	c := exec.Command("ppcdump", strings.Fields(command)...)
	c.Dir, c.Stdout, c.Stderr = "../samples", stdout, &stderr
	c.Run()
	return c.ProcessState.ExitCode(), stderr.String()
}

var everyCommand = []string{"decode 41E0", "read preemption.pcap", "read preemption.pcap -w -", "encode preemption.jsonl", "stats preemption.pcap",
	"calls preemption.pcap -T svg", "check preemption.pcap", "describe", "--help", "--version", "completion bash"}

func TestAClosedPipeIsQuiet(t *testing.T) {
	r, w, _ := os.Pipe()
	r.Close()
	defer w.Close()
	for _, command := range everyCommand {
		if status, complaints := runInto(w, command); status != 0 || complaints != "" {
			t.Errorf("%s: status %d, %q", command, status, complaints)
		}
	}
	saved := filepath.Join(t.TempDir(), "saved.pcap")
	runInto(w, "read -V -w "+saved+strings.Repeat(" preemption.pcap", 50))
	if got := must(exec.Command("ppcdump", "read", saved).Output()); bytes.Count(got, []byte("\n")) != 50*21 {
		t.Errorf("the file of -w has %d PDUs", bytes.Count(got, []byte("\n")))
	}
	if status, _ := runInto(w, "check violations.pcap"); status != 1 {
		t.Errorf("a failed check has status %d", status)
	}
}

func TestAFullDiskFails(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer full.Close()
	for _, command := range append(everyCommand, "read preemption.pcap -w /dev/full", "encode preemption.jsonl -w /dev/full") {
		if status, complaints := runInto(full, command); status != 2 || !strings.Contains(complaints, "no space left") {
			t.Errorf("%s: status %d, %q", command, status, complaints)
		}
	}
}

func TestStdoutIsNeverAnInput(t *testing.T) {
	list := filepath.Join(t.TempDir(), "list.txt")
	file := must(os.Create(list))
	defer file.Close()
	file.WriteString("41E0\n")
	if status, complaints := runInto(file, "read -T hex "+list); status != 2 || !strings.Contains(complaints, "same file") {
		t.Errorf("status %d, %q", status, complaints)
	}
}
