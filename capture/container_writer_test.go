package capture_test

import (
	"bytes"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/gopacket/pcapgo"

	"ppcdump/capture"
	"ppcdump/ieformat"
)

func TestPcapngWithLongCommentsReadsBack(t *testing.T) {
	const at = 1_800_000_000_123_456_789
	block := capture.Block{Origin: capture.Origin{Time: at, Channel: capture.AACH, Dir: ieformat.Down}}
	block.Bits = ieformat.Bits{Data: []byte{0xC0, 0}, Len: 14}
	frame, err := capture.GSMTAPFrame(&block)
	if err != nil {
		t.Fatal(err)
	}
	for range 20 {
		frame.Comments = append(frame.Comments, "a"+strings.Repeat("ä", 40_000))
	}
	var file bytes.Buffer
	if err := capture.NewPcapngWriter(&file).Write(frame); err != nil {
		t.Fatal(err)
	}
	if first := file.Bytes()[bytes.Index(file.Bytes(), []byte("aä")):]; !utf8.Valid(first[:bytes.Index(first, []byte("..."))]) {
		t.Error("a comment is cut inside a character")
	}
	theirs, err := pcapgo.NewNgReader(bytes.NewReader(file.Bytes()), pcapgo.DefaultNgReaderOptions)
	if err != nil {
		t.Fatal(err)
	}
	if data, info, err := theirs.ReadPacketData(); err != nil || !bytes.Equal(data, frame.Data) || info.Timestamp.UnixNano() != at {
		t.Errorf("gopacket reads %x at %v: %v", data, info.Timestamp, err)
	}
	var got int64
	ours := capture.Reader{OnBlock: func(b *capture.Block) error { got = b.Time; return nil }}
	if err := ours.Read(&file); err != nil || got != at {
		t.Errorf("read back at %d: %v", got, err)
	}
}
