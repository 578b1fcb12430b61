package calls

import (
	"time"

	"ppcdump/dissect"
)

// A Fact is a number that the capture may or may not have shown.
type Fact struct {
	Value uint32
	Known bool
}

func known(v uint32) Fact { return Fact{v, true} }

// Is tells whether the fact is known to be v.
func (f Fact) Is(v uint32) bool { return f.Known && f.Value == v }

// AtLeast tells whether the fact is known to be v or more.
func (f Fact) AtLeast(v uint32) bool { return f.Known && f.Value >= v }

func (f Fact) same(g Fact) bool    { return f.Known && f == g }
func (f Fact) differs(g Fact) bool { return f.Known && g.Known && f.Value != g.Value }
func (f Fact) below(g Fact) bool   { return f.Known && g.Known && f.Value < g.Value }

// key packs an SSI into one integer, which a map hashes much faster than a struct.
func (f Fact) key() uint32 {
	if f.Known {
		return f.Value + 1
	}
	return 0
}

// learn replaces f with g, if g is known.
func (f *Fact) learn(g Fact) {
	if g.Known {
		*f = g
	}
}

// fill sets f to g, if f is not known yet.
func (f *Fact) fill(g Fact) {
	if !f.Known {
		*f = g
	}
}

// Address returns whom a record is for or from. SSI 0 counts as unknown: it belongs to no one, and encode -w uses it for "not given".
func Address(r *dissect.Record) Fact {
	if !r.HasSSI || r.SSI == 0 {
		return Fact{}
	}
	return known(r.SSI)
}

// A Span is a length of time that the capture may or may not have shown.
type Span struct {
	Length time.Duration
	Known  bool
}

// Between returns the time from one mark to a later one.
func Between(from, to Mark) Span {
	if elapsed, timed := to.Since(from); timed {
		return Span{max(elapsed, 0), true}
	}
	return Span{}
}

// Over tells whether the span is known to be longer than a limit.
func (s Span) Over(limit time.Duration) bool { return s.Known && s.Length > limit }
