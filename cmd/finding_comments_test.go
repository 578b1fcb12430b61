package cmd_test

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// pcapngComments returns the comments of a little-endian pcapng: first the file's, and then each packet's.
func pcapngComments(t *testing.T, path string) (all [][]string) {
	le := binary.LittleEndian
	for file := []byte(readFile(t, path)); len(file) > 0; file = file[le.Uint32(file[4:]):] {
		options := file[:le.Uint32(file[4:])-4]
		switch le.Uint32(file) {
		case 0x0A0D0D0A:
			options = options[24:]
		case 6:
			options = options[28+(le.Uint32(file[20:])+3)&^3:]
		default:
			continue
		}
		var comments []string
		for ; len(options) > 0; options = options[4+(le.Uint16(options[2:])+3)&^3:] {
			if le.Uint16(options) == 1 {
				comments = append(comments, string(options[4:][:le.Uint16(options[2:])]))
			}
		}
		all = append(all, comments)
	}
	return all
}

// findingsIn lists the findings in a pcapng as "PACKET CODE", with 0 for the file.
func findingsIn(t *testing.T, path string) string {
	var found []string
	finding := regexp.MustCompile(`^ppcdump: (?:note|warning|error) ([a-z-]+): `)
	for packet, comments := range pcapngComments(t, path) {
		for _, text := range comments {
			if m := finding.FindStringSubmatch(text); m != nil {
				found = append(found, fmt.Sprint(packet, " ", m[1]))
			}
		}
	}
	return strings.Join(found, ", ")
}

func TestFindingsBecomeComments(t *testing.T) {
	const queued = "1 preemption-withheld, 9 emergency-slow, 9 preemption-withheld, 10 emergency-slow, 10 preemption-withheld, 13 emergency-slow"
	dir, run := shellWithSamples(t)
	out := filepath.Join(dir, "out.pcapng")
	if err := os.WriteFile(filepath.Join(dir, "list.txt"), []byte("# a list\n41FA80\n\nno PDU\n41F980\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][2]string{
		{"ppcdump check samples/queued.pcap", queued},
		{"cat samples/queued.pcap | ppcdump check -T json", queued},
		{"ppcdump report samples/queued.pcap -o r.html", queued},
		{"ppcdump check samples/queued.pcap --ignore preemption-withheld --require 'call.id == 99'", "0 required-missing, 9 emergency-slow, 10 emergency-slow, 13 emergency-slow"},
		// The first file has 21 packets.
		{"ppcdump check samples/preemption.pcap samples/timeslots.pcap", "108 no-traffic-channel, 109 no-traffic-channel"},
		{"ppcdump check list.txt --layer ss --forbid 'ppc.time_to_preemption != 5'", "2 forbidden-pdu"},
	} {
		printed := run(c[0] + " -w out.pcapng")
		if got := findingsIn(t, out); got != c[1] {
			t.Errorf("%s: %s, want %s\n%s", c[0], got, c[1], printed)
		}
	}

	// The input's own comments stay, and a second check of the result adds nothing.
	run("ppcdump read samples/queued.pcap -w own.pcapng; LC_ALL=C sed s/D-CONNECT:/My_remark:/g own.pcapng > in.pcapng; ppcdump check in.pcapng -w out.pcapng; ppcdump check out.pcapng -w again.pcapng")
	all := pcapngComments(t, out)
	if got := all[13]; len(got) != 3 || !strings.HasPrefix(got[0], "My_remark: call 7") || !strings.HasSuffix(got[2], "(frames 9, 10, 13; 10-16 4.2.2.2.1; 392-2 14.5.2.2.1)") {
		t.Errorf("packet 13 has %q", got)
	}
	if len(all[0]) != 1 || !strings.HasSuffix(all[0][0], "FAIL: 0 errors, 1 warning, 1 note.") {
		t.Errorf("the file has %q", all[0])
	}
	if readFile(t, out) != readFile(t, filepath.Join(dir, "again.pcapng")) {
		t.Error("a second check changed the file")
	}
	if left, _ := filepath.Glob(filepath.Join(dir, ".ppcdump*")); left != nil {
		t.Errorf("%s is left behind", left)
	}
}
