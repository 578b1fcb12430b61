package pcapfile

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"ppcdump/capture/internal/input"
)

func readAll(t *testing.T, file string) (packets []string, err error) {
	var p Packet
	r := Reader{Packet: &p}
	r.OnPacket = func() error {
		packets = append(packets, fmt.Sprintf("%d %d %s %v %v%v", p.Time, p.Link, p.Data, p.Snapped, r.Comments.OfFile(), r.Comments.OfPacket()))
		return nil
	}
	in := bufio.NewReader(strings.NewReader(file))
	if !Detect(in) {
		t.Fatalf("%q is not taken for a capture", file)
	}
	err = r.Read(in)
	return packets, err
}

// bigEndian is a pcap of link type 276 with 3 of a packet's 9 bytes, at 2 s and 5 µs.
const bigEndian = "\xa1\xb2\xc3\xd4\x00\x02\x00\x04" + "\x00\x00\x00\x00\x00\x00\x00\x00" + "\x00\x00\x00\x03\x00\x00\x01\x14" +
	"\x00\x00\x00\x02\x00\x00\x00\x05" + "\x00\x00\x00\x03\x00\x00\x00\x09" + "abc"

func TestAPcapIsReadUpToItsFault(t *testing.T) {
	packets, err := readAll(t, bigEndian+"\x00")
	if want := []string{"2000005000 276 abc true [][]"}; !slices.Equal(packets, want) {
		t.Errorf("got %q, want %q", packets, want)
	}
	var damage *input.DamageError
	if !errors.As(err, &damage) || damage.Offset != int64(len(bigEndian)) {
		t.Errorf("got %#v", err)
	}
}

func TestAPcapngKeepsNanosecondsAndComments(t *testing.T) {
	var file strings.Builder
	w := NewPcapngWriter(&file)
	for _, f := range []Frame{{Time: 7, Data: []byte("abc"), Comments: []string{"first"}, FileComments: []string{"lab"}}, {Time: 8, Data: []byte("d")}} {
		if err := w.Write(f); err != nil {
			t.Fatal(err)
		}
	}
	packets, err := readAll(t, file.String())
	if want := []string{"7 1 abc false [lab][first]", "8 1 d false [lab][]"}; !slices.Equal(packets, want) || err != nil {
		t.Errorf("got %q, %v; want %q", packets, err, want)
	}
}
