package users

import (
	"slices"

	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/provision"
)

// The parts of a User.
type (
	// An Identity is an SSI, with its network unless that is known to be the capture's.
	Identity = presence.Identity
	// A Standing is a user's registration, groups and alarms.
	Standing = presence.Standing
	// A Mark is a place in the capture.
	Mark = presence.Mark
	// A Provision is what is left of one PDU's priorities.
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

// A User is what the capture shows of one identity, which may be a group's. What they did under an alias is theirs.
type User struct {
	Identity
	IsGroup bool
	Standing

	PPC, PC Priorities

	// CallsMade counts an attempt and its retries once. Failed counts the emergency calls among them that are seen not to connect.
	CallsMade, CallsReceived int
	Emergencies, Failed      int
	// Preempted counts the calls that the user lost, and Preemptions those that others lost to theirs.
	Preempted, Preemptions int

	account provision.Account
	// named tells that call control or a supplementary service has named the identity.
	named bool
}

// Priorities are what a user has been given in one service, the oldest first.
type Priorities struct {
	// Defined is what the SwMI holds, from DEFINE, WITHDRAW or INTERROGATE ACK.
	Defined []Provision
	// Assigned is what the radio was told, by ASSIGN, REMOVE or DEFINE-USER.
	Assigned []Provision
}

// absorb adds the priorities and calls of another entry for the same user.
func (u *User) absorb(o *User) {
	u.account.Absorb(&o.account)
	u.named = u.named || o.named
	u.CallsMade += o.CallsMade
	u.Emergencies += o.Emergencies
	u.Failed += o.Failed
	u.Preempted += o.Preempted
	u.Preemptions += o.Preemptions
}

// AttachedGroups returns the groups that the user is attached to.
func (u *User) AttachedGroups() []uint32 { return u.groups(presence.Attached) }

// UnconfirmedGroups returns those of which the capture does not prove it, either way.
func (u *User) UnconfirmedGroups() []uint32 { return u.groups(presence.Unknown, presence.Unconfirmed) }

// DeniedGroups returns those that the SwMI refused or detached.
func (u *User) DeniedGroups() []uint32 { return u.groups(presence.Refused, presence.Removed) }

// DeclinedGroups returns those that the radio would not be attached to.
func (u *User) DeclinedGroups() []uint32 { return u.groups(presence.Declined) }

func (u *User) groups(states ...presence.GroupState) []uint32 {
	var all []uint32
	for _, m := range u.Groups {
		if slices.Contains(states, m.State) {
			all = append(all, m.GSSI)
		}
	}
	slices.Sort(all)
	return all
}
