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
	// dormant needs no attachment, and is back when the radio is.
	dormant
)

// A Membership is a user's state in a group, and the PDU that it dates from.
type Membership struct {
	GSSI     uint32
	State    GroupState
	lifetime lifetime
	At       Mark
}

func (m *Membership) mayBeAttached() bool { return m.State <= Unconfirmed || m.State == dormant }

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
func (s *Standing) set(gssi uint32, state GroupState, life lifetime, at Mark) {
	s.Groups = slices.DeleteFunc(s.Groups, func(m Membership) bool { return m.GSSI == gssi })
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
	s.Groups = append(s.Groups, Membership{gssi, state, life, at})
}

// Group returns the user's membership of a group, or nil.
func (s *Standing) Group(gssi uint32) *Membership {
	for i := range s.Groups {
		if s.Groups[i].GSSI == gssi {
			return &s.Groups[i]
		}
	}
	return nil
}

// lapse ends the attachments that last no longer than a lifetime.
func (s *Standing) lapse(longest lifetime, at Mark) {
	for i := range s.Groups {
		if m := &s.Groups[i]; m.mayBeAttached() && m.lifetime <= longest {
			m.State, m.At = Left, at
		}
	}
	if longest >= untilAttach {
		s.MoreGroups = false
	}
}

// updateLocation ends the attachments that a registration does (392-2 16.4.1.1, 16.4.2).
func (s *Standing) updateLocation(now heard) {
	if now.anew() {
		s.lapse(untilAttach, now.at)
		s.attachment.abandon()
	} else {
		s.lapse(untilUpdate, now.at)
	}
}

// commanded is 392-2 16.4.3.
func (s *Standing) commanded(now heard) {
	if now.report {
		s.lapse(forever, now.at)
	} else {
		s.lapse(untilUpdate, now.at)
	}
	s.attachment.abandon() // 16.8.6
}

func (s *Standing) switchOff(at Mark) {
	s.lapse(untilAttach, at)
	s.attachment.abandon()
	s.turn(Attached, dormant)
}

func (s *Standing) switchOn() { s.turn(dormant, Attached) }

func (s *Standing) turn(from, to GroupState) {
	for i := range s.Groups {
		if s.Groups[i].State == from {
			s.Groups[i].State = to
		}
	}
}
