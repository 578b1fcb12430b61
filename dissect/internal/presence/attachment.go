package presence

import "slices"

// maxRequests bounds the open requests of one user. A conforming radio has only one at a time.
const maxRequests = 4

// attachment is the state of the group attachment procedures (392-2 16.8).
type attachment struct {
	requests []timedUpdate // oldest first
	// unmatchedAccepts counts the answers that accept one of several open requests without saying which.
	unmatchedAccepts int
	lastAnswer       timedUpdate
	command          timedUpdate // the SwMI's latest D-ATTACH/DETACH GROUP IDENTITY
	defaultLifetime  lifetime
}

func (a *attachment) dropRequests() { a.requests, a.unmatchedAccepts = nil, 0 }

// expire forgets the requests for which the radio's timer T353 has run out (16.8.5).
func (a *attachment) expire(at Mark) {
	open := len(a.requests)
	a.requests = slices.DeleteFunc(a.requests, func(r timedUpdate) bool { return at.Apart(r.at, t353) })
	a.unmatchedAccepts = max(a.unmatchedAccepts-(open-len(a.requests)), 0)
}

func (s *Standing) onGroupRequest(pdu timedUpdate) {
	s.markEnabled(pdu.at)
	if pdu.reportRequested {
		return // the SwMI answers a request for a report with its own list of groups (16.8.4)
	}
	s.expire(pdu.at)
	s.requests = slices.DeleteFunc(s.requests, func(r timedUpdate) bool { return r.equal(pdu.Update) })
	s.requests = append(s.requests[max(len(s.requests)-maxRequests+1, 0):], pdu)
	s.markPending(pdu)
}

// markPending marks the groups that a request would change as Unknown. A refused or removed group keeps its state until an
// answer changes it.
func (s *Standing) markPending(request timedUpdate) {
	for i := range s.Groups {
		m := &s.Groups[i]
		c, listed := request.changeFor(m.Identity())
		if m.State == Attached && (c.detach || request.detachAll && !listed) {
			m.State, m.At = Unknown, request.at
		}
	}
	for _, c := range request.groups {
		if m := s.membership(c.group); !c.detach && (m == nil || m.State == Left || m.State == Declined) {
			s.setGroup(c.group, Unknown, lifetimeUnstated, request.at)
		}
	}
}

// onGroupAnswer applies an acknowledgement to its request: the one whose groups it lists, or else the oldest unanswered.
func (s *Standing) onGroupAnswer(pdu timedUpdate) {
	s.expire(pdu.at)
	i := slices.IndexFunc(s.requests, func(r timedUpdate) bool { return r.sharesGroupWith(pdu.Update) })
	last := s.lastAnswer
	s.lastAnswer = pdu
	if i < 0 && len(pdu.groups) > 0 && pdu.equal(last.Update) && !pdu.at.Apart(last.at, downlinkRepeatTime) {
		return // a repeat of the last answer, which crossed the next request
	}
	// An answer that rejects a group which no open request names belongs to a request that the capture lacks.
	requestMissing := i < 0 && pdu.someRejected && slices.ContainsFunc(pdu.groups, func(c groupChange) bool { return c.detach })
	if i < 0 && !requestMissing && len(s.requests) == s.unmatchedAccepts+1 {
		i = s.unmatchedAccepts
	}
	switch {
	case i >= 0:
		// The earlier requests are closed too. If each has had an acceptance, apply them.
		if s.unmatchedAccepts >= i {
			for _, earlier := range s.requests[:i] {
				s.applyAnswer(earlier.Update, timedUpdate{new(Update), pdu.at})
			}
		}
		s.applyAnswer(s.requests[i].Update, pdu)
		s.requests, s.unmatchedAccepts = s.requests[i+1:], 0
	case len(s.requests) == 0 || requestMissing:
		s.applyUnmatchedAnswer(pdu)
	case pdu.someRejected:
		for _, r := range s.requests {
			s.markUnconfirmed(r.Update, pdu.at)
		}
		s.dropRequests()
		s.applyListed(new(Update), pdu)
	default:
		s.unmatchedAccepts++
		s.applyListed(new(Update), pdu)
	}
}

func (u *Update) sharesGroupWith(o *Update) bool {
	return slices.ContainsFunc(u.groups, func(c groupChange) bool {
		_, listed := o.changeFor(c.group)
		return listed
	})
}

// applyAnswer applies a request and its answer. The answer lists the groups that it rejects, and the others are accepted
// (16.8.2). If it says that it rejects a group and lists none as rejected, one of the unlisted groups must be meant.
func (s *Standing) applyAnswer(request *Update, answer timedUpdate) {
	var unlisted []groupChange
	unexplained := answer.someRejected
	for _, c := range request.groups {
		given, listed := answer.changeFor(c.group)
		if !listed {
			unlisted = append(unlisted, c)
		} else if given.detach != c.detach {
			unexplained = false
		}
	}
	if request.detachAll {
		s.endAttachments(forever, answer.at)
	}
	for _, c := range unlisted {
		s.setGroup(c.group, unlistedState(c, unexplained, len(unlisted)), lifetimeUnstated, answer.at)
	}
	s.applyListed(request, answer)
}

// unlistedState returns the state of one of n requested groups that the answer does not list. someRejected means that at
// least one of them was rejected.
func unlistedState(c groupChange, someRejected bool, n int) GroupState {
	switch {
	case !someRejected && c.detach:
		return Left
	case !someRejected, n == 1 && c.detach:
		return Attached
	case n == 1:
		return Refused
	case c.detach:
		return Unknown
	}
	return Unconfirmed
}

// applyListed applies the groups that an answer lists.
func (s *Standing) applyListed(request *Update, answer timedUpdate) {
	for _, c := range answer.groups {
		requested, asked := request.changeFor(c.group)
		state := Left
		switch {
		case !c.detach:
			state = Attached
		case requested.detach:
		case asked || answer.someRejected:
			state = Refused
		case request.Kind != None:
			state = Removed
		}
		s.setGroup(c.group, state, c.lifetime, answer.at)
	}
}

// markUnconfirmed marks the groups of a request whose answer does not mention groups.
func (s *Standing) markUnconfirmed(request *Update, at Mark) {
	for _, c := range request.groups {
		if m := s.membership(c.group); !c.detach && (m == nil || m.State != Attached && m.State != Refused) {
			s.setGroup(c.group, Unconfirmed, lifetimeUnstated, at)
		}
	}
}

// applyUnmatchedAnswer applies an answer whose request is not in the capture. That request may have changed any group.
func (s *Standing) applyUnmatchedAnswer(answer timedUpdate) {
	s.Groups = slices.DeleteFunc(s.Groups, func(m Membership) bool { return m.State == Left })
	for i := range s.Groups {
		if m := &s.Groups[i]; m.mayBeAttached() || len(answer.groups) == 0 && !answer.someRejected {
			m.State, m.At = Unknown, answer.at
		}
	}
	s.applyListed(new(Update), answer)
}

// onGroupCommand applies the SwMI's attachment or detachment (16.8.1), or its request for a report, which ends every
// attachment (16.8.3).
func (s *Standing) onGroupCommand(pdu timedUpdate) {
	if s.Registration == Disabled {
		s.command = pdu // a disabled radio ignores it; if it answers, it was enabled after all
		return
	}
	if pdu.reportRequested || pdu.detachAll {
		s.endAttachments(forever, pdu.at)
	}
	if pdu.reportRequested {
		s.dropRequests() // 16.8.6
		return
	}
	s.command = pdu
	for _, c := range pdu.groups {
		state := Attached
		if c.detach {
			state = Removed
		}
		s.setGroup(c.group, state, c.lifetime, pdu.at)
	}
}

// onGroupCommandAck applies the radio's answer, which lists the attachments that it declines and may list those that it accepts.
func (s *Standing) onGroupCommandAck(pdu timedUpdate) {
	offer := s.command.Update
	if offer == nil || pdu.at.Apart(s.command.at, t353) {
		offer = new(Update)
	}
	if s.Registration == Disabled {
		s.markEnabled(pdu.at)
		s.onGroupCommand(timedUpdate{offer, pdu.at})
	}
	s.command = timedUpdate{}
	unexplained := pdu.someRejected
	for _, c := range pdu.groups {
		offered, _ := offer.changeFor(c.group)
		switch m := s.membership(c.group); {
		case !c.detach && (m == nil || m.State != Attached):
			s.setGroup(c.group, Attached, lifetimeUnstated, pdu.at)
		case !c.detach || offered.detach:
		case pdu.someRejected || offer.Kind != None:
			s.setGroup(c.group, Declined, lifetimeUnstated, pdu.at)
			unexplained = false
		default:
			s.setGroup(c.group, Removed, lifetimeUnstated, pdu.at)
		}
	}
	if !unexplained {
		return
	}
	maybeDeclined := slices.DeleteFunc(slices.Clone(offer.groups), func(c groupChange) bool {
		_, listed := pdu.changeFor(c.group)
		return listed || c.detach
	})
	state := Unconfirmed
	if len(maybeDeclined) == 1 {
		state = Declined
	}
	for _, c := range maybeDeclined {
		s.setGroup(c.group, state, c.lifetime, pdu.at)
	}
}
