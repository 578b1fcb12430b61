package mac_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// A sent is a MAC PDU, alone in its block, at a frame from the start of a multiframe.
type sent struct {
	frame    uint32
	timeslot uint8
	channel  capture.Channel
	dir      ie.Direction
	rows     string
}

// halves gives an SDU in two. It is cut inside its call identifier, which then shows which parts were joined.
func halves(call int) (first, last string) {
	bits := testkit.Bits(strings.Replace(ceased, "=6", fmt.Sprintf("=%d", call), 1))
	return bits[:20], bits[20:]
}

func start(frame uint32, ssi, call int) sent {
	first, _ := halves(call)
	return sent{frame, 1, capture.SCHF, ie.Down, fmt.Sprintf("%saddress_type:3=1 ssi:24=%d%ssdu=%s", resource("1", "0", "63"), ssi, noFlags, first)}
}

func end(frame uint32, call int) sent {
	_, last := halves(call)
	return sent{frame, 1, capture.SCHF, ie.Down, "type:2=1 subtype:1=1 fill:1=1 position_of_grant:1=0 length:6=3 grant_flag:1=0 allocation_flag:1=0 sdu=" + last}
}

func idle(frames ...uint32) (all []sent) {
	for _, frame := range frames {
		all = append(all, sent{frame, 1, capture.SCHF, ie.Down, null})
	}
	return all
}

func (s sent) on(timeslot uint8, c capture.Channel) sent {
	s.timeslot, s.channel = timeslot, c
	return s
}

func upStart(frame uint32, ssi int) sent {
	return sent{frame, 1, capture.SCHHU, ie.Up, fmt.Sprintf("type:1=0 fill:1=1 encrypted:1=0 address_type:2=0 ssi:24=%d optional:1=1 kind:1=1 "+
		"fragmentation:1=1 reservation:4=0 sdu=001001001001", ssi)}
}

func upEnd(frame uint32, call int) sent {
	return sent{frame, 1, capture.SCHHU, ie.Up, fmt.Sprintf("type:1=1 fill:1=1 kind:1=0 length:4=3 call_identifier:14=%d O0", call)}
}

func grant(frame uint32, ssi, delay int) sent {
	return sent{frame, 1, capture.SCHF, ie.Down, fmt.Sprintf("%saddress_type:3=1 ssi:24=%d power_flag:1=0 grant_flag:1=1 capacity:4=0 delay:4=%d allocation_flag:1=0",
		resource("1", "0", "7"), ssi, delay)}
}

func (s sent) second() sent {
	s.rows = strings.Replace(s.rows, "capacity:4=0", "capacity:4=15", 1)
	return s
}

func allocate(frame uint32, timeslots int) sent {
	return sent{frame, 1, capture.SCHF, ie.Down, fmt.Sprintf("%saddress_type:3=1 ssi:24=101 power_flag:1=0 grant_flag:1=0 allocation_flag:1=1 "+
		"allocation_type:2=0 timeslots:4=%d up_down:2=3 clch:1=0 cell_change:1=0 carrier:12=880 extended:1=0 monitoring:2=3", resource("1", "0", "9"), timeslots)}
}

func captured(t *testing.T, blocks []sent) *bytes.Buffer {
	var pcap bytes.Buffer
	w := capture.NewWriter(&pcap)
	for _, s := range blocks {
		b := capture.Block{Origin: capture.Origin{TDMA: 18 + s.frame, Timeslot: s.timeslot, Channel: s.channel, Dir: s.dir}}
		b.Bits.PutText([]byte(testkit.Bits(filled(s.rows, "fill_bits", s.channel.Bits()))))
		frame, err := capture.GSMTAPFrame(&b)
		testkit.Must(t, err)
		testkit.Must(t, w.Write(frame))
	}
	return &pcap
}

// outcome lists the SDUs as "SSI:call", the chains given up as "lost SSI", and "orphan" for each fragment of none.
func outcome(t *testing.T, blocks []sent) string {
	var all []string
	for _, r := range testkit.New("", ie.Either).Read(t, captured(t, blocks)) {
		switch {
		case r.Layer == "llc" && r.CMCE != nil:
			all = append(all, fmt.Sprintf("%s:%s", r.MAC["ssi"], r.CMCE["call_identifier"]))
		case r.Layer == "llc" && r.Codes() == "encrypted":
			all = append(all, "encrypted")
		case r.Layer == "llc":
			all = append(all, "lost "+string(r.MAC["ssi"]))
		case strings.Contains(r.Codes(), "incomplete"):
			all = append(all, "orphan")
		}
	}
	return strings.Join(all, ", ")
}

func TestChains(t *testing.T) {
	between := func(first sent, middle []sent, last sent) []sent {
		return append(append([]sent{first}, middle...), last)
	}
	encrypted, allocated := start(1, 101, 6), end(2, 6)
	encrypted.rows = strings.Replace(encrypted.rows, "encryption_mode:2=0", "encryption_mode:2=2", 1)
	allocated.rows = strings.Replace(allocated.rows, "allocation_flag:1=0", "allocation_flag:1=1", 1)
	var stolen []sent
	for _, s := range idle(20, 21, 22, 23, 24, 25) {
		stolen = append(stolen, s.on(1, capture.SCHHD))
	}
	for _, c := range []struct {
		name   string
		blocks []sent
		want   string
	}{
		{"two fragments", []sent{start(1, 101, 6), end(2, 6)}, "101:6"},
		{"four slots between", between(start(1, 101, 6), idle(2, 3, 4, 5), end(6, 6)), "101:6"},
		{"five slots between", between(start(1, 101, 6), idle(2, 3, 4, 5, 6), end(7, 6)), "lost 101, orphan"},
		{"five slots missing", []sent{start(1, 101, 6), end(7, 6)}, "orphan, lost 101"},
		{"a block lost from a capture that has all others", append(idle(1, 2, 3, 4, 5, 6), start(7, 101, 6), end(10, 7)), "orphan, lost 101"},
		{"frame 18 of a traffic channel", []sent{start(18, 101, 6), end(36, 6)}, "101:6"},
		{"expiry", []sent{start(18, 101, 6), end(108, 6)}, "lost 101, orphan"},
		{"the frame number wraps", []sent{start(1080, 101, 6), end(1, 6)}, "101:6"},
		{"a new start", []sent{start(1, 101, 6), start(2, 102, 7), end(3, 7)}, "lost 101, 102:7"},
		{"two timeslots", []sent{start(1, 101, 6), start(1, 102, 7).on(2, capture.SCHF), end(2, 6), end(2, 7).on(2, capture.SCHF)}, "101:6, 102:7"},
		{"another timeslot's end", []sent{start(1, 101, 6), end(1, 7).on(2, capture.SCHF)}, "orphan, lost 101"},
		{"STCH in one slot", []sent{start(1, 101, 6).on(2, capture.STCH), end(1, 6).on(2, capture.STCH)}, "101:6"},
		{"STCH over two slots", []sent{start(1, 101, 6).on(2, capture.STCH), end(2, 6).on(2, capture.STCH)}, "lost 101, orphan"},
		{"the first fragment's encryption holds", []sent{encrypted, allocated}, "encrypted"},
		{"one mobile", []sent{upStart(1, 101), upEnd(4, 6)}, "101:6"},
		{"two mobiles", []sent{upStart(1, 101), upStart(2, 102), upEnd(4, 6), upEnd(5, 7)}, "orphan, lost 101, lost 102, orphan"},
		{"two mobiles with grants", []sent{upStart(1, 101), upStart(2, 102), grant(3, 101, 3), grant(4, 102, 1), upEnd(5, 7), upEnd(6, 6)}, "102:7, 101:6"},
		{"the granted slot is missing", []sent{upStart(1, 101), grant(2, 101, 1), grant(4, 101, 1), upEnd(5, 6)}, "orphan, lost 101"},
		{"both subslots", []sent{upStart(1, 101), upStart(1, 102), grant(2, 102, 2).second(), grant(3, 101, 1), upEnd(4, 6), upEnd(4, 7)}, "101:6, 102:7"},
		{"one of both subslots", []sent{upStart(1, 101), upStart(1, 102), grant(2, 102, 2).second(), grant(3, 101, 1), upEnd(4, 7)}, "lost 101, lost 102"},
		{"a channel of timeslots 2 and 3", []sent{allocate(1, 0b0110), start(2, 101, 6).on(2, capture.SCHF), end(2, 6).on(3, capture.SCHF)}, "101:6"},
		{"a slot outside it", []sent{allocate(1, 0b0110), start(2, 101, 6).on(2, capture.SCHF), end(2, 6).on(4, capture.SCHF)}, "orphan, lost 101"},
		{"a slot taken from it", []sent{allocate(1, 0b0110), allocate(2, 0b0010), start(3, 101, 6).on(2, capture.SCHF), end(3, 6).on(3, capture.SCHF)}, "orphan, lost 101"},
		{"timeslots counted from 0", []sent{allocate(1, 0b0110).on(0, capture.SCHF), start(2, 101, 6).on(1, capture.SCHF), end(2, 6).on(2, capture.SCHF)}, "101:6"},
		{"stolen slots on the SACCH", between(start(18, 101, 6), stolen, end(36, 6)), "101:6"},
		{"a slot granted to another mobile", []sent{upStart(1, 101), grant(3, 102, 0), upEnd(3, 7)}, "orphan, lost 101"},
	} {
		if got := outcome(t, c.blocks); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestOpenChainsAreBounded(t *testing.T) {
	var blocks []sent
	for ssi := 1; ssi <= 100; ssi++ {
		blocks = append(blocks, upStart(1, ssi))
	}
	if got := outcome(t, append(blocks, start(1, 500, 6), end(2, 6))); !strings.HasPrefix(got, "lost 1, lost 2,") || strings.Count(got, "lost") != 100 {
		t.Errorf("got %s", got)
	}
}

func TestAChainOverMissingSlotsHasANote(t *testing.T) {
	for _, c := range []struct {
		blocks []sent
		want   string
	}{
		{[]sent{start(1, 101, 6), end(2, 6)}, ""},
		{[]sent{start(1, 101, 6), idle(2)[0], end(3, 6)}, ""},
		{[]sent{start(1, 101, 6), end(4, 7)}, "uncertain-fragments"},
		{[]sent{upStart(1, 101), grant(2, 101, 3), upEnd(5, 6)}, ""},
		{[]sent{upStart(1, 101), upEnd(5, 7)}, "uncertain-fragments"},
	} {
		records := testkit.New("", ie.Either).Read(t, captured(t, c.blocks))
		if last := records[len(records)-1]; last.CMCE == nil || last.Codes() != c.want {
			t.Errorf("%v: got %q, want %q", c.blocks, last.Codes(), c.want)
		}
	}
}
