package users

import (
	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/provision"
)

// The types of a User's fields.
type (
	// An Identity is an SSI, with its network unless that is known to be the capture's.
	Identity = presence.Identity
	// A Standing is a user's registration, groups and alarms.
	Standing = presence.Standing
	// A Mark is a position in the capture.
	Mark = presence.Mark
	// A Position is the location in a location report.
	Position = presence.Position
	// A Provision is the priorities of one PDU that later PDUs have not replaced.
	Provision = provision.Provision
)

// The values of a user's Registration.
const (
	NotSeen    = presence.NotSeen
	Requested  = presence.Requested
	Registered = presence.Registered
	Rejected   = presence.Rejected
	Detached   = presence.Detached
	Disabled   = presence.Disabled
)

// The values of a provision's State.
const (
	Active      = provision.Active
	Changed     = provision.Changed
	Deactivated = provision.Deactivated
	Withdrawn   = provision.Withdrawn
	Undefined   = provision.Undefined
	Outdated    = provision.Outdated
	Unconfirmed = provision.Unconfirmed
	Declined    = provision.Declined
)

// A User is what the capture shows of one identity, which may be a group's. It includes what the user did under an alias.
type User struct {
	Identity
	IsGroup bool
	Standing

	PPC, PC Priorities

	// CallsMade counts an attempt and its retries as one call. Failed counts the emergency calls that are seen not to connect.
	CallsMade, CallsReceived int
	Emergencies, Failed      int
	// Preempted counts the calls that the user lost, and Preemptions those that others lost to theirs.
	Preempted, Preemptions int

	provisioning provision.Histories
	// inSignalling is set once a CMCE or SS PDU has named the identity.
	inSignalling bool
}

// Priorities holds a user's priorities in one supplementary service, the oldest first.
type Priorities struct {
	// Defined is what the SwMI holds, from DEFINE, WITHDRAW or INTERROGATE ACK.
	Defined []Provision
	// Assigned is what the radio was told, by ASSIGN, REMOVE or DEFINE-USER.
	Assigned []Provision
}

// merge adds the priorities and calls of another entry for the same user.
func (u *User) merge(o *User) {
	u.provisioning.Merge(&o.provisioning)
	u.inSignalling = u.inSignalling || o.inSignalling
	u.CallsMade += o.CallsMade
	u.Emergencies += o.Emergencies
	u.Failed += o.Failed
	u.Preempted += o.Preempted
	u.Preemptions += o.Preemptions
}
