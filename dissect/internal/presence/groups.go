package presence

import "slices"

// MaxGroups bounds the groups of one user.
const MaxGroups = 32

// A GroupState is the state of a user's attachment to a group.
type GroupState uint8

const (
	Attached GroupState = iota
	// Unknown depends on a PDU that the capture lacks.
	Unknown
	// Unconfirmed was requested, and the answer neither grants nor refuses it.
	Unconfirmed
	// Refused and Removed mean that the SwMI refused or detached the group, and Declined that the radio declined it.
	Refused
	Removed
	Declined
	// Left means that the radio detached the group, all groups were detached, or the attachment's lifetime ended.
	Left
	// suspended is a permanent attachment of a radio that has detached. It is Attached again when the radio registers.
	suspended
)

// A Membership is a user's state in a group, and the position of the PDU that set it.
type Membership struct {
	GSSI uint32
	// Network is the group's network, or zero for the capture's own.
	Network
	State    GroupState
	lifetime lifetime
	At       Mark
	dynamic  bool // SS-DGNA has assigned the group
}

// Identity returns the group's identity.
func (m *Membership) Identity() Identity { return Identity{m.GSSI, m.Network} }

func (m *Membership) mayBeAttached() bool { return m.State <= Unconfirmed || m.State == suspended }

// A lifetime is how long an attachment lasts. A greater value lasts longer.
type lifetime uint8

const (
	lifetimeUnstated lifetime = iota
	untilLocationUpdate
	untilITSIAttach
	forever
)

// lifetimes gives the lifetime for each value of the element (392-2 table 16.48).
var lifetimes = [...]lifetime{forever, untilITSIAttach, untilITSIAttach, untilLocationUpdate}

// setGroup sets a group's state. At MaxGroups it drops a group that the user has left, or else the oldest.
func (s *Standing) setGroup(group Identity, state GroupState, life lifetime, at Mark) {
	old := s.membership(group)
	dynamic := old != nil && old.dynamic
	s.Groups = slices.DeleteFunc(s.Groups, func(m Membership) bool { return m.Identity() == group })
	if len(s.Groups) == MaxGroups {
		i := slices.IndexFunc(s.Groups, func(m Membership) bool { return m.State == Left })
		if i < 0 && state == Left {
			return
		}
		if i < 0 {
			i, s.MoreGroups = 0, true
		}
		s.Groups = slices.Delete(s.Groups, i, i+1)
	}
	if life == lifetimeUnstated {
		life = s.defaultLifetime
	}
	if life == lifetimeUnstated {
		life = untilITSIAttach // 392-2 16.4.2
	}
	s.Groups = append(s.Groups, Membership{group.SSI, group.Network, state, life, at, dynamic})
}

// Group returns the user's membership of the group that a call to gssi is for, or nil. For a visitor, gssi may be a (V)GSSI
// or a group of the home network. If both exist, one that may be attached is preferred.
func (s *Standing) Group(gssi uint32) *Membership {
	local, home := s.membership(s.visitorGroup(gssi)), s.membership(Identity{gssi, s.network})
	if local == nil || home != nil && home.mayBeAttached() && !local.mayBeAttached() {
		return home
	}
	return local
}

func (s *Standing) membership(group Identity) *Membership {
	if i := slices.IndexFunc(s.Groups, func(m Membership) bool { return m.Identity() == group }); i >= 0 {
		return &s.Groups[i]
	}
	return nil
}

func (s *Standing) groupIs(group Identity, state GroupState) bool {
	m := s.membership(group)
	return m != nil && m.State == state
}

// endAttachments ends the attachments whose lifetime is at most longest.
func (s *Standing) endAttachments(longest lifetime, at Mark) {
	for i := range s.Groups {
		if m := &s.Groups[i]; m.mayBeAttached() && m.lifetime <= longest {
			m.State, m.At = Left, at
		}
	}
	if longest >= untilITSIAttach {
		s.MoreGroups = false
	}
	if longest == forever {
		s.UnreadDGNA = Mark{}
	}
}

// endOnRegistration ends the attachments that do not survive this registration (392-2 16.4.1.1, 16.4.2).
func (s *Standing) endOnRegistration(pdu timedUpdate) {
	if pdu.isInitial() {
		s.endAttachments(untilITSIAttach, pdu.at)
		s.attachment.dropRequests()
	} else {
		s.endAttachments(untilLocationUpdate, pdu.at)
	}
}

// onUpdateCommand applies a D-LOCATION UPDATE COMMAND (392-2 16.4.3).
func (s *Standing) onUpdateCommand(pdu timedUpdate) {
	if pdu.reportRequested && s.Registration != Disabled {
		s.endAttachments(forever, pdu.at)
	} else {
		s.endAttachments(untilLocationUpdate, pdu.at)
	}
	s.attachment.dropRequests() // 16.8.6
}

func (s *Standing) suspendGroups(at Mark) {
	s.endAttachments(untilITSIAttach, at)
	s.attachment.dropRequests()
	s.replaceState(Attached, suspended)
}

func (s *Standing) resumeGroups() { s.replaceState(suspended, Attached) }

func (s *Standing) replaceState(from, to GroupState) {
	for i := range s.Groups {
		if s.Groups[i].State == from {
			s.Groups[i].State = to
		}
	}
}
