package rules

import (
	"fmt"
	"time"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

var (
	feedStopped = code("feed-stopped", ie.Note, "",
		"An alert of a live run: nothing has arrived for 5 s, or for 60 s on a feed that is often silent. That proves nothing about the network.")
	feedResumed      = code("feed-resumed", ie.Note, "", "An alert of a live run: input arrives again, after feed-stopped.")
	datagramsDropped = code("datagrams-dropped", ie.Note, "",
		"An alert of a live run: the system dropped datagrams, which came faster than they were read. They are neither judged nor saved.")
	commandFailed = code("command-failed", ie.Error, "", "The command that check --listen ran did not exit with status 0, or had to be stopped.")
)

const (
	// stoppedAfter is the silence after which a feed is said to have stopped. One that has only signalling is often
	// silent, so that is said again only after sparseStoppedAfter, unless the feed has since run for steadyAfter with no gap.
	stoppedAfter       = 5 * time.Second
	sparseStoppedAfter = 60 * time.Second
	steadyAfter        = 5 * time.Second
	steadyGap          = time.Second
)

// feed is how the input has been arriving.
type feed struct {
	// clock is the capture's when last looked at, and ahead the real time since it moved.
	clock, ahead time.Duration
	// silent is the time since the latest input, and running the time since the latest gap.
	silent, running        time.Duration
	begun, stopped, sparse bool
	// dropped is the clock at which datagrams were last known to have been dropped.
	dropped time.Duration
}

// runClock sets the time: the capture's, and as much more as has passed since that moved.
func (a *Alerter) runClock(d time.Duration) {
	f := &a.feed
	if f.ahead += d; a.seen.Clock != f.clock {
		f.clock, f.ahead = a.seen.Clock, 0
	}
	if !a.now.Seen() && len(a.seen.Inputs) > 0 {
		in := a.seen.Input()
		a.now.HasTime, a.now.HasTimeOfDay = in.HasTime, in.HasTimeOfDay
	}
	a.now.Clock, a.now.HasClock = f.clock+f.ahead, a.seen.HasClock
}

func (a *Alerter) watchFeed(d time.Duration, arrived bool) {
	f := &a.feed
	if arrived {
		if f.stopped && f.begun {
			a.sayOfFeed(feedResumed, "Input arrives again, after %.0f s.", f.silent.Seconds())
		} else if f.stopped {
			a.sayOfFeed(feedResumed, "Input has begun to arrive.")
		}
		if f.running += f.silent + d; f.silent > steadyGap {
			f.running = 0
		}
		f.sparse = (f.sparse || f.stopped && f.begun) && f.running < steadyAfter
		f.silent, f.begun, f.stopped = 0, true, false
		return
	}
	if f.silent += d; f.stopped || f.silent < stoppedAfter || f.sparse && f.silent < sparseStoppedAfter {
		return
	}
	if f.stopped = true; f.begun {
		a.sayOfFeed(feedStopped, "The feed has stopped: nothing has arrived for %.0f s. That proves nothing about the network.", f.silent.Seconds())
	} else {
		a.sayOfFeed(feedStopped, "Nothing has arrived in the first %.0f s.", f.silent.Seconds())
	}
}

// Dropped tells that the system has dropped so many more datagrams.
func (a *Alerter) Dropped(n int) {
	a.feed.dropped = max(a.now.Clock, a.seen.Clock)
	a.sayOfFeed(datagramsDropped, "Datagrams came faster than they were read, and the system dropped %d. They are not judged, so a call may seem to lack its answer.", n)
}

func (a *Alerter) sayOfFeed(code *ie.Code, format string, args ...any) {
	a.emit(newAlert(code, calls.Mark{Clock: a.now.Clock, HasClock: a.now.HasClock, HasTime: a.now.HasTime, HasTimeOfDay: a.now.HasTimeOfDay}, format, args...))
}

// CommandFailed reports how the command that was to make the traffic ended.
func (c *Checker) CommandFailed(name, how string) {
	c.emit(finding(commandFailed, 0, nil, fmt.Sprintf("The command %s %s.", name, how)))
}
