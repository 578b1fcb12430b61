// Package usage adds up what ACCESS-ASSIGN says of each timeslot (392-2 21.4.7.2). It keeps only running totals,
// as a third of a capture's blocks pass through it. A Watch compares them with the totals at an earlier moment.
package usage

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
)

const (
	// maxGap is the longest time between two blocks of a slot in which the slot counts as heard: a multiframe.
	maxGap      = 1100 * time.Millisecond
	maxCarriers = 1024
	slots       = 4
)

// totals are the times for which a slot has been heard, and has shown an assigned control channel or traffic.
type totals struct{ heard, control, traffic time.Duration }

type slot struct {
	totals
	latest                 time.Duration
	usage                  uint8 // in the latest block
	begun, sure, wasCommon bool
}

type carrier struct {
	number uint16
	// slots is indexed by the capture's timeslot number, modulo 4.
	slots [slots]slot
	// markers has the time for which each usage marker has been shown, and a nanosecond more for each block.
	markers [64]time.Duration
	// main is the main carrier that its SYSINFO names, or 0.
	main uint16
}

// A Log is ready for use as it is.
type Log struct {
	carriers map[uint16]*carrier
	latest   *carrier
	// fromZero tells that the capture numbers the timeslots from 0.
	fromZero, heard bool
}

// carrier returns nil where there are too many.
func (l *Log) carrier(number uint16) *carrier {
	if l.latest != nil && l.latest.number == number {
		return l.latest
	}
	if l.latest = l.carriers[number]; l.latest == nil && len(l.carriers) < maxCarriers {
		if l.carriers == nil {
			l.carriers = map[uint16]*carrier{}
		}
		l.latest = &carrier{number: number}
		l.carriers[number] = l.latest
	}
	return l.latest
}

// Add takes a whole AACH block.
func (l *Log) Add(b *capture.Block, clock time.Duration) {
	marker, given, sure := mac.SlotUsage(b)
	c := l.carrier(b.Carrier)
	if !given || c == nil {
		return
	}
	s := &c.slots[b.Timeslot%slots]
	l.heard = true
	if gap := clock - s.latest; s.begun && gap > 0 {
		c.hold(s, gap)
	}
	// Frame 18 does not come twice running, so a usage that repeats is not a misread one.
	s.sure = sure || s.begun && marker == s.usage
	s.latest, s.usage, s.begun = clock, marker, true
	switch {
	case !s.sure:
	case marker == mac.CommonControl:
		s.wasCommon, l.fromZero = true, c.slots[0].wasCommon
	case marker >= mac.FirstTrafficMarker:
		c.markers[marker]++
	}
	l.fromZero = l.fromZero || b.HasTimeslot && b.Timeslot == 0
}

// hold counts the time from a slot's latest block to its next. After a long gap the slot may have been in use all along.
func (c *carrier) hold(s *slot, gap time.Duration) {
	if gap <= maxGap {
		s.heard += gap
	}
	switch gap = min(gap, maxGap); {
	case !s.sure || s.usage == mac.Unallocated || s.usage == mac.CommonControl:
	case s.usage >= mac.FirstTrafficMarker:
		c.markers[s.usage] += gap
		s.traffic += gap
	default:
		s.control += gap
	}
}

// Heard tells whether any ACCESS-ASSIGN has come.
func (l *Log) Heard() bool { return l.heard }

// NameMain takes the main carrier from a SYSINFO that was heard on a carrier.
func (l *Log) NameMain(heardOn, main uint16) {
	if c := l.carrier(heardOn); c != nil {
		c.main = main
	}
}

// firstSlot returns the index of timeslot 1, which on a main carrier is the first with common control.
func (l *Log) firstSlot(c *carrier) int {
	for i := range c.slots {
		if c.slots[i].wasCommon && !c.slots[(i+slots-1)%slots].wasCommon {
			return i
		}
	}
	if l.fromZero {
		return 0
	}
	return 1
}

// A Watch is the totals of a carrier at one moment.
type Watch struct {
	log       *Log
	carrier   *carrier
	allocated uint16
	timeslot  uint8
	marker    uint8
	markers   time.Duration
	totals    [slots]totals
}

// Watch begins to watch a timeslot, counted from 1, that a PDU heard on a carrier allocated. marker may be 0 for none.
func (l *Log) Watch(heardOn, allocated uint16, timeslot, marker uint8) Watch {
	number := allocated
	if heardOn == 0 {
		number = 0 // the capture does not name its carrier
	}
	w := Watch{log: l, carrier: l.carrier(number), allocated: allocated, timeslot: timeslot, marker: marker}
	w.Restart()
	return w
}

// Restart forgets what has been shown so far.
func (w *Watch) Restart() {
	if c := w.carrier; c != nil {
		w.markers = c.markers[w.marker]
		for i := range c.slots {
			w.totals[i] = c.slots[i].totals
		}
	}
}

// Shown is what ACCESS-ASSIGN has said of a channel.
type Shown struct {
	// Marker is how long its usage marker has been shown, on any timeslot of the carrier.
	Marker time.Duration
	// Heard is how long its timeslot has been heard. InUse is the part of that in which the slot was
	// an assigned control channel, or had traffic where the channel's marker is not known.
	Heard, InUse time.Duration
}

// Shown returns what has come since the watch began.
func (w *Watch) Shown() Shown {
	c := w.carrier
	if c == nil {
		return Shown{}
	}
	unnamed := c.number != w.allocated
	if unnamed && c.main != 0 && c.main != w.allocated {
		return Shown{}
	}
	shown := Shown{Marker: c.markers[w.marker] - w.markers}
	// Only SYSINFO and a control channel together show that a carrier with no name is the main one.
	if unnamed && (c.main == 0 || !slices.ContainsFunc(c.slots[:], func(s slot) bool { return s.wasCommon })) {
		return shown
	}
	i := (w.log.firstSlot(c) + int(w.timeslot) - 1) % slots
	now, then := c.slots[i].totals, w.totals[i]
	shown.Heard, shown.InUse = now.heard-then.heard, now.control-then.control
	switch traffic := now.traffic - then.traffic; {
	case w.marker == 0:
		shown.InUse += traffic
	case traffic > shown.Marker+maxGap:
		shown.InUse = 0 // another call has the slot, and the control channel is that call's
	}
	return shown
}
