package calls

// A Kind is a sort of thing that happens to a call.
type Kind uint8

// The kinds of event. Their numbers are released, so a new kind goes last. The comments say what SSI, Value and Other hold.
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
	Disabled             // the disabling type, unless only its registration shows that it is disabled
	GroupRefused         // the SwMI would not attach it to the called group: that group
	GroupUnconfirmed     // an answer left that open: the group
	GroupDetached        // it was attached no longer: the group
	Alarm                // the emergency status, or a location report of an emergency

	// These tell a pre-emptive call what it did to the call Other, whose priority is Value.

	WarnedOther    // that call's caller
	PreemptedOther // that call's caller
	ClearedOther   // after its warning it ended with a cause other than 9; its caller
	PausedOther    // that call's caller
	TookUser       // the user taken out of it
	kindCount
)

// A subject is what a kind of event is about.
type subject uint8

const (
	ofCall subject = iota
	ofCaller
	ofOtherCall
)

// This fails to compile if Call.kinds has no bit left for a new kind.
const _ uint64 = 1 << (kindCount - 1)

// kinds gives each kind's name, the names of its Value and Other in JSON, and its subject. JSON, filters,
// the reference and the list of a call's events all come from it.
var kinds = [kindCount]struct {
	name, value, other string
	subject            subject
}{
	Requested:            {"requested", "priority", "", ofCall},
	AttemptFailed:        {"attempt-failed", "cause", "", ofCall},
	Proceeding:           {"proceeding", "", "", ofCall},
	Queued:               {"queued", "", "", ofCall},
	Dequeued:             {"dequeued", "", "", ofCall},
	Offered:              {"offered", "priority", "", ofCall},
	Ringing:              {"ringing", "", "", ofCall},
	Alerted:              {"alerted", "", "", ofCall},
	CallWaiting:          {"call-waiting", "", "", ofCall},
	Forwarded:            {"forwarded", "notification", "", ofCall},
	Accepted:             {"accepted", "", "", ofCall},
	Connected:            {"connected", "priority", "", ofCall},
	Running:              {"running", "", "", ofCall},
	Unanswered:           {"unanswered", "", "", ofCall},
	Retried:              {"retried", "", "", ofCall},
	Joined:               {"joined", "", "", ofCall},
	PriorityChanged:      {"priority-changed", "priority", "former_priority", ofCall},
	Renamed:              {"renamed", "call_identifier", "former_call_identifier", ofCall},
	RestoreRequested:     {"restore-requested", "", "", ofCall},
	Restored:             {"restored", "", "", ofCall},
	RetentionSignal:      {"retention-signalled", "", "", ofCall},
	FloorRequested:       {"floor-requested", "tx_demand_priority", "", ofCall},
	FloorQueued:          {"floor-queued", "", "", ofCall},
	FloorRefused:         {"floor-refused", "", "", ofCall},
	FloorWithdrawn:       {"floor-withdrawn", "", "", ofCall},
	FloorGranted:         {"floor-granted", "", "", ofCall},
	TalkerInterrupted:    {"talker-interrupted", "", "by_ssi", ofCall},
	Warned:               {"warned", "seconds", "", ofCall},
	Paused:               {"paused", "", "", ofCall},
	Resumed:              {"resumed", "", "", ofCall},
	UserPreempted:        {"user-preempted", "", "preempted_by", ofCall},
	CellPreempted:        {"cell-preempted", "", "preempted_by", ofCall},
	Left:                 {"left", "cause", "notification", ofCall},
	HangUp:               {"hung-up", "cause", "", ofCall},
	Released:             {"released", "cause", "notification", ofCall},
	TakenOver:            {"taken-over", "priority", "", ofCall},
	RegistrationRejected: {"registration-rejected", "reject_cause", "", ofCaller},
	Detached:             {"detached", "", "", ofCaller},
	Disabled:             {"disabled", "disabling_type", "", ofCaller},
	GroupRefused:         {"group-refused", "group", "", ofCaller},
	GroupUnconfirmed:     {"group-unconfirmed", "group", "", ofCaller},
	GroupDetached:        {"group-detached", "group", "", ofCaller},
	Alarm:                {"alarm", "", "", ofCaller},
	WarnedOther:          {"warned-other", "other_priority", "other_call", ofOtherCall},
	PreemptedOther:       {"preempted-other", "other_priority", "other_call", ofOtherCall},
	ClearedOther:         {"cleared-other", "other_priority", "other_call", ofOtherCall},
	PausedOther:          {"paused-other", "other_priority", "other_call", ofOtherCall},
	TookUser:             {"took-user", "other_priority", "other_call", ofOtherCall},
}

func (k Kind) String() string { return kinds[k].name }

// Keys returns the names that an event's Value and Other have in JSON.
func (k Kind) Keys() (value, other string) { return kinds[k].value, kinds[k].other }

func (k Kind) aboutAnother() bool { return kinds[k].subject == ofOtherCall }

func (k Kind) aboutCaller() bool { return kinds[k].subject == ofCaller }
