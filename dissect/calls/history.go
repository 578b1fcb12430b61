package calls

import (
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/presence"
)

const (
	// recall is how long before an emergency call what happened to its caller is still told.
	recall = 10 * time.Minute
	// maxHistory is how many users are sure to be remembered.
	maxHistory = 4096
)

// history is how users stand outside their calls.
type history struct {
	*presence.Registry
	users presence.RecentUsers
	// latest is whom the latest update was about.
	latest presence.Identity
}

func newHistory(seen *dissect.Seen) *history {
	h := new(history)
	h.users.Limit = maxHistory
	h.Registry = presence.NewRegistry(seen, &h.users)
	return h
}

// UseRegistry has the tracker look up aliases in a registry that its owner keeps up to date.
// It then keeps none of its own, and tells no call of its caller's history.
func (t *Tracker) UseRegistry(r *presence.Registry) { t.registry = r }

// caller is what a call keeps for its caller's history.
type caller struct {
	// network is the one that a D-SETUP names, where the caller's own side is not heard.
	network presence.Network
	// recalled tells that all of the history before the call has been told.
	recalled bool
	position *Position
}

// A Position is what a location report says, and its place in the capture.
type Position = presence.Position

// CallerPosition returns the last position that an emergency caller reported before the call ended, or nil.
func (c *Call) CallerPosition() *Position { return c.caller.position }

// CallerNetwork returns the caller's network, if Calling is known only from a D-SETUP that names one.
func (c *Call) CallerNetwork() (dissect.Network, bool) {
	n := c.caller.network
	return dissect.Network{MCC: uint32(n.MCC), MNC: uint32(n.MNC)}, n.Named
}

func (h *history) callerOf(c *Call) presence.Identity {
	if c.caller.network.Named {
		return h.Identify(c.Calling.Value, c.caller.network)
	}
	return h.Owner(c.Calling.Value)
}

// addUserHistory takes what a record says of a user rather than of a call, and tells the call that they are waiting for.
func (t *Tracker) addUserHistory(r *dissect.Record) {
	if t.registry != nil {
		return
	}
	update := presence.Read(r)
	if update.Kind == presence.None {
		return
	}
	if t.history == nil {
		t.history = newHistory(t.cells.seen)
	}
	id := t.history.Apply(&update, presence.Mark(t.now))
	t.history.latest = id
	s := t.history.users.Get(id)
	if s == nil {
		return
	}
	open := func(c *Call) bool {
		return c.Calling.Known && c.ending == nil && c.mayBeEmergency() && t.history.callerOf(c) == id
	}
	waiting := func(c *Call) bool { return open(c) && !c.connected() && !t.now.Beyond(c.Last, SetupTimeOut) }
	for _, address := range [...]uint32{update.Address, id.SSI, s.Alias} {
		if p := s.LastPosition; p != nil && Mark(p.At) == t.now {
			if c := t.latest(known(address), func(c *Call) bool { return waiting(c) || open(c) && c.connected() }); c != nil {
				c.caller.position = p
			}
		}
		if c := t.latest(known(address), waiting); c != nil {
			if t.addHistoryEvents(c, s, r.Carrier, func(at Mark) bool { return at.Frame == t.now.Frame && at.Order == t.now.Order }) {
				t.belongs(c)
			}
			return
		}
	}
}

// matchAlias lets a D-SETUP, which names its caller's own identity, meet the set-up that they began under an alias.
func (t *Tracker) matchAlias(m *message) {
	registry := t.registry
	if t.history != nil {
		registry = t.history.Registry
	}
	if registry == nil {
		return
	}
	alias := known(registry.Alias(m.calling.Value, m.callingNetwork()))
	if alias.Value != 0 && t.latest(alias, func(c *Call) bool { return c.Calling == alias && c.ending == nil }) != nil {
		m.calling, m.callingMCC = alias, Fact{}
	}
}

func (m *message) callingNetwork() presence.Network {
	if !m.callingMCC.Known {
		return presence.Network{}
	}
	return presence.NetworkOf(m.callingMCC.Value, m.callingMNC.Value)
}

// addCallerHistory tells a call what had just happened to its caller. Any PDU may be the first to show
// who that is, whom they called, or that it is an emergency.
func (t *Tracker) addCallerHistory(c *Call, m *message) {
	if m.callingMCC.Known && c.Calling == m.calling && !c.CallerHeard() {
		c.caller.network = m.callingNetwork()
	}
	// A retry may follow a newer position.
	if t.history == nil || c.caller.recalled && m.step != request || !c.Calling.Known || !c.mayBeEmergency() {
		return
	}
	recalled := c.caller.recalled
	c.caller.recalled = c.Called.Known
	s := t.history.users.Get(t.history.callerOf(c))
	if s == nil {
		return
	}
	if c.caller.position = s.LastPosition; !recalled {
		t.addHistoryEvents(c, s, m.carrier, func(at Mark) bool { return at.Order < c.First.Order && !c.First.Beyond(at, recall) })
	}
}

func (c *Call) mayBeEmergency() bool {
	return !c.MidCall && (c.IsEmergency() || !c.Priority.Known)
}

var groupEvents = map[presence.GroupState]Kind{
	presence.Refused: GroupRefused, presence.Unconfirmed: GroupUnconfirmed,
	presence.Removed: GroupDetached, presence.Declined: GroupDetached, presence.Left: GroupDetached,
}

// addHistoryEvents gives a call those facts of a user's state that date from the right time, and tells whether there are any.
func (t *Tracker) addHistoryEvents(c *Call, s *presence.Standing, carrier uint16, timely func(Mark) bool) bool {
	var events []Event
	add := func(kind Kind, value Fact, m presence.Mark) {
		if at := Mark(m); at.Seen() && timely(at) {
			events = append(events, Event{Kind: kind, Carrier: carrier, SSI: c.Calling, Value: value, At: at})
		}
	}
	if !s.Rejection.Forward {
		add(RegistrationRejected, known(s.Rejection.Cause), s.Rejection.At)
	}
	add(Detached, Fact{}, s.Detachment)
	if s.Registration == presence.Disabled {
		add(Disabled, disablingType(s.Disabling), s.Since)
	}
	if m := s.Group(c.Called.Value); m != nil && m.At != s.Detachment {
		if kind, bad := groupEvents[m.State]; bad {
			add(kind, c.Called, m.At)
		}
	}
	add(Alarm, Fact{}, s.LastAlarm)
	// Marks of MM share the Order of the PDU before them.
	slices.SortFunc(events, func(a, b Event) int { return a.At.Frame - b.At.Frame })
	for _, e := range events {
		if !slices.ContainsFunc(c.Events, func(old Event) bool { return old.Kind == e.Kind && old.Value == e.Value }) {
			t.addEvent(c, e)
		}
	}
	return len(events) > 0
}

// disablingType is that of 392-7 A.8.18, where a command or its answer was seen.
func disablingType(d presence.Disabling) Fact {
	if d.Permanent {
		return known(1)
	}
	return Fact{Known: d.Commanded}
}

// HasHistory tells whether any event is of the caller's registration, groups or alarms.
func (c *Call) HasHistory() bool {
	return slices.ContainsFunc(c.Events, func(e Event) bool { return e.Kind.aboutCaller() })
}

// concludeHistory takes the history back from a call that has turned out to be no emergency.
// Where the priority is never shown, it stays if there was an alarm, or a refusal for it to explain.
func (c *Call) concludeHistory() {
	if c.HasHistory() && !(c.mayBeEmergency() && (c.Priority.Known || c.Has(Alarm) || c.Result() == ResultRefused)) {
		c.removeEvents(func(e Event) bool { return e.Kind.aboutCaller() })
	}
	if !c.IsEmergency() && !c.Has(Alarm) {
		c.caller.position = nil
	}
}

// RejectCauseName returns the meaning of the cause with which a registration was rejected.
func RejectCauseName(cause uint32) string { return presence.CauseName(cause) }
