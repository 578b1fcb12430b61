package calls

import (
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/presence"
)

const (
	// recall is how long before an emergency call its caller's rejection, detachment or alarm is still told.
	recall = 10 * time.Minute
	// maxHistory bounds those that are remembered. The oldest go first.
	maxHistory = 1024
)

// remember takes what a record says of a user outside any call.
func (t *Tracker) remember(r *dissect.Record) {
	news := presence.Read(r)
	if news.Kind == presence.None {
		return
	}
	e := Event{Carrier: r.Carrier, SSI: known(news.SSI), At: t.now}
	forget := func(match func(Event) bool) {
		t.history = slices.DeleteFunc(t.history, func(old Event) bool { return old.SSI == e.SSI && match(old) })
	}
	add := func(kind Kind, value Fact) {
		e.Kind, e.Value = kind, value
		forget(func(old Event) bool { return old.Kind == kind && (kind != GroupDetached || old.Value == value) })
		t.history = append(t.history[max(len(t.history)-maxHistory+1, 0):], e)
		if c := t.latest(e.SSI, func(c *Call) bool { return c.Calling == e.SSI }); c != nil && c.ending == nil && !c.connected() && c.recalls(e) {
			t.belongs(c)
			t.once(c, e)
		}
	}
	switch news.Kind {
	case presence.Registered:
		forget(func(old Event) bool { return old.Kind == RegistrationRejected || old.Kind == Detached })
	case presence.Rejected:
		add(RegistrationRejected, known(news.Cause))
	case presence.Detached:
		add(Detached, Fact{})
	case presence.Alarm:
		add(Alarm, Fact{})
	}
	for _, g := range news.Groups {
		if !g.Detach {
			forget(func(old Event) bool { return old.Kind == GroupDetached && old.Value.Is(g.GSSI) })
		} else if news.Kind != presence.Registering {
			add(GroupDetached, known(g.GSSI))
		}
	}
}

// recalls tells whether an event of its caller's history bears on a call that may be an emergency.
func (c *Call) recalls(e Event) bool {
	return (!c.Requested.Known || c.Requested.Is(Emergency)) && (e.Kind != GroupDetached || e.Value == c.Called)
}

// recollect starts a new call's events with what has just happened to its caller.
func (t *Tracker) recollect(c *Call) {
	if c.Requested.Known && !c.Requested.Is(Emergency) {
		return
	}
	for _, e := range t.history {
		if e.SSI == c.Calling && c.recalls(e) && !t.now.beyond(e.At, recall) {
			t.once(c, e)
		}
	}
}

// RejectCauseName returns the meaning of the cause with which a registration was rejected.
func RejectCauseName(cause uint32) string { return presence.CauseName(cause) }
