package rules

import (
	"time"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

var (
	feedStopped = newCode("feed-stopped", ie.Note, "",
		"An alert of a live run: nothing has arrived for 5 s, or for 60 s on a feed that is often silent. That proves nothing about the network.")
	feedResumed      = newCode("feed-resumed", ie.Note, "", "An alert of a live run: input arrives again, after feed-stopped.")
	datagramsDropped = newCode("datagrams-dropped", ie.Note, "",
		"An alert of a live run: the system dropped datagrams, which came faster than they were read. They are neither judged nor saved.")
	commandFailed = newCode("command-failed", ie.Error, "", "The command that check --listen ran did not exit with status 0, or had to be stopped.")
)

const (
	// A feed is reported as stopped after stoppedAfter of silence. A feed that carries only signalling is often silent, so
	// the next report needs sparseStoppedAfter, unless input has since arrived for steadyAfter with no gap longer than
	// steadyGap.
	stoppedAfter       = 5 * time.Second
	sparseStoppedAfter = 60 * time.Second
	steadyAfter        = 5 * time.Second
	steadyGap          = time.Second
)

// feedState tracks the gaps in a live feed.
type feedState struct {
	// clock is the capture's clock as last read, and sinceClockMoved the wall time since it last changed.
	clock, sinceClockMoved time.Duration
	// silent is the time since the latest input, and running the time since the latest gap.
	silent, running        time.Duration
	begun, stopped, sparse bool
	// droppedAt is the clock at which datagrams were last known to have been dropped.
	droppedAt time.Duration
}

// advanceClock sets a.now to the capture's clock plus the wall time since that clock last changed.
func (a *Alerter) advanceClock(d time.Duration) {
	f := &a.feed
	f.sinceClockMoved += d
	if a.seen.Clock != f.clock {
		f.clock, f.sinceClockMoved = a.seen.Clock, 0
	}
	if !a.now.Seen() && len(a.seen.Inputs) > 0 {
		in := a.seen.Input()
		a.now.HasTime, a.now.HasTimeOfDay = in.HasTime, in.HasTimeOfDay
	}
	a.now.Clock, a.now.HasClock = f.clock+f.sinceClockMoved, a.seen.HasClock
}

func (a *Alerter) checkFeed(d time.Duration, arrived bool) {
	f := &a.feed
	if arrived {
		if f.stopped && f.begun {
			a.emitForFeed(feedResumed, "Input arrives again, after %.0f s.", f.silent.Seconds())
		} else if f.stopped {
			a.emitForFeed(feedResumed, "Input has begun to arrive.")
		}
		f.running += f.silent + d
		if f.silent > steadyGap {
			f.running = 0
		}
		f.sparse = (f.sparse || f.stopped && f.begun) && f.running < steadyAfter
		f.silent, f.begun, f.stopped = 0, true, false
		return
	}
	if f.silent += d; f.stopped || f.silent < stoppedAfter || f.sparse && f.silent < sparseStoppedAfter {
		return
	}
	f.stopped = true
	if f.begun {
		a.emitForFeed(feedStopped, "The feed has stopped: nothing has arrived for %.0f s. That proves nothing about the network.", f.silent.Seconds())
	} else {
		a.emitForFeed(feedStopped, "Nothing has arrived in the first %.0f s.", f.silent.Seconds())
	}
}

// Dropped reports that the operating system has dropped n more datagrams.
func (a *Alerter) Dropped(n int) {
	a.feed.droppedAt = max(a.now.Clock, a.seen.Clock)
	a.emitForFeed(datagramsDropped, "Datagrams came faster than they were read, and the system dropped %d. They are not judged, so a call may seem to lack its answer.", n)
}

func (a *Alerter) emitForFeed(code *ie.Code, format string, args ...any) {
	a.emit(newAlert(code, calls.Mark{Clock: a.now.Clock, HasClock: a.now.HasClock, HasTime: a.now.HasTime, HasTimeOfDay: a.now.HasTimeOfDay}, format, args...))
}
