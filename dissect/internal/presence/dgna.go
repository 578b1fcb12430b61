package presence

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/dgna"
	"ppcdump/dissect/internal/ss"
)

// A radio need not answer SS-DGNA's ASSIGN and DEASSIGN, so they take effect at once. An answer may then undo them.

// dgnaAnswerTime is how long an ASSIGN or DEASSIGN is kept for its answer.
const dgnaAnswerTime = time.Minute

// A dgnaPDU is an SS-DGNA PDU with one groupChange for each of its Groups, in the same order.
type dgnaPDU struct {
	dgna.PDU
	changes []groupChange
}

// A dgnaCommand is the latest ASSIGN or DEASSIGN that has had no answer.
type dgnaCommand struct {
	at Mark
	// attached lists the groups that the command attached, and unknownIfRefused those whose state is unknown if the radio refuses it.
	attached, unknownIfRefused []Identity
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
		u.setKind(dynamicGroups, r)
		p := dgnaPDU{PDU: pdu}
		p.Whole = p.Whole && (carrier < 0 || r.Sound(carrier))
		for _, g := range p.Groups {
			c := groupChange{group: Identity{SSI: g.SSI}, vgssi: g.VGSSI, detach: p.Type == dgna.Deassign || g.Mode >= dgna.FirstUnattached}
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

// unreadable reports whether the PDU is specific to SS-DGNA, rather than generic, and could not be decoded to its end.
func (p *dgnaPDU) unreadable() bool { return p.Type >= ss.FirstOwnType && !p.Whole }

func (p *dgnaPDU) deassignsAll() bool { return p.Type == dgna.Deassign && len(p.changes) == 0 }

func (s *Standing) applyDGNA(p *dgnaPDU, up bool, at Mark) {
	if up {
		s.markEnabled(at)
	} else if s.Registration == Disabled {
		return // a disabled radio's CMCE is closed (392-7 5.4.1)
	}
	s.changedAt = at
	switch {
	case p.Type < ss.FirstOwnType && up:
		s.onDGNARefused(at)
	case p.unreadable():
		s.onDGNAUnreadable(p, at)
	case p.Type == dgna.Assign:
		s.onDGNAAssign(p, at)
	case p.Type == dgna.AssignAck:
		s.onDGNAAssignAck(p, at)
	case p.Type == dgna.Deassign:
		s.onDGNADeassign(p, at)
	case p.Type == dgna.DeassignAck:
		for _, c := range p.changes {
			if !s.groupIs(c.group, Removed) {
				s.setGroup(c.group, Removed, lifetimeUnstated, at)
			}
		}
	}
	if up {
		s.dgnaCommand = nil
	}
}

func (s *Standing) onDGNAAssign(p *dgnaPDU, at Mark) {
	last, next := s.openDGNACommand(at), &dgnaCommand{at: at}
	for _, c := range p.changes {
		// A group that the previous copy of this ASSIGN attached does not count as attached before.
		wasAttached := s.groupIs(c.group, Attached) && (!slices.Contains(last.attached, c.group) || slices.Contains(last.unknownIfRefused, c.group))
		if wasAttached {
			next.unknownIfRefused = append(next.unknownIfRefused, c.group)
		}
		if !c.detach {
			next.attached = append(next.attached, c.group)
			s.setGroup(c.group, Attached, c.lifetime, at)
		} else if s.groupIs(c.group, Attached) {
			s.setGroup(c.group, Unknown, lifetimeUnstated, at) // no source says whether a "not attached" mode detaches an attached group
		}
		if m := s.membership(c.group); m != nil {
			m.dynamic = true
		}
	}
	s.dgnaCommand = next
}

func (s *Standing) onDGNAAssignAck(p *dgnaPDU, at Mark) {
	command := s.openDGNACommand(at)
	for i, c := range p.changes {
		switch result, m := p.Groups[i], s.membership(c.group); {
		case result.Attached && m != nil && m.State == Attached:
		case result.Attached:
			s.setGroup(c.group, Attached, forever, at)
			s.membership(c.group).dynamic = true
		case !result.Accepted && slices.Contains(command.unknownIfRefused, c.group):
			s.setGroup(c.group, Unknown, lifetimeUnstated, at)
		case !result.Accepted || slices.Contains(command.attached, c.group) || s.groupIs(c.group, Declined):
			s.setGroup(c.group, Declined, lifetimeUnstated, at)
		case m != nil && m.mayBeAttached():
			s.setGroup(c.group, Left, lifetimeUnstated, at)
		}
	}
}

func (s *Standing) onDGNADeassign(p *dgnaPDU, at Mark) {
	s.dgnaCommand = &dgnaCommand{at: at}
	for _, c := range p.changes {
		s.dgnaCommand.unknownIfRefused = append(s.dgnaCommand.unknownIfRefused, c.group)
		s.setGroup(c.group, Removed, lifetimeUnstated, at)
	}
	// A DEASSIGN with no list is for all groups. No source says whether that includes those which MM attached.
	for i := 0; p.deassignsAll() && i < len(s.Groups); i++ {
		switch m := &s.Groups[i]; {
		case m.mayBeAttached() && m.dynamic:
			s.dgnaCommand.unknownIfRefused = append(s.dgnaCommand.unknownIfRefused, m.Identity())
			m.State, m.At = Removed, at
		case m.mayBeAttached():
			m.State, m.At = Unknown, at
		}
	}
}

// onDGNARefused applies a radio's NOT SUPPORTED or ACTION NOT SUPPORTED.
func (s *Standing) onDGNARefused(at Mark) {
	command := s.openDGNACommand(at)
	for _, group := range command.attached {
		s.setGroup(group, Declined, lifetimeUnstated, at)
	}
	for _, group := range command.unknownIfRefused {
		s.setGroup(group, Unknown, lifetimeUnstated, at)
	}
}

// onDGNAUnreadable applies a PDU that could not be decoded, and so may have changed any group.
func (s *Standing) onDGNAUnreadable(p *dgnaPDU, at Mark) {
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
		s.setGroup(c.group, Unknown, lifetimeUnstated, at)
	}
}

// openDGNACommand returns the command that awaits its answer, or an empty one.
func (s *Standing) openDGNACommand(at Mark) *dgnaCommand {
	if c := s.dgnaCommand; c != nil && !at.Apart(c.at, dgnaAnswerTime) {
		return c
	}
	return new(dgnaCommand)
}
