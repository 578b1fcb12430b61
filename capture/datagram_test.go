package capture_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/google/gopacket/layers"

	"ppcdump/capture"
)

// describe gives each block as "DIRECTION CHANNEL BITS tTIMESLOT fFRAME cCARRIER FIRST-BYTE".
func (r *result) describe() string {
	var all []string
	for i, b := range r.blocks {
		all = append(all, fmt.Sprintf("%s %s %d t%d f%d c%d %s", b.Dir, b.Channel, b.Bits.Len, b.Timeslot, b.TDMA, b.Carrier, r.bits[i][:min(b.Bits.Len, 4)]))
	}
	return strings.Join(all, ", ")
}

type datagramCase struct {
	name      string
	port      layers.UDPPort
	datagrams [][]byte
	want      string
}

func datagrams() []datagramCase {
	fill := func(c byte, n int) []byte { return bytes.Repeat([]byte{c}, n) }
	half, uplink, longer := join(fill(0x10, 8), fill(0x20, 8)), gsmtap(5, fill(0x30, 34)), gsmtap(2, []byte{0, 0, 0, 0, 0x40, 0})
	uplink[4], longer[1] = 0x40, 5
	timer := le(2 | 3<<6 | 4<<11) // multiframe 2, frame 3, slot 3
	threeBlocks := join(timer, le(2|1<<2|3<<6|6<<10), fill(0x10, 2), fill(0x20, 16), fill(0x30, 16))
	export := func(direction, channel, crc byte, bits string) []byte {
		return join([]byte{'T', 'B', 'S', 'W', 1, direction, channel, 0, crc, 0, 0, 0, 2, 3, 4, 0, 0, 0, 0, 0, byte(len(bits))}, []byte(bits))
	}
	return []datagramCase{
		{"sub type 0", 4729, [][]byte{gsmtap(0, half)}, "down SCH/HD 124 t1 f19 c9 0001"},
		{"uplink", 4729, [][]byte{uplink, gsmtap(3, fill(0x40, 12))}, "up SCH/F 268 t1 f19 c9 0011, up SCH/HU 92 t1 f19 c9 0100"},
		{"a longer header and payload", 4729, [][]byte{longer, gsmtap(1, fill(0x50, 11))}, "down AACH 14 t1 f19 c9 0100, down BSCH 60 t1 f19 c9 0101"},
		{"remainders", 4729, [][]byte{gsmtap(0, half), gsmtap(0, half[8:]), gsmtap(0, half[12:]), gsmtap(0, half)},
			"down SCH/HD 124 t1 f19 c9 0001, down SCH/HD 124 t1 f19 c9 0001; 2 repeat of a block's remainder"},
		{"no signalling", 4729, [][]byte{gsmtap(8, half), gsmtap(9, half), gsmtap(99, half), {2, 4, 5}, join([]byte{2, 4, 1}, half)},
			"; 1 not TETRA; 1 traffic channel; 1 direct mode; 1 unknown channel; 1 malformed"},
		{"7074 with its carrier", 7074, [][]byte{join([]byte{1, 7}, threeBlocks)},
			"down AACH 14 t3 f39 c7 0001, down SCH/HD 124 t3 f39 c7 0010, down BNCH 124 t3 f39 c7 0011"},
		{"7074 without it", 7074, [][]byte{join([]byte{128}, timer, le(1|1<<6|2<<10), fill(0x10, 2), fill(0x20, 34))},
			"down AACH 14 t3 f39 c0 0001, down SCH/F 268 t3 f39 c0 0010"},
		{"7074 uplink", 7074, [][]byte{join([]byte{2, 7}, timer, le(0, 2|15<<4|15<<8), fill(0x10, 12), fill(0x20, 12))},
			"up SCH/HU 92 t3 f39 c7 0001, up SCH/HU 92 t3 f39 c7 0010"},
		{"7074 with no signalling", 7074, [][]byte{join([]byte{3, 7}, timer), join([]byte{1, 7}, timer, le(7<<2), fill(0, 35)), join([]byte{1, 7}, threeBlocks[:20])},
			"; 1 traffic channel; 1 no block; 1 malformed"},
		{"BlueStation", 9999, [][]byte{export(1, 7, 1, strings.Repeat("01", 46)), export(0, 4, 0, "0"), export(0, 4, 1, "012"), export(0, 8, 1, "0")},
			"up SCH/HU 92 t4 f39 c0 0101; 1 traffic channel; 1 malformed; 1 failed CRC"},
	}
}

func TestDatagrams(t *testing.T) {
	for _, c := range datagrams() {
		var packets [][]byte
		for _, d := range c.datagrams {
			packets = append(packets, ipv4(c.port, d))
		}
		r := read(bytes.NewReader(pcap(101, packets...)))
		if got := r.describe() + strings.TrimLeft(r.String(), "0123456789"); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
}

func FuzzDatagram(f *testing.F) {
	for _, c := range datagrams() {
		f.Add(c.datagrams[0], c.datagrams[len(c.datagrams)-1])
	}
	f.Fuzz(func(t *testing.T, a, b []byte) {
		if len(a)+len(b) > 2000 {
			t.Skip()
		}
		file := pcap(101, ipv4(4729, a), ipv4(4729, b), ipv4(7074, a), ipv4(5000, b), ipv4(5001, a))
		accounted(t, read(bytes.NewReader(file), func(r *capture.Reader) { r.Ports = []uint16{5000} }))
	})
}
