// Package usage adds up what ACCESS-ASSIGN says about each timeslot (392-2 21.4.7.2). It keeps only running totals, because a
// third of a capture's blocks pass through it. A Watch compares them with the totals at an earlier moment.
package usage

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
)

const (
	// maxGap is the longest time between two blocks of a slot that still counts as captured: about one multiframe.
	maxGap      = 1100 * time.Millisecond
	maxCarriers = 1024
	slots       = 4
)

// totals are the times for which a slot has been captured, and has shown an assigned control channel or traffic.
type totals struct{ captured, control, traffic time.Duration }

type slot struct {
	totals
	latest                                time.Duration
	usage                                 uint8 // the usage marker in the latest block
	begun, usageCertain, hadCommonControl bool
}

type carrier struct {
	number uint16
	// slots is indexed by the capture's timeslot number, modulo 4.
	slots [slots]slot
	// markers has the time for which each usage marker has been shown, plus a nanosecond per block so that a single block counts too.
	markers [64]time.Duration
	// main is the main carrier that its SYSINFO names, or 0.
	main uint16
}

// A Log holds the totals of all carriers. Its zero value is ready for use.
type Log struct {
	carriers map[uint16]*carrier
	latest   *carrier
	// fromZero is set if the capture numbers the timeslots from 0, and hasBlocks once any ACCESS-ASSIGN has been added.
	fromZero, hasBlocks bool
}

// carrier returns a carrier's totals, or nil if maxCarriers has been reached.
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

// Add records a whole AACH block.
func (l *Log) Add(b *capture.Block, clock time.Duration) {
	marker, given, sure := mac.SlotUsage(b)
	c := l.carrier(b.Carrier)
	if !given || c == nil {
		return
	}
	s := &c.slots[b.Timeslot%slots]
	l.hasBlocks = true
	if gap := clock - s.latest; s.begun && gap > 0 {
		c.addInterval(s, gap)
	}
	// Frame 18 never comes twice in a row, so a usage that repeats was not misread.
	s.usageCertain = sure || s.begun && marker == s.usage
	s.latest, s.usage, s.begun = clock, marker, true
	switch {
	case !s.usageCertain:
	case marker == mac.CommonControl:
		s.hadCommonControl, l.fromZero = true, c.slots[0].hadCommonControl
	case marker >= mac.FirstTrafficMarker:
		c.markers[marker]++
	}
	l.fromZero = l.fromZero || b.HasTimeslot && b.Timeslot == 0
}

// addInterval credits the time from a slot's latest block to its next to that block's usage. A long gap counts as maxGap of
// use, and not as captured.
func (c *carrier) addInterval(s *slot, gap time.Duration) {
	if gap <= maxGap {
		s.captured += gap
	}
	switch gap = min(gap, maxGap); {
	case !s.usageCertain || s.usage == mac.Unallocated || s.usage == mac.CommonControl:
	case s.usage >= mac.FirstTrafficMarker:
		c.markers[s.usage] += gap
		s.traffic += gap
	default:
		s.control += gap
	}
}

// Heard reports whether any ACCESS-ASSIGN has come.
func (l *Log) Heard() bool { return l.hasBlocks }

// NameMain records the main carrier that a SYSINFO on carrier heardOn names.
func (l *Log) NameMain(heardOn, main uint16) {
	if c := l.carrier(heardOn); c != nil {
		c.main = main
	}
}

// firstSlot returns the index of timeslot 1, which on a main carrier is the first with common control.
func (l *Log) firstSlot(c *carrier) int {
	for i := range c.slots {
		if c.slots[i].hadCommonControl && !c.slots[(i+slots-1)%slots].hadCommonControl {
			return i
		}
	}
	if l.fromZero {
		return 0
	}
	return 1
}

// A Watch is a snapshot of a carrier's totals, from which Shown measures.
type Watch struct {
	log       *Log
	carrier   *carrier
	allocated uint16
	timeslot  uint8
	marker    uint8
	markers   time.Duration
	totals    [slots]totals
}

// Watch starts to watch a timeslot, counted from 1, that a PDU on carrier heardOn allocated. marker is 0 if the allocation has none.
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

// Shown is what ACCESS-ASSIGN has said about a channel.
type Shown struct {
	// Marker is how long its usage marker has been shown, on any timeslot of the carrier.
	Marker time.Duration
	// Heard is how long its timeslot has been captured. InUse is the part of that in which the slot was an assigned control
	// channel, or had traffic if the channel's marker is not known.
	Heard, InUse time.Duration
}

// Shown returns what ACCESS-ASSIGN has said since the watch began.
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
	// If the capture does not name its carrier, it takes both SYSINFO and a control channel to show that it is the main one.
	if unnamed && (c.main == 0 || !slices.ContainsFunc(c.slots[:], func(s slot) bool { return s.hadCommonControl })) {
		return shown
	}
	i := (w.log.firstSlot(c) + int(w.timeslot) - 1) % slots
	now, then := c.slots[i].totals, w.totals[i]
	shown.Heard, shown.InUse = now.captured-then.captured, now.control-then.control
	switch traffic := now.traffic - then.traffic; {
	case w.marker == 0:
		shown.InUse += traffic
	case traffic > shown.Marker+maxGap:
		shown.InUse = 0 // another call has the slot, and the control channel is that call's
	}
	return shown
}
