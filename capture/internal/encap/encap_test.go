package encap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"ppcdump/capture/internal/pcapfile"
	"ppcdump/capture/internal/skip"
)

func join(parts ...[]byte) []byte { return slices.Concat(parts...) }

func le(values ...uint32) (out []byte) {
	for _, v := range values {
		out = binary.LittleEndian.AppendUint32(out, v)
	}
	return out
}

func gsmtap(subType byte, payload []byte) []byte {
	return join([]byte{2, 4, 5, 1, 0, 9, 0, 0, 0, 0, 0, 19, subType, 0, 0, 0}, payload)
}

var block = gsmtap(5, bytes.Repeat([]byte{0xA5}, 34))

// between builds an IP packet with gopacket's own layers, which the code under test does not use.
func between(from, to layers.UDPPort, payload []byte) []byte {
	b, ip := gopacket.NewSerializeBuffer(), &layers.IPv4{Version: 4, Protocol: 17, SrcIP: net.IP{10, 0, 0, 1}, DstIP: net.IP{10, 0, 0, 2}}
	if err := gopacket.SerializeLayers(b, gopacket.SerializeOptions{FixLengths: true}, ip, &layers.UDP{SrcPort: from, DstPort: to}, gopacket.Payload(payload)); err != nil {
		panic(err)
	}
	return b.Bytes()
}

func rawIP(data []byte) *Packet { return &Packet{Packet: pcapfile.Packet{Link: linkRaw, Data: data}} }

// decode gives each block of some IP packets as "DIRECTION CHANNEL BITS tTIMESLOT fFRAME cCARRIER FIRST-BITS",
// or the reason why a packet has none. It also reads port 5000.
func decode(packets ...[]byte) string {
	var all []string
	d := Decoder{Ports: []uint16{5000}}
	for _, data := range packets {
		blocks, why := d.Frame(rawIP(data))
		if why != skip.None {
			all = append(all, why.Error())
		}
		for _, b := range blocks {
			all = append(all, fmt.Sprintf("%s %s %d t%d f%d c%d %.4s", b.Dir, b.Channel, b.Bits.Len, b.Timeslot, b.TDMA, b.Carrier, b.Bits))
		}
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
			"down SCH/HD 124 t1 f19 c9 0001, repeat of a block's remainder, repeat of a block's remainder, down SCH/HD 124 t1 f19 c9 0001"},
		{"no signalling", 4729, [][]byte{gsmtap(8, half), gsmtap(9, half), gsmtap(99, half), {2, 4, 5}, join([]byte{2, 4, 1}, half)},
			"traffic channel, direct mode, unknown channel, malformed, not TETRA"},
		{"7074 with its carrier", 7074, [][]byte{join([]byte{1, 7}, threeBlocks)},
			"down AACH 14 t3 f39 c7 0001, down SCH/HD 124 t3 f39 c7 0010, down BNCH 124 t3 f39 c7 0011"},
		{"7074 without it", 7074, [][]byte{join([]byte{128}, timer, le(1|1<<6|2<<10), fill(0x10, 2), fill(0x20, 34))},
			"down AACH 14 t3 f39 c0 0001, down SCH/F 268 t3 f39 c0 0010"},
		{"7074 uplink", 7074, [][]byte{join([]byte{2, 7}, timer, le(0, 2|15<<4|15<<8), fill(0x10, 12), fill(0x20, 12))},
			"up SCH/HU 92 t3 f39 c7 0001, up SCH/HU 92 t3 f39 c7 0010"},
		{"7074 with no signalling", 7074, [][]byte{join([]byte{3, 7}, timer), join([]byte{1, 7}, timer, le(7<<2), fill(0, 35)), join([]byte{1, 7}, threeBlocks[:20])},
			"no block, traffic channel, malformed"},
		{"BlueStation", 9999, [][]byte{export(1, 7, 1, strings.Repeat("01", 46)), export(0, 4, 0, "0"), export(0, 4, 1, "012"), export(0, 8, 1, "0")},
			"up SCH/HU 92 t4 f39 c0 0101, failed CRC, malformed, traffic channel"},
	}
}

func TestDatagrams(t *testing.T) {
	for _, c := range datagrams() {
		var packets [][]byte
		for _, d := range c.datagrams {
			packets = append(packets, between(40000, c.port, d))
		}
		if got := decode(packets...); got != c.want {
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
		d := Decoder{Ports: []uint16{5000}}
		for i, port := range []layers.UDPPort{4729, 4729, 7074, 5000, 5001} {
			blocks, why := d.Frame(rawIP(between(40000, port, [][]byte{a, b}[i%2])))
			wrongSize := func(b Block) bool { return b.Bits.Len == 0 || b.Bits.Len > min(b.Channel.Bits(), 8*len(b.Bits.Data)) }
			if (why == skip.None) != (len(blocks) > 0) || slices.ContainsFunc(blocks, wrongSize) {
				t.Errorf("port %d: got %+v, %v", port, blocks, why)
			}
		}
	})
}

func TestNoTDMAIsNoTimeOnlyAtTimeZero(t *testing.T) {
	datagram := join(block[:8], le(0xFFFFFFFF), block[12:])
	for at, want := range map[int64]Slot{0: {Untimed: true}, 1: {TDMA: 0xFFFFFFFF}} {
		blocks, _ := new(Decoder).Frame(&Packet{Packet: pcapfile.Packet{Time: at, Link: linkRaw, Data: between(1, 4729, datagram)}})
		if b := blocks[0]; b.Untimed != want.Untimed || b.TDMA != want.TDMA {
			t.Errorf("at %d: got %+v", at, b.Slot)
		}
	}
}
