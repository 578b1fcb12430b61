package presence

import "slices"

// MaxGroups bounds the groups of one user.
const MaxGroups = 32

// A GroupState is how a user stands with a group.
type GroupState uint8

const (
	Attached GroupState = iota
	// Unknown hangs on a PDU that the capture lacks.
	Unknown
	// Unconfirmed was asked for, and the answer neither grants nor refuses it.
	Unconfirmed
	// Refused and Removed are the SwMI's doing, and Declined the radio's answer to an attachment.
	Refused
	Removed
	Declined
	// Left was detached by the radio, or along with all others, or has outlived its attachment.
	Left
	// suspended needs no attachment, and is back when the radio is.
	suspended
)

// A Membership is a user's state in a group, and the PDU that it dates from.
type Membership struct {
	GSSI uint32
	// Network is the group's, unless that is the capture's.
	Network
	State    GroupState
	lifetime lifetime
	At       Mark
	dynamic  bool // SS-DGNA has assigned the group
}

// Identity returns the group's.
func (m *Membership) Identity() Identity { return Identity{m.GSSI, m.Network} }

func (m *Membership) mayBeAttached() bool { return m.State <= Unconfirmed || m.State == suspended }

// A lifetime is how long an attachment lasts. The longer is the greater.
type lifetime uint8

const (
	unstated lifetime = iota
	untilUpdate
	untilAttach
	forever
)

// lifetimes is 392-2 table 16.48.
var lifetimes = [...]lifetime{forever, untilAttach, untilAttach, untilUpdate}

// set puts a group in a state. At the bound, one that was left goes first, and else the oldest.
func (s *Standing) set(group Identity, state GroupState, life lifetime, at Mark) {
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
	if life == unstated {
		life = s.defaultLifetime
	}
	if life == unstated {
		life = untilAttach // 392-2 16.4.2
	}
	s.Groups = append(s.Groups, Membership{group.SSI, group.Network, state, life, at, dynamic})
}

// Group returns the user's membership of the group that a call to an SSI is for, or nil.
// A visitor may mean a (V)GSSI, or the group of its own network. Of two, one that may be attached counts.
func (s *Standing) Group(gssi uint32) *Membership {
	here, own := s.membership(s.visitorGroup(gssi)), s.membership(Identity{gssi, s.network})
	if here == nil || own != nil && own.mayBeAttached() && !here.mayBeAttached() {
		return own
	}
	return here
}

func (s *Standing) membership(group Identity) *Membership {
	if i := slices.IndexFunc(s.Groups, func(m Membership) bool { return m.Identity() == group }); i >= 0 {
		return &s.Groups[i]
	}
	return nil
}

func (s *Standing) is(group Identity, state GroupState) bool {
	m := s.membership(group)
	return m != nil && m.State == state
}

// endAttachments ends the attachments that last no longer than a lifetime.
func (s *Standing) endAttachments(longest lifetime, at Mark) {
	for i := range s.Groups {
		if m := &s.Groups[i]; m.mayBeAttached() && m.lifetime <= longest {
			m.State, m.At = Left, at
		}
	}
	if longest >= untilAttach {
		s.MoreGroups = false
	}
	if longest == forever {
		s.UnreadDGNA = Mark{}
	}
}

// updateLocation ends the attachments that a registration does (392-2 16.4.1.1, 16.4.2).
func (s *Standing) updateLocation(now timedUpdate) {
	if now.anew() {
		s.endAttachments(untilAttach, now.at)
		s.attachment.dropRequests()
	} else {
		s.endAttachments(untilUpdate, now.at)
	}
}

// commanded is 392-2 16.4.3.
func (s *Standing) commanded(now timedUpdate) {
	if now.report && s.Registration != Disabled {
		s.endAttachments(forever, now.at)
	} else {
		s.endAttachments(untilUpdate, now.at)
	}
	s.attachment.dropRequests() // 16.8.6
}

func (s *Standing) switchOff(at Mark) {
	s.endAttachments(untilAttach, at)
	s.attachment.dropRequests()
	s.replaceState(Attached, suspended)
}

func (s *Standing) switchOn() { s.replaceState(suspended, Attached) }

func (s *Standing) replaceState(from, to GroupState) {
	for i := range s.Groups {
		if s.Groups[i].State == from {
			s.Groups[i].State = to
		}
	}
}
