package mac_test

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// A cell is a simulated channel, whose blocks are written from the tables of TS 100 392-2 clause 21.4.
type cell struct {
	*rand.Rand
	blocks []aired
	// sdus has the sender's or addressee's SSI for the bits of each SDU.
	sdus map[string]uint32
}

type aired struct {
	capture.Origin
	bits string
}

func (c *cell) air(frame int, dir ie.Direction, channel capture.Channel, second bool, bits string) {
	if size := channel.Bits(); len(bits) < size {
		bits += "1" + strings.Repeat("0", size-len(bits)-1)
	}
	o := capture.Origin{Time: int64(frame) * int64(capture.FrameDuration), TDMA: uint32(19 + frame%capture.FramesPerHyperframe),
		Timeslot: 1, Channel: channel, Dir: dir, SecondSubslot: second}
	c.blocks = append(c.blocks, aired{o, bits})
}

// shortData makes an SDS-DATA in a BL-UDATA, of at least that many bits (tables 14.13 and 14.28).
func (c *cell) shortData(dir ie.Direction, ssi, size int) string {
	var data strings.Builder
	for range size / 8 {
		fmt.Fprintf(&data, "%08b", c.IntN(256))
	}
	area := map[ie.Direction]string{ie.Up: "area:4=0"}[dir]
	sdu := testkit.Bits(fmt.Sprintf("llc:4=2 mle:3=2 type:5=15 %s kind:2=1 party:24=%d data_type:2=3 length:11=%d protocol:8=64 data=%s O0", area, ssi, 8+data.Len(), &data))
	c.sdus[sdu] = uint32(ssi)
	return sdu
}

// continued gives the MAC-FRAG of a block, and what is left of the SDU.
func continued(sdu string, size int) (pdu, rest string) {
	n := min(len(sdu), size-4)
	return "010" + bit(n < size-4) + sdu[:n], sdu[n:]
}

// ended gives a last fragment, from a header with verbs for its fill flag and its length.
func ended(header, sdu string, size int) string {
	used := len(testkit.Bits(fmt.Sprintf(header, "0", 0))) + len(sdu)
	fill := min((used+7)&^7, size) - used
	pdu := testkit.Bits(fmt.Sprintf(header, bit(fill > 0), (used+7)/8)) + sdu
	if fill > 0 {
		pdu += "1" + strings.Repeat("0", fill-1)
	}
	return pdu
}

func bit(set bool) string { return map[bool]string{false: "0", true: "1"}[set] }

// downlink sends SDUs in full or half slots, with idle blocks between their fragments.
func (c *cell) downlink() {
	channel := []capture.Channel{capture.SCHF, capture.SCHF, capture.SCHHD}[c.IntN(3)]
	size, half := channel.Bits(), 2*c.IntN(1100)
	send := func(bits string) {
		c.air(half/2, ie.Down, channel, false, bits)
		half += map[capture.Channel]int{capture.SCHF: 2, capture.SCHHD: 1}[channel]
	}
	next := func(bits string) {
		for range c.IntN(4) * c.IntN(2) {
			send(testkit.Bits(null))
		}
		send(bits)
	}
	for ssi := 1; ssi <= 6; ssi++ {
		sdu := c.shortData(ie.Down, ssi, 240+c.IntN(800))
		head := testkit.Bits(fmt.Sprintf("%saddress_type:3=1 ssi:24=%d%s", resource("0", "0", "63"), ssi, noFlags))
		next(head + sdu[:size-len(head)])
		for sdu = sdu[size-len(head):]; len(sdu) > size-13; {
			var pdu string
			pdu, sdu = continued(sdu, size)
			next(pdu)
		}
		next(ended("type:2=1 subtype:1=1 fill:1=%s position:1=0 length:6=%d grant:1=0 allocation:1=0", sdu, size))
	}
}

// uplink has mobiles ask in a subslot and send the rest where they are told to. With the downlink, two ask at a time.
func (c *cell) uplink(withDownlink bool) {
	const firstRoom, halfRoom, endRoom = 56, 85, 258
	frame, grants := c.IntN(1100), map[int]string{}
	first := frame
	for ssi := 1; ssi <= 6; {
		var rests [][]string
		askers := 1
		if withDownlink {
			askers += c.IntN(2)
		}
		for i := range askers {
			sdu := c.shortData(ie.Up, ssi+i, []int{8 + c.IntN(60), 100 + c.IntN(800)}[c.IntN(2)])
			rest, slots := sdu[firstRoom:], []string{}
			if len(rest) <= halfRoom {
				slots = append(slots, ended("type:1=1 fill:1=%s kind:1=0 length:4=%d", rest, capture.SCHHU.Bits()))
			} else {
				for len(rest) > endRoom {
					var pdu string
					pdu, rest = continued(rest, capture.SCHF.Bits())
					slots = append(slots, pdu)
				}
				slots = append(slots, ended("type:2=1 subtype:1=1 fill:1=%s length:6=%d", rest, capture.SCHF.Bits()))
			}
			asked := len(slots)
			if slots[0][0] == '1' {
				asked = 0
			}
			c.air(frame, ie.Up, capture.SCHHU, i == 1, testkit.Bits(fmt.Sprintf("type:1=0 fill:1=0 encrypted:1=0 address_type:2=0 ssi:24=%d "+
				"optional:1=1 kind:1=1 fragmentation:1=1 reservation:4=%d", ssi+i, asked))+sdu[:firstRoom])
			rests = append(rests, slots)
		}
		grantIn, shared := frame+1, askers == 2 && rests[0][0][0] == '1' && rests[1][0][0] == '1'
		frame = grantIn + c.IntN(3)
		for i, slots := range rests {
			capacity, channel := len(slots), capture.SCHF
			if slots[0][0] == '1' {
				capacity, channel = 15*i, capture.SCHHU
			}
			if shared && i == 1 {
				frame--
			}
			grants[grantIn] += testkit.Bits(fmt.Sprintf("%saddress_type:3=1 ssi:24=%d power:1=0 grant:1=1 capacity:4=%d delay:4=%d allocation:1=0 fill=10000",
				resource("1", "0", "7"), ssi+i, capacity, frame-grantIn))
			for _, pdu := range slots {
				c.air(frame, ie.Up, channel, capacity == 15, pdu)
				frame++
			}
		}
		ssi, frame = ssi+askers, frame+c.IntN(3)
	}
	for f := first; withDownlink && f < frame; f++ {
		c.air(f, ie.Down, capture.SCHF, false, grants[f]+testkit.Bits(null))
	}
	slices.SortStableFunc(c.blocks, func(a, b aired) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Dir, b.Dir)) })
}

// record captures the cell. Each block is lost or repeated with those chances, and a copy may come a block late.
func (c *cell) record(t *testing.T, lose, repeat float64) *bytes.Buffer {
	const subslotAt = 14 + 20 + 8 + 14
	numbersSubslots := c.IntN(2) == 0
	var heard []aired
	for _, b := range c.blocks {
		if c.Float64() >= lose {
			heard = append(heard, b)
		}
		for n := len(heard); n > 0 && c.Float64() < repeat; n = 0 {
			heard = append(heard, heard[max(n-1-c.IntN(2), 0)])
		}
	}
	var pcap bytes.Buffer
	w := capture.NewWriter(&pcap)
	testkit.Must(t, w.Start())
	for _, a := range heard {
		b := capture.Block{Origin: a.Origin}
		b.Bits.PutText([]byte(a.bits))
		frame, err := capture.GSMTAPFrame(&b)
		testkit.Must(t, err)
		if a.SecondSubslot && numbersSubslots {
			frame.Data[subslotAt] = 1
		}
		testkit.Must(t, w.Write(frame))
	}
	return &pcap
}

func TestLostAndRepeatedBlocksMakeNoError(t *testing.T) {
	kit := testkit.New("", ie.Either)
	for seed := range uint64(1500) {
		c := cell{Rand: rand.New(rand.NewPCG(seed, 12)), sdus: map[string]uint32{}}
		if seed%3 == 0 {
			c.downlink()
		} else {
			c.uplink(seed%3 == 1)
		}
		lose, repeat := []float64{0, 0.05, 0.3}[c.IntN(3)], []float64{0, 0.1, 1}[c.IntN(3)]
		joined := map[string]uint32{}
		kit.Each(t, c.record(t, lose, repeat), func(r *dissect.Record) {
			if r.Tree.Worst() == ie.Error {
				t.Errorf("seed %d, frame %d: %s", seed, r.Frame, r.Tree.Diagnostics[0].Message())
			}
			if bits := r.Tree.Bits.String(); r.Signalling() {
				if joined[bits] != 0 {
					t.Errorf("seed %d, frame %d: an SDU comes twice", seed, r.Frame)
				}
				joined[bits] = r.SSI
			}
		})
		for bits, ssi := range c.sdus {
			if lose == 0 && joined[bits] != ssi {
				t.Errorf("seed %d: no block was lost, but the SDU of %d is", seed, ssi)
			}
		}
	}
}

func TestALostBlockMakesNoErrorWhereFrameNumbersStandStill(t *testing.T) {
	kit := testkit.New("", ie.Either)
	for seed := range uint64(100) {
		c := cell{Rand: rand.New(rand.NewPCG(seed, 12)), sdus: map[string]uint32{}}
		if seed%2 == 0 {
			c.downlink()
		} else {
			c.uplink(false)
		}
		for i := range c.blocks {
			c.blocks[i].TDMA = 0
		}
		kit.Each(t, c.record(t, 0.2, 0), func(r *dissect.Record) {
			if r.Tree.Worst() == ie.Error {
				t.Errorf("seed %d, frame %d: %s", seed, r.Frame, r.Tree.Diagnostics[0].Message())
			}
		})
	}
}
