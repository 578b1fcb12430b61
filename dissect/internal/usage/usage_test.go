package usage

import (
	"testing"
	"time"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// The first byte of an ACCESS-ASSIGN (392-2 21.4.7.2). Headers 0 and 1 mean something else in frame 18.
const (
	common      = 0 << 6
	assigned    = 1<<6 | 1
	unallocated = 3 << 6
	marker9     = 3<<6 | 9
)

// show gives a timeslot the same ACCESS-ASSIGN at each of some seconds.
func show(l *Log, carrier uint16, timeslot uint8, first byte, seconds ...time.Duration) {
	b := capture.Block{Bits: ie.Bits{Data: []byte{first, 0}, Len: 14}}
	b.Carrier, b.Timeslot, b.HasTimeslot = carrier, timeslot, true
	for _, s := range seconds {
		l.Add(&b, s*time.Second)
	}
}

// Each case watches timeslot 2 of carrier 7, and wants the seconds of Marker, Heard and InUse.
func TestShown(t *testing.T) {
	for _, c := range []struct {
		name    string
		heardOn uint16
		marker  uint8
		air     func(*Log)
		want    Shown
	}{
		{"its marker", 7, 9, func(l *Log) { show(l, 7, 2, marker9, 1, 2, 3) }, Shown{2, 2, 0}},
		{"on another timeslot", 7, 9, func(l *Log) { show(l, 7, 3, marker9, 1, 2, 3) }, Shown{2, 0, 0}},
		{"on another carrier", 7, 9, func(l *Log) { show(l, 8, 2, marker9, 1, 2, 3) }, Shown{}},
		{"another's marker", 7, 10, func(l *Log) { show(l, 7, 2, marker9, 1, 2, 3) }, Shown{0, 2, 0}},
		{"any marker, where none was given", 7, 0, func(l *Log) { show(l, 7, 2, marker9, 1, 2, 3) }, Shown{0, 2, 2}},
		{"unallocated", 7, 9, func(l *Log) { show(l, 7, 2, unallocated, 1, 2, 3) }, Shown{0, 2, 0}},
		{"assigned control counts once it repeats", 7, 9, func(l *Log) { show(l, 7, 2, assigned, 1, 2, 3) }, Shown{0, 2, 1}},
		{"a long gap is not heard", 7, 9, func(l *Log) { show(l, 7, 2, unallocated, 1, 2, 9) }, Shown{0, 1, 0}},
		{"timeslots count from 0", 7, 9, func(l *Log) { show(l, 7, 0, unallocated, 1); show(l, 7, 1, unallocated, 1, 2) }, Shown{0, 1, 0}},
		{"the control channel is timeslot 1", 7, 9, func(l *Log) { show(l, 7, 3, common, 1, 2); show(l, 7, 4, unallocated, 1, 2) }, Shown{0, 1, 0}},
		{"a carrier with no name proves no absence", 0, 9, func(l *Log) { show(l, 0, 1, common, 1, 2); show(l, 0, 2, marker9, 1, 2) }, Shown{1, 0, 0}},
		{"unless SYSINFO names it", 0, 9, func(l *Log) { l.NameMain(0, 7); show(l, 0, 1, common, 1, 2); show(l, 0, 2, marker9, 1, 2) }, Shown{1, 1, 0}},
		{"and it has the control channel", 0, 9, func(l *Log) { l.NameMain(0, 7); show(l, 0, 2, marker9, 1, 2) }, Shown{1, 0, 0}},
		{"SYSINFO names another", 0, 9, func(l *Log) { l.NameMain(0, 8); show(l, 0, 2, marker9, 1, 2) }, Shown{}},
	} {
		var l Log
		w := l.Watch(c.heardOn, 7, 2, c.marker)
		c.air(&l)
		s := w.Shown()
		if got := (Shown{s.Marker / time.Second, s.Heard / time.Second, s.InUse / time.Second}); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
		if w.Restart(); w.Shown() != (Shown{}) {
			t.Errorf("%s: %v is left after a restart", c.name, w.Shown())
		}
	}
}
