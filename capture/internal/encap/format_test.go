package encap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/google/gopacket/layers"
)

// Each datagram has a sender of its own, so that there is no earlier one to go by.
func TestGSMTAPOfEveryFrameNumberOnEveryPort(t *testing.T) {
	d, from := Decoder{Ports: []uint16{5000}}, layers.UDPPort(0)
	for subType, size := range []int{16, 8, 2, 12, 16, 34, 16, 16} {
		for number := range uint32(1 << 16) {
			// Only the lower two bytes of the number lie in Wireshark's register.
			if number > 1100 && number%37 != 0 {
				continue
			}
			datagram := gsmtap(byte(subType), bytes.Repeat([]byte{0x55}, size))
			binary.BigEndian.PutUint32(datagram[8:], number)
			for _, port := range []layers.UDPPort{5000, 7074} {
				from = (from + 1) % 50000
				got, why := d.Frame(rawIP(between(10000+from, port, datagram)))
				if len(got) != 1 || got[0].TDMA != number || got[0].Carrier != 9 || got[0].Timeslot != 1 || got[0].Bits.Data[0] != 0x55 {
					t.Fatalf("sub type %d, frame %d, port %d: got %+v, %v", subType, number, port, got, why)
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
					got := decode(between(40000, port, datagram))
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
		if got := decode(c.packets...); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
	got := decode(between(1, 5000, block), between(1, 5000, block[:9]), between(2, 5000, wireshark), between(2, 5000, wireshark[:7]), between(3, 5000, []byte("noise")))
	if got != "down SCH/F 268 t1 f19 c9 1010, malformed, down AACH 14 t3 f39 c7 0001, malformed, not TETRA" {
		t.Errorf("datagrams that are cut short give %s", got)
	}
}
