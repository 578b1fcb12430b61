package capture_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"ppcdump/capture"
)

func between(from, to layers.UDPPort, payload []byte) []byte {
	return serialize(ip4(17), &layers.UDP{SrcPort: from, DstPort: to}, gopacket.Payload(payload))
}

func alsoPort5000(r *capture.Reader) { r.Ports = []uint16{5000} }

// With no earlier datagram to go by, each is read by a Reader of its own.
func TestGSMTAPOfEveryFrameNumberOnEveryPort(t *testing.T) {
	for subType, size := range []int{16, 8, 2, 12, 16, 34, 16, 16} {
		packets := map[layers.UDPPort][]byte{}
		for number := range uint32(1 << 16) {
			// Only the lower two bytes of the number lie in Wireshark's register.
			if number > 1100 && number%37 != 0 {
				continue
			}
			datagram := gsmtap(byte(subType), bytes.Repeat([]byte{0x55}, size))
			binary.BigEndian.PutUint32(datagram[8:], number)
			for _, port := range []layers.UDPPort{5000, 7074} {
				packets[port] = append(packets[port], record(between(layers.UDPPort(10000+number%50000), port, datagram), 0)...)
			}
		}
		for port, records := range packets {
			got := read(bytes.NewReader(join(pcapHeader(0, 101), records)), alsoPort5000)
			if len(got.blocks) != got.tally.Packets {
				t.Fatalf("sub type %d on port %d: %s", subType, port, got)
			}
			for i, b := range got.blocks {
				if b.Carrier != 9 || b.Timeslot != 1 || got.bits[i][:8] != "01010101" {
					t.Fatalf("sub type %d on port %d: packet %d is read as %+v", subType, port, i+1, b.Origin)
				}
			}
		}
	}
}

func TestWiresharkHeaderThatStartsLikeGSMTAP(t *testing.T) {
	for _, port := range []layers.UDPPort{4729, 5000, 7074} {
		for _, padding := range []int{0, 2} {
			for slot := range 4 {
				for frame := uint32(4); frame <= 16; frame += 4 {
					datagram := join([]byte{2, 4}, le(5|frame<<6|1<<(11+slot), 0, 1|11<<4), bytes.Repeat([]byte{0x30}, 16+padding))
					got := read(bytes.NewReader(pcap(101, ipv4(port, datagram))), alsoPort5000).describe()
					if want := fmt.Sprintf("up STCH 124 t%d f%d c4 0011", slot+1, 90+frame); got != want {
						t.Errorf("% x on port %d: got %s, want %s", datagram[:6], port, got, want)
					}
				}
			}
		}
	}
}

func TestASenderKeepsItsFormat(t *testing.T) {
	// As GSMTAP, this is SCH/F with two bytes too few. As Wireshark's header, it is SCH/F with no timeslot.
	doubtful := join([]byte{2, 4, 5, 1, 0, 0, 0, 0, 0, 0, 0x21, 0, 5, 0, 0x30, 0x30}, bytes.Repeat([]byte{0xA5}, 32))
	wireshark := join([]byte{1, 7}, le(2|3<<6|4<<11, 1<<2), []byte{0x10, 0})
	const (
		first       = "down SCH/F 268 t1 f19 c9 1010, down AACH 14 t3 f39 c7 0001, "
		asGSMTAP    = "down SCH/F 256 t1 f8448 c0 1010"
		asWireshark = "up SCH/F 268 t0 f94 c4 0011"
	)
	for _, c := range []struct {
		name    string
		packets [][]byte
		want    string
	}{
		{"two senders", [][]byte{between(1, 5000, block), between(2, 5000, wireshark), between(1, 5000, doubtful), between(2, 5000, doubtful)},
			first + asGSMTAP + ", " + asWireshark},
		{"the sender outranks the port", [][]byte{between(1, 7074, block), between(2, 4729, wireshark), between(1, 7074, doubtful), between(2, 4729, doubtful)},
			first + asGSMTAP + ", " + asWireshark},
		{"the port decides for a new sender", [][]byte{between(1, 4729, doubtful), between(2, 7074, doubtful)}, asGSMTAP + ", " + asWireshark},
		{"saved under two ports", [][]byte{between(4729, 4729, block), between(7074, 7074, doubtful)}, "down SCH/F 268 t1 f19 c9 1010, " + asGSMTAP},
	} {
		if got := read(bytes.NewReader(pcap(101, c.packets...)), alsoPort5000).describe(); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
	cut := pcap(101, between(1, 5000, block), between(1, 5000, block[:9]), between(2, 5000, wireshark), between(2, 5000, wireshark[:7]), between(3, 5000, []byte("noise")))
	if got := read(bytes.NewReader(cut), alsoPort5000).String(); got != "2; 1 not TETRA; 2 malformed" {
		t.Errorf("datagrams that are cut short give %s", got)
	}
}
