package calls

import "slices"

// A Kind is a sort of thing that happens to a call.
type Kind uint8

// The kinds of event. The comments say what SSI, Value and Other hold.
const (
	Requested         Kind = iota // a U-SETUP: the caller, the priority
	AttemptFailed                 // an earlier attempt ended: the user who ended it, the cause
	Proceeding                    // the SwMI took the request up
	Queued                        // "call is queued"
	Dequeued                      // the SwMI went on with a queued call, short of connecting it
	Offered                       // a D-SETUP: the called party, the priority
	Ringing                       // the called user's U-ALERT
	Alerted                       // the caller's D-ALERT
	CallWaiting                   // SS-CW was invoked
	Forwarded                     // the new called party if known, the notification
	Accepted                      // the called user's U-CONNECT
	Connected                     // the caller's D-CONNECT: the priority
	Running                       // a sign that the call is set up, where no D-CONNECT was seen
	Unanswered                    // the downlink went on for the longest set-up time with no answer
	Retried                       // the caller asked again, in another call
	Joined                        // a user came into a running group call
	PriorityChanged               // the new priority, the old
	Renamed                       // the new identifier, the old
	RestoreRequested              // a U-CALL RESTORE
	Restored                      // a D-CALL RESTORE
	RetentionSignal               // an SS-CRT PDU
	FloorRequested                // a pre-emptive request to talk: the user, its priority
	FloorQueued                   // it was queued
	FloorRefused                  // it was not granted
	FloorWithdrawn                // the user gave it up
	FloorGranted                  // it was granted, or a caller may talk
	TalkerInterrupted             // the talker; Other is the next
	Warned                        // IMPENDING-PRE-EMPTION: the addressee, the seconds
	Paused                        // D-TX WAIT
	Resumed                       // after a pause
	UserPreempted                 // a user was taken out of a group call; Other is the call that took them
	CellPreempted                 // the call was pre-empted on one cell, and went on in another; Other took it
	Left                          // a party was released from a call that went on: the cause
	HangUp                        // a U-DISCONNECT that ends the call: the user, the cause
	Released                      // the addressee, the cause; Other is the notification
	TakenOver                     // a pre-emptive request took the group call over: its caller, its priority

	// These tell what happened to an emergency caller, just before the call or during its set-up.

	RegistrationRejected // the cause
	Detached             // U-ITSI DETACH
	Disabled             // it registered as a temporarily disabled radio
	GroupRefused         // the SwMI would not attach it to the called group: that group
	GroupUnconfirmed     // an answer left that open: the group
	GroupDetached        // it was attached no longer: the group
	Alarm                // the emergency status

	// The rest tell a pre-emptive call what it did to the call Other, whose priority is Value.

	WarnedOther    // that call's caller
	PreemptedOther // that call's caller
	ClearedOther   // after its warning it ended with a cause other than 9; its caller
	PausedOther    // that call's caller
	TookUser       // the user taken out of it
	kindCount
)

// kinds gives each kind's name and, for JSON, those of its Value and Other.
var kinds = [kindCount]struct{ name, value, other string }{
	Requested:            {"requested", "priority", ""},
	AttemptFailed:        {"attempt-failed", "cause", ""},
	Proceeding:           {"proceeding", "", ""},
	Queued:               {"queued", "", ""},
	Dequeued:             {"dequeued", "", ""},
	Offered:              {"offered", "priority", ""},
	Ringing:              {"ringing", "", ""},
	Alerted:              {"alerted", "", ""},
	CallWaiting:          {"call-waiting", "", ""},
	Forwarded:            {"forwarded", "notification", ""},
	Accepted:             {"accepted", "", ""},
	Connected:            {"connected", "priority", ""},
	Running:              {"running", "", ""},
	Unanswered:           {"unanswered", "", ""},
	Retried:              {"retried", "", ""},
	Joined:               {"joined", "", ""},
	PriorityChanged:      {"priority-changed", "priority", "former_priority"},
	Renamed:              {"renamed", "call_identifier", "former_call_identifier"},
	RestoreRequested:     {"restore-requested", "", ""},
	Restored:             {"restored", "", ""},
	RetentionSignal:      {"retention-signalled", "", ""},
	FloorRequested:       {"floor-requested", "tx_demand_priority", ""},
	FloorQueued:          {"floor-queued", "", ""},
	FloorRefused:         {"floor-refused", "", ""},
	FloorWithdrawn:       {"floor-withdrawn", "", ""},
	FloorGranted:         {"floor-granted", "", ""},
	TalkerInterrupted:    {"talker-interrupted", "", "by_ssi"},
	Warned:               {"warned", "seconds", ""},
	Paused:               {"paused", "", ""},
	Resumed:              {"resumed", "", ""},
	UserPreempted:        {"user-preempted", "", "preempted_by"},
	CellPreempted:        {"cell-preempted", "", "preempted_by"},
	Left:                 {"left", "cause", "notification"},
	HangUp:               {"hung-up", "cause", ""},
	Released:             {"released", "cause", "notification"},
	TakenOver:            {"taken-over", "priority", ""},
	RegistrationRejected: {"registration-rejected", "reject_cause", ""},
	Detached:             {"detached", "", ""},
	Disabled:             {"disabled", "", ""},
	GroupRefused:         {"group-refused", "group", ""},
	GroupUnconfirmed:     {"group-unconfirmed", "group", ""},
	GroupDetached:        {"group-detached", "group", ""},
	Alarm:                {"alarm", "", ""},
	WarnedOther:          {"warned-other", "other_priority", "other_call"},
	PreemptedOther:       {"preempted-other", "other_priority", "other_call"},
	ClearedOther:         {"cleared-other", "other_priority", "other_call"},
	PausedOther:          {"paused-other", "other_priority", "other_call"},
	TookUser:             {"took-user", "other_priority", "other_call"},
}

func (k Kind) String() string { return kinds[k].name }

// Keys returns the names that an event's Value and Other have in JSON.
func (k Kind) Keys() (value, other string) { return kinds[k].value, kinds[k].other }

func (k Kind) aboutAnother() bool { return k >= WarnedOther }

func (k Kind) aboutCaller() bool { return RegistrationRejected <= k && k <= Alarm }

// An Event is one thing that happened to a call.
type Event struct {
	Kind Kind
	// Likely tells that the event's tie to this call is inferred.
	Likely  bool
	Carrier uint16

	SSI, Value, Other Fact
	At                Mark
}

// MaxEvents bounds the events of one call.
const MaxEvents = 96

// Has tells whether the call has an event of any of these kinds.
func (c *Call) Has(kinds ...Kind) bool {
	var mask uint64
	for _, k := range kinds {
		mask |= 1 << k
	}
	return c.told&mask != 0
}

// FirstEvent returns the first event of a kind. With none, its mark is not Seen.
func (c *Call) FirstEvent(kind Kind) Event {
	if c.told&(1<<kind) != 0 {
		for i := range c.Events {
			if c.Events[i].Kind == kind {
				return c.Events[i]
			}
		}
	}
	return Event{}
}

// lastEvent returns the latest event of a kind, or nil.
func (c *Call) lastEvent(kind Kind) *Event {
	for i := len(c.Events) - 1; i >= 0 && c.told&(1<<kind) != 0; i-- {
		if c.Events[i].Kind == kind {
			return &c.Events[i]
		}
	}
	return nil
}

// firstOf returns the place of the first event of any of these kinds after a mark.
func (c *Call) firstOf(after Mark, kinds ...Kind) Mark {
	for i := range c.Events {
		if e := &c.Events[i]; e.At.Order > after.Order && slices.Contains(kinds, e.Kind) {
			return e.At
		}
	}
	return Mark{}
}

// forget takes back the events that match.
func (c *Call) forget(match func(Event) bool) {
	c.Events, c.told = slices.DeleteFunc(c.Events, match), 0
	for _, e := range c.Events {
		c.told |= 1 << e.Kind
	}
}

// While the calls in memory have more than maxStored events together, each keeps only fewEvents.
const (
	maxStored = 32 << 10
	fewEvents = 12
)

// tell adds an event to a call, in its place.
func (t *Tracker) tell(c *Call, e Event) {
	full := len(c.Events) >= MaxEvents || len(c.Events) >= fewEvents && t.stored >= maxStored
	if full && c.Has(e.Kind) {
		c.Dropped++
		return
	}
	i := len(c.Events)
	for i > 0 && c.Events[i-1].At.Order > e.At.Order {
		i--
	}
	c.Events, c.told = slices.Insert(c.Events, i, e), c.told|1<<e.Kind
	c.stored++
	t.stored++
}

// note adds the event that a PDU is, unless the PDU is a copy of the last of its kind.
func (t *Tracker) note(c *Call, e Event) {
	if last := c.lastEvent(e.Kind); last == nil || last.SSI != e.SSI || last.Value != e.Value || e.At.beyond(last.At, copyTime) {
		t.tell(c, e)
	}
}

// once adds an event that a call has only one of.
func (t *Tracker) once(c *Call, e Event) {
	if !c.Has(e.Kind) {
		t.tell(c, e)
	}
}
