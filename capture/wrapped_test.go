package capture_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"ppcdump/capture"
)

func zstdOf(data []byte) []byte {
	w, _ := zstd.NewWriter(nil)
	return w.EncodeAll(data, nil)
}

func lz4Of(data []byte) []byte {
	var out bytes.Buffer
	w := lz4.NewWriter(&out)
	w.Apply(lz4.BlockSizeOption(lz4.Block64Kb))
	w.Write(data)
	w.Close()
	return out.Bytes()
}

func skippable(kind uint32, size int) []byte {
	return join(le(0x184D2A50+kind, uint32(size)), make([]byte, size))
}

// longWindow is a zstd frame of one raw block, which declares a window of 128 MiB.
func longWindow(data []byte) []byte {
	return join([]byte("\x28\xb5\x2f\xfd\x00\x88"), le(uint32(len(data))<<3 | 1)[:3], data)
}

func TestEverySkippableFrameMayComeFirst(t *testing.T) {
	for kind := range uint32(16) {
		for _, packed := range [][]byte{zstdOf(pcap(1, frame)), lz4Of(pcap(1, frame))} {
			if got := read(iotest.OneByteReader(bytes.NewReader(join(skippable(kind, 3), packed)))); got.String() != "1" {
				t.Errorf("frame %d before % x: %s", kind, packed[:4], got)
			}
		}
	}
}

// A window that is lowered must still reach back to the start of the frame.
func TestZstdMatchesFarBack(t *testing.T) {
	filler := make([]byte, 200<<10)
	file := pcap(1, frame, filler, filler, filler, filler, filler, frame)
	var packed bytes.Buffer
	w, _ := zstd.NewWriter(&packed, zstd.WithWindowSize(16<<20), zstd.WithEncoderLevel(zstd.SpeedBetterCompression), zstd.WithEncoderConcurrency(1))
	w.Write(file)
	w.Close()
	if got := read(&packed); got.String() != "2; 5 not IP" || got.bits[0] != got.bits[1] {
		t.Errorf("got %s", got)
	}
}

func exported(tag uint16, name string, port byte, pdu []byte) []byte {
	header := binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(nil, tag), uint16(len(name)))
	return join(header, []byte(name), []byte{0, 26, 0, 4, 0, 0, 0x12, port, 0, 0, 0, 0}, pdu)
}

// wrapped gives "FRAMES OF THE BLOCKS[; COUNT REASON]…[; damaged]".
func wrapped() []containerCase {
	packet, file := ipv4(4729, block), pcap(1, frame, frame)
	withByte := func(at int, value byte) []byte {
		changed := bytes.Clone(block)
		changed[at] = value
		return ipv4(4729, changed)
	}
	bare := gsmtap(7, []byte{0x22, 3, 0xCB})
	bare[3] = 0xFF
	return []containerCase{
		{"zstd", zstdOf(file), "[1 2]"},
		{"lz4", lz4Of(file), "[1 2]"},
		{"two zstd frames", join(zstdOf(file[:50]), zstdOf(file[50:])), "[1 2]"},
		{"two lz4 frames", join(lz4Of(file[:50]), lz4Of(file[50:])), "[1 2]"},
		{"zstd after skippable frames", join(skippable(0, 0), skippable(15, 40_000), zstdOf(file[:50]), skippable(3, 1), zstdOf(file[50:]), skippable(9, 2)), "[1 2]"},
		{"lz4 after skippable frames", join(skippable(0, 4), skippable(7, 0), lz4Of(file[:50]), skippable(15, 1), lz4Of(file[50:]), skippable(9, 2)), "[1 2]"},
		{"only a skippable frame", skippable(5, 4), "[]"},
		{"a skippable frame cut short", skippable(5, 4)[:10], "[]; damaged"},
		{"zstd with a window that it does not fill", longWindow(file), "[1 2]"},
		{"tshark -U, from UDP's header on", pcap(252, exported(12, "udp\x00", 0, udp(4729, block)), exported(12, "udp\x00", 0, udp(4729, block)[:30]),
			join([]byte{0, 32, 0, 4, 0, 0, 0, 17}, exported(14, "ip.proto", 0, udp(4729, block)))), "[1 3]; 1 malformed"},
		{"PKTAP as macOS numbers it", pcap(149, join(le(108, 1, 1), make([]byte, 96), frame)), "[1]"},
		{"zstd cut short", zstdOf(file)[:30], "[]; damaged"},
		{"lz4 without its end", lz4Of(file)[:len(lz4Of(file))-8], "[1 2]; damaged"},
		{"tshark -U, UDP", pcap(252, exported(14, "udp.port", 0x79, block), exported(14, "udp.port", 0, block), exported(14, "tcp.port", 0x79, block)),
			"[1]; 1 not UDP; 1 other UDP port"},
		{"tshark -U, others", pcap(252, exported(12, "ip\x00\x00", 0, packet), exported(12, "gsmtap\x00\x00", 0, block), []byte{0, 12, 0, 9}), "[1 2]; 1 malformed"},
		{"PKTAP", pcap(258, join(le(108, 1, 1), make([]byte, 96), frame), join(le(12, 1, 0, 2), packet), le(500, 1, 1, 0)), "[1 2]; 1 malformed"},
		{"custom and journal blocks", join(section, ngInterface(1), ngBlock(0xBAD, le(1)), ngBlock(9, le(1)), ngBlock(5, le(0, 0, 0)), ngPacket(0, 0, frame)),
			"[3]; 2 pcapng block with no packet"},
		{"tunnels", pcap(101, serialize(ip4(47), udp(4729, block)), ipv4(4789, frame)), "[]; 2 tunnel"},
		{"other GSMTAP", pcap(101, withByte(2, 6), withByte(0, 3)), "[]; 1 GSMTAP burst; 1 GSMTAP version other than 2"},
		{"sq5bpf-2's authentication", pcap(101, ipv4(4729, bare)), "[]; 1 bare MM PDU"},
	}
}

func TestWrappedPackets(t *testing.T) {
	for _, c := range wrapped() {
		r := read(bytes.NewReader(c.file))
		frames := []int{}
		for _, b := range r.blocks {
			frames = append(frames, b.Frame)
		}
		got := fmt.Sprint(frames)
		for why, n := range r.tally.Skips() {
			got += fmt.Sprintf("; %d %s", n, why)
		}
		if damaged := (*capture.DamageError)(nil); errors.As(r.err, &damaged) {
			got += "; damaged"
		}
		if accounted(t, r); got != c.want {
			t.Errorf("%s: got %q (%v), want %q", c.name, got, r.err, c.want)
		}
	}
	// The header asks for a window of 256 MiB.
	if err := read(strings.NewReader("\x28\xb5\x2f\xfd\x00\x90\x01\x00\x00")).err; err == nil || !strings.Contains(err.Error(), "128 MiB") {
		t.Errorf("a large window: %v", err)
	}
}

func FuzzWrapped(f *testing.F) {
	f.Add(join(skippable(1, 2), lz4Of(pcap(1, frame))))
	for _, c := range wrapped() {
		if len(c.file) < 1000 {
			f.Add(c.file)
		}
	}
	f.Fuzz(func(t *testing.T, file []byte) { accounted(t, read(bytes.NewReader(file))) })
}

func merge(files ...[]byte) *result {
	out := new(result)
	r := capture.Reader{OnBadLine: func(int, error) {}, OnBlock: func(b *capture.Block) error {
		out.blocks = append(out.blocks, *b)
		return nil
	}}
	var inputs []io.Reader
	for _, file := range files {
		inputs = append(inputs, bytes.NewReader(file))
	}
	err := r.Merge(inputs, func(int) {}, func(_ int, err error) error {
		out.err = errors.Join(out.err, err)
		return nil
	})
	out.tally, out.err = r.Tally, errors.Join(out.err, err)
	return out
}

func mergeCases() map[string][2][]byte {
	start, other := join(section, ngInterface(1)), ethernet("\x08\x06", make([]byte, 28))
	capture := join(start, ngPacket(0, 1, frame), ngPacket(0, 5, frame))
	return map[string][2][]byte{
		"1:0 3:1 4:0 5:1 ":      {capture, join(start, ngPacket(0, 2, other), ngPacket(0, 3, frame), ngPacket(0, 9, frame))},
		"1:0 2:1 3:0 damaged":   {capture, join(start, ngPacket(0, 3, frame), ngPacket(0, 4, frame)[:20])},
		"1:1 2:0 3:1 4:0 ":      {capture, capture},
		"1:1 2:0 3:1 ":          {[]byte(stamped("00:00:01.000 …")), []byte(stamped("23:59:59.000 …", "00:00:02.000 …"))},
		"2:0 3:0 the input has": {capture, []byte("41E0\n")},
		"2:0 3:0 --merge":       {capture, []byte(stamped("00:00:01.000 …"))},
	}
}

func TestMerge(t *testing.T) {
	for want, files := range mergeCases() {
		r, got := merge(files[:]...), ""
		for _, b := range r.blocks {
			got += fmt.Sprintf("%d:%d ", b.Frame, b.Source)
		}
		if r.err != nil {
			got += r.err.Error()
		}
		if accounted(t, r); !strings.HasPrefix(got, want) || r.err == nil && got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzMerge(f *testing.F) {
	for _, files := range mergeCases() {
		f.Add(files[0], files[1])
	}
	f.Fuzz(func(t *testing.T, a, b []byte) {
		got := merge(a, b)
		accounted(t, got)
		if apart := len(read(bytes.NewReader(a)).blocks) + len(read(bytes.NewReader(b)).blocks); got.err == nil && len(got.blocks) != apart {
			t.Errorf("%d blocks, but %d when read apart", len(got.blocks), apart)
		}
	})
}
