package calls

import (
	"cmp"
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/presence"
)

const (
	// historyWindow is how far an emergency call's events go back in its caller's history.
	historyWindow = 10 * time.Minute
	// maxHistory is how many users are sure to be remembered.
	maxHistory = 4096
)

// history holds the registrations, groups, alarms and positions of users, from which an emergency call gets its caller's.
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
// The tracker then keeps none of its own, and calls get no events of their caller's history.
func (t *Tracker) UseRegistry(r *presence.Registry) { t.registry = r }

// caller is what a call keeps for its caller's history.
type caller struct {
	// network is the one that a D-SETUP names, where the caller's own side is not heard.
	network presence.Network
	// historyAdded tells that the call has all the events from before it began.
	historyAdded bool
	position     *Position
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

// callerOf returns who the caller is, who may go by an alias or be of another network.
func (h *history) callerOf(c *Call) presence.Identity {
	if c.caller.network.Named {
		return h.Identify(c.Calling.Value, c.caller.network)
	}
	return h.Owner(c.Calling.Value)
}

// addUserHistory takes what a record says of a user rather than of a call. If they are making an emergency call,
// that gets their new position and, during its set-up, an event.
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
	ongoing := func(c *Call) bool {
		active := c.ending == nil && (c.connected() || !t.now.Beyond(c.Last, SetupTimeOut))
		return active && c.mayBeEmergency() && t.history.callerOf(c) == id
	}
	for _, address := range [...]uint32{update.Address, id.SSI, s.Alias} {
		if c := t.latestCallOf(known(address), ongoing); c != nil {
			c.caller.position = cmp.Or(s.LastPosition, c.caller.position)
		}
		if c := t.latestCallOf(known(address), func(c *Call) bool { return ongoing(c) && !c.connected() }); c != nil {
			if t.addHistoryEvents(c, s, r.Carrier, func(at Mark) bool { return at == t.now }) {
				t.addTouched(c)
			}
			return
		}
	}
}

// matchAlias replaces the caller of a D-SETUP with their alias, if they have begun a call under that, so that the two match.
func (t *Tracker) matchAlias(m *message) {
	registry := t.registry
	if t.history != nil {
		registry = t.history.Registry
	}
	if registry == nil {
		return
	}
	alias := known(registry.Alias(m.calling.Value, m.callingNetwork()))
	if t.latestCallOf(alias, func(c *Call) bool { return c.Calling == alias && c.ending == nil }) != nil {
		m.calling, m.callingMCC = alias, Fact{}
	}
}

func (m *message) callingNetwork() presence.Network {
	if !m.callingMCC.Known {
		return presence.Network{}
	}
	return presence.NetworkOf(m.callingMCC.Value, m.callingMNC.Value)
}

// addCallerHistory gives a call events for what happened to its caller just before it. Any PDU may be the first to show
// who the caller is, whom they called, or that it is an emergency.
func (t *Tracker) addCallerHistory(c *Call, m *message) {
	if c.Calling == m.calling && !c.CallerHeard() {
		c.caller.network = m.callingNetwork()
	}
	if t.history == nil || c.caller.historyAdded || !c.Calling.Known || !c.mayBeEmergency() {
		return
	}
	c.caller.historyAdded = c.Called.Known
	if s := t.history.users.Get(t.history.callerOf(c)); s != nil {
		c.caller.position = s.LastPosition
		t.addHistoryEvents(c, s, m.carrier, func(at Mark) bool { return at.Order < c.First.Order && !c.First.Beyond(at, historyWindow) })
	}
}

func (c *Call) mayBeEmergency() bool {
	return !c.MidCall && (c.IsEmergency() || !c.Priority.Known)
}

var groupEvents = map[presence.GroupState]Kind{
	presence.Refused: GroupRefused, presence.Unconfirmed: GroupUnconfirmed,
	presence.Removed: GroupDetached, presence.Declined: GroupDetached, presence.Left: GroupDetached,
}

// addHistoryEvents gives a call an event for each trouble in its caller's state whose mark is wanted, and tells whether there are any.
func (t *Tracker) addHistoryEvents(c *Call, s *presence.Standing, carrier uint16, wanted func(Mark) bool) bool {
	var events []Event
	add := func(kind Kind, value Fact, m presence.Mark) {
		if at := Mark(m); at.Seen() && wanted(at) {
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
	// A detach also leaves every group, which needs no event of its own.
	if m := s.Group(c.Called.Value); m != nil && m.At != s.Detachment {
		if kind, bad := groupEvents[m.State]; bad {
			add(kind, c.Called, m.At)
		}
	}
	add(Alarm, Fact{}, s.LastAlarm)
	// An MM PDU shares the Order of the call PDU before it, so only its frame gives its place.
	slices.SortFunc(events, func(a, b Event) int { return a.At.Frame - b.At.Frame })
	for _, e := range events {
		if !slices.ContainsFunc(c.Events, func(old Event) bool { return old.Kind == e.Kind && old.Value == e.Value }) {
			t.addEvent(c, e)
		}
	}
	return len(events) > 0
}

// disablingType returns the disabling type (392-7 A.8.18), which is known only where a command or its answer was seen.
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

// concludeHistory removes the caller's history from a call that has turned out to be no emergency.
// A call whose priority is never shown keeps it if there was an alarm, or if the call was refused.
func (c *Call) concludeHistory() {
	if keep := c.mayBeEmergency() && (c.Priority.Known || c.Has(Alarm) || c.Result() == ResultRefused); !keep {
		c.removeEvents(func(e Event) bool { return e.Kind.aboutCaller() })
	}
	if !c.IsEmergency() && !c.Has(Alarm) {
		c.caller.position = nil
	}
}

// RejectCauseName returns the meaning of the cause with which a registration was rejected.
func RejectCauseName(cause uint32) string { return presence.CauseName(cause) }
