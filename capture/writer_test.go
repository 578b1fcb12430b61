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

func TestCommentsAreKept(t *testing.T) {
	comment := func(text string) []byte {
		return join(le(1|uint32(len(text))<<16), []byte(text), make([]byte, -len(text)&3))
	}
	file := func(ofFile, ofPacket string) []byte {
		return join(ngBlock(0x0A0D0D0A, le(0x1A2B3C4D, 1, ^uint32(0), ^uint32(0)), comment(ofFile)), ngInterface(101),
			ngBlock(6, le(0, 0, 0, 78, 78), ipv4(4729, block), []byte{0, 0}, le(2|4<<16, 0), comment(ofPacket), comment("second"), le(0)),
			ngPacket(0, 1, ipv4(4729, block)))
	}
	var saved bytes.Buffer
	w := capture.NewPcapngWriter(&saved)
	copying := capture.Reader{OnBlock: func(b *capture.Block) error {
		f, _ := b.Packet.Frame()
		return w.Write(f)
	}}
	for _, input := range [][]byte{file("site A", "first"), pcap(1, frame), file("site B", "third")} {
		if err := copying.Read(bytes.NewReader(input)); err != nil {
			t.Fatal(err)
		}
	}
	theirs, err := pcapgo.NewNgReader(bytes.NewReader(saved.Bytes()), pcapgo.DefaultNgReaderOptions)
	if err != nil || theirs.SectionInfo().Comment != "site A" {
		t.Errorf("the file's own comment is lost: %v", err)
	}
	var got []string
	listing := capture.Reader{OnBlock: func(b *capture.Block) error {
		f, err := b.Packet.Frame()
		got = append(got, strings.Join(f.Comments, "+"))
		return err
	}}
	if err := listing.Read(&saved); err != nil || strings.Join(got, ",") != "first+second,,,site B+third+second," {
		t.Errorf("got %q: %v", got, err)
	}
}
