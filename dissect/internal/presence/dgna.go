package presence

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/dgna"
	"ppcdump/dissect/internal/ss"
)

// SS-DGNA's ASSIGN and DEASSIGN hold unless the radio answers otherwise, as it need not answer.

// dgnaAnswerTime is how long an ASSIGN or DEASSIGN is kept for its answer.
const dgnaAnswerTime = time.Minute

// A dgnaPDU has a change for each of its Groups, in order.
type dgnaPDU struct {
	dgna.PDU
	changes []change
}

// A dgnaCommand is the latest ASSIGN or DEASSIGN that has had no answer.
type dgnaCommand struct {
	at Mark
	// attached lists the groups that it attached, and unsure those that are in doubt if the radio refuses it.
	attached, unsure []Identity
}

// readDGNA reads the SS PDUs of a record. carrier is the node of its CMCE PDU, or -1.
func (u *Update) readDGNA(r *dissect.Record, carrier int) {
	for _, i := range r.Tree.Heads {
		if r.Tree.PDU(i).Layer != capture.LayerSS {
			continue
		}
		pdu, isDGNA := dgna.Read(&r.Tree, i, r.Dir)
		if !isDGNA {
			continue
		}
		u.start(dynamicGroups, r)
		p := dgnaPDU{PDU: pdu}
		p.Whole = p.Whole && (carrier < 0 || r.Sound(carrier))
		for _, g := range p.Groups {
			c := change{group: Identity{SSI: g.SSI}, vgssi: g.VGSSI, detach: p.Type == dgna.Deassign || g.Mode >= dgna.FirstUnattached}
			if !c.detach {
				c.lifetime = lifetimes[g.Mode]
			}
			if g.HasExtension {
				c.group.Network = NetworkOf(g.Extension>>14, g.Extension&(1<<14-1))
			}
			p.changes = append(p.changes, c)
		}
		u.dgna = append(u.dgna, p)
	}
}

// unread tells whether a PDU is one of the service's own that could not be read to its end.
func (p *dgnaPDU) unread() bool { return p.Type >= ss.FirstOwnType && !p.Whole }

func (p *dgnaPDU) deassignsAll() bool { return p.Type == dgna.Deassign && len(p.changes) == 0 }

func (s *Standing) applyDGNA(p *dgnaPDU, up bool, at Mark) {
	if up {
		s.provedEnabled(at)
	} else if s.Registration == Disabled {
		return // its CMCE is closed (392-7 5.4.1)
	}
	s.changedAt = at
	switch {
	case p.Type < ss.FirstOwnType && up:
		s.dgnaRefused(at)
	case p.unread():
		s.dgnaUnread(p, at)
	case p.Type == dgna.Assign:
		s.assigned(p, at)
	case p.Type == dgna.AssignAck:
		s.assignAcknowledged(p, at)
	case p.Type == dgna.Deassign:
		s.deassigned(p, at)
	case p.Type == dgna.DeassignAck:
		for _, c := range p.changes {
			if !s.is(c.group, Removed) {
				s.set(c.group, Removed, unstated, at)
			}
		}
	}
	if up {
		s.dgnaCommand = nil
	}
}

func (s *Standing) assigned(p *dgnaPDU, at Mark) {
	last, next := s.openDGNACommand(at), &dgnaCommand{at: at}
	for _, c := range p.changes {
		// A copy finds the group attached by the first.
		wasAttached := s.is(c.group, Attached) && (!slices.Contains(last.attached, c.group) || slices.Contains(last.unsure, c.group))
		if wasAttached {
			next.unsure = append(next.unsure, c.group)
		}
		if !c.detach {
			next.attached = append(next.attached, c.group)
			s.set(c.group, Attached, c.lifetime, at)
		} else if s.is(c.group, Attached) {
			s.set(c.group, Unknown, unstated, at) // no source says whether such a mode detaches
		}
		if m := s.membership(c.group); m != nil {
			m.dynamic = true
		}
	}
	s.dgnaCommand = next
}

func (s *Standing) assignAcknowledged(p *dgnaPDU, at Mark) {
	command := s.openDGNACommand(at)
	for i, c := range p.changes {
		switch result, m := p.Groups[i], s.membership(c.group); {
		case result.Attached && m != nil && m.State == Attached:
		case result.Attached:
			s.set(c.group, Attached, forever, at)
			s.membership(c.group).dynamic = true
		case !result.Accepted && slices.Contains(command.unsure, c.group):
			s.set(c.group, Unknown, unstated, at)
		case !result.Accepted || slices.Contains(command.attached, c.group) || s.is(c.group, Declined):
			s.set(c.group, Declined, unstated, at)
		case m != nil && m.mayBeAttached():
			s.set(c.group, Left, unstated, at)
		}
	}
}

func (s *Standing) deassigned(p *dgnaPDU, at Mark) {
	s.dgnaCommand = &dgnaCommand{at: at}
	for _, c := range p.changes {
		s.dgnaCommand.unsure = append(s.dgnaCommand.unsure, c.group)
		s.set(c.group, Removed, unstated, at)
	}
	// With no list it is for all groups. No source says whether that takes in those which MM attached.
	for i := 0; p.deassignsAll() && i < len(s.Groups); i++ {
		switch m := &s.Groups[i]; {
		case m.mayBeAttached() && m.dynamic:
			s.dgnaCommand.unsure = append(s.dgnaCommand.unsure, m.Identity())
			m.State, m.At = Removed, at
		case m.mayBeAttached():
			m.State, m.At = Unknown, at
		}
	}
}

// dgnaRefused takes a radio's NOT SUPPORTED or ACTION NOT SUPPORTED.
func (s *Standing) dgnaRefused(at Mark) {
	command := s.openDGNACommand(at)
	for _, group := range command.attached {
		s.set(group, Declined, unstated, at)
	}
	for _, group := range command.unsure {
		s.set(group, Unknown, unstated, at)
	}
}

// dgnaUnread takes a PDU that may have changed any group.
func (s *Standing) dgnaUnread(p *dgnaPDU, at Mark) {
	s.UnreadDGNA, s.dgnaCommand = at, nil
	mayAttach := p.Type != dgna.Deassign && p.Type != dgna.DeassignAck
	if mayAttach {
		s.Groups = slices.DeleteFunc(s.Groups, func(m Membership) bool { return m.State == Left })
	}
	for i := range s.Groups {
		if m := &s.Groups[i]; m.mayBeAttached() || mayAttach {
			m.State, m.At = Unknown, at
		}
	}
	for _, c := range p.changes {
		s.set(c.group, Unknown, unstated, at)
	}
}

// openDGNACommand returns the command that awaits its answer, or an empty one.
func (s *Standing) openDGNACommand(at Mark) *dgnaCommand {
	if c := s.dgnaCommand; c != nil && !at.Apart(c.at, dgnaAnswerTime) {
		return c
	}
	return new(dgnaCommand)
}
