package presence

import "slices"

// maxRequests bounds the open requests of one user, who should have one at a time.
const maxRequests = 4

// attachment is the state of the procedures of 392-2 16.8.
type attachment struct {
	requests []timedUpdate // oldest first
	// acceptances counts the answers that accept one of several requests, and do not say which.
	acceptances     int
	lastAnswer      timedUpdate
	command         timedUpdate // the SwMI's latest
	defaultLifetime lifetime
}

func (a *attachment) dropRequests() { a.requests, a.acceptances = nil, 0 }

// expire forgets the requests that the radio has given up (16.8.5).
func (a *attachment) expire(at Mark) {
	open := len(a.requests)
	a.requests = slices.DeleteFunc(a.requests, func(r timedUpdate) bool { return at.Apart(r.at, t353) })
	a.acceptances = max(a.acceptances-(open-len(a.requests)), 0)
}

func (s *Standing) groupsRequested(now timedUpdate) {
	s.provedEnabled(now.at)
	if now.report {
		return // the SwMI's answer is a list of its own (16.8.4)
	}
	s.expire(now.at)
	s.requests = slices.DeleteFunc(s.requests, func(r timedUpdate) bool { return r.same(now.Update) })
	s.requests = append(s.requests[max(len(s.requests)-maxRequests+1, 0):], now)
	s.markPending(now)
}

// markPending marks what a request would change as unknown. A refusal stands until it is lifted.
func (s *Standing) markPending(request timedUpdate) {
	for i := range s.Groups {
		m := &s.Groups[i]
		c, listed := request.lists(m.Identity())
		if m.State == Attached && (c.detach || request.detachAll && !listed) {
			m.State, m.At = Unknown, request.at
		}
	}
	for _, c := range request.groups {
		if m := s.membership(c.group); !c.detach && (m == nil || m.State == Left || m.State == Declined) {
			s.set(c.group, Unknown, unstated, request.at)
		}
	}
}

// groupsAnswered finds the request that an acknowledgement is for: the one whose groups it lists, or else each in turn.
func (s *Standing) groupsAnswered(now timedUpdate) {
	s.expire(now.at)
	i := slices.IndexFunc(s.requests, func(r timedUpdate) bool { return r.shares(now.Update) })
	last := s.lastAnswer
	s.lastAnswer = now
	if i < 0 && len(now.groups) > 0 && now.same(last.Update) && !now.at.Apart(last.at, repeatTime) {
		return // a copy, which crossed the next request
	}
	// One that rejects a group which no open request names is for a request that the capture lacks.
	stray := i < 0 && now.rejected && slices.ContainsFunc(now.groups, func(c change) bool { return c.detach })
	if i < 0 && !stray && len(s.requests) == s.acceptances+1 {
		i = s.acceptances
	}
	switch {
	case i >= 0:
		// Earlier requests have had their answers, or never will.
		if s.acceptances >= i {
			for _, earlier := range s.requests[:i] {
				s.applyAnswer(earlier.Update, timedUpdate{new(Update), now.at})
			}
		}
		s.applyAnswer(s.requests[i].Update, now)
		s.requests, s.acceptances = s.requests[i+1:], 0
	case len(s.requests) == 0 || stray:
		s.applyLoneAnswer(now)
	case now.rejected:
		for _, r := range s.requests {
			s.markUnconfirmed(r.Update, now.at)
		}
		s.dropRequests()
		s.applyList(new(Update), now)
	default:
		s.acceptances++
		s.applyList(new(Update), now)
	}
}

func (u *Update) shares(o *Update) bool {
	return slices.ContainsFunc(u.groups, func(c change) bool {
		_, listed := o.lists(c.group)
		return listed
	})
}

// applyAnswer applies a request and its answer. The answer lists what it rejects, and the rest is as asked (16.8.2).
// If it rejects something and does not say what, that is among the groups which it leaves out.
func (s *Standing) applyAnswer(request *Update, answer timedUpdate) {
	var unlisted []change
	unexplained := answer.rejected
	for _, c := range request.groups {
		given, listed := answer.lists(c.group)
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
		s.set(c.group, outcome(c, unexplained, len(unlisted)), unstated, answer.at)
	}
	s.applyList(request, answer)
}

// outcome is what becomes of a change that is one of n, of which some may be rejected.
func outcome(c change, someRejected bool, n int) GroupState {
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

// applyList takes the groups that an answer lists.
func (s *Standing) applyList(request *Update, answer timedUpdate) {
	for _, c := range answer.groups {
		wish, asked := request.lists(c.group)
		state := Left
		switch {
		case !c.detach:
			state = Attached
		case wish.detach:
		case asked || answer.rejected:
			state = Refused
		case request.Kind != None:
			state = Removed
		}
		s.set(c.group, state, c.lifetime, answer.at)
	}
}

// markUnconfirmed takes a request whose answer says nothing of it.
func (s *Standing) markUnconfirmed(request *Update, at Mark) {
	for _, c := range request.groups {
		if m := s.membership(c.group); !c.detach && (m == nil || m.State != Attached && m.State != Refused) {
			s.set(c.group, Unconfirmed, unstated, at)
		}
	}
}

// applyLoneAnswer takes an answer whose request is not in the capture, and may have been for any group.
func (s *Standing) applyLoneAnswer(answer timedUpdate) {
	s.Groups = slices.DeleteFunc(s.Groups, func(m Membership) bool { return m.State == Left })
	for i := range s.Groups {
		if m := &s.Groups[i]; m.mayBeAttached() || len(answer.groups) == 0 && !answer.rejected {
			m.State, m.At = Unknown, answer.at
		}
	}
	s.applyList(new(Update), answer)
}

// groupsCommanded is 16.8.1, or the request for a report, which ends every attachment (16.8.3).
func (s *Standing) groupsCommanded(now timedUpdate) {
	if s.Registration == Disabled {
		s.command = now // which a disabled radio ignores, so an answer would show that it is enabled
		return
	}
	if now.report || now.detachAll {
		s.endAttachments(forever, now.at)
	}
	if now.report {
		s.dropRequests() // 16.8.6
		return
	}
	s.command = now
	for _, c := range now.groups {
		state := Attached
		if c.detach {
			state = Removed
		}
		s.set(c.group, state, c.lifetime, now.at)
	}
}

// groupsAcknowledged takes the radio's answer, which lists the attachments that it declines, and may list what it accepts.
func (s *Standing) groupsAcknowledged(now timedUpdate) {
	offer := s.command.Update
	if offer == nil || now.at.Apart(s.command.at, t353) {
		offer = new(Update)
	}
	if s.Registration == Disabled {
		s.provedEnabled(now.at)
		s.groupsCommanded(timedUpdate{offer, now.at})
	}
	s.command = timedUpdate{}
	unexplained := now.rejected
	for _, c := range now.groups {
		offered, _ := offer.lists(c.group)
		switch m := s.membership(c.group); {
		case !c.detach && (m == nil || m.State != Attached):
			s.set(c.group, Attached, unstated, now.at)
		case !c.detach || offered.detach:
		case now.rejected || offer.Kind != None:
			s.set(c.group, Declined, unstated, now.at)
			unexplained = false
		default:
			s.set(c.group, Removed, unstated, now.at)
		}
	}
	if !unexplained {
		return
	}
	suspects := slices.DeleteFunc(slices.Clone(offer.groups), func(c change) bool {
		_, listed := now.lists(c.group)
		return listed || c.detach
	})
	state := Unconfirmed
	if len(suspects) == 1 {
		state = Declined
	}
	for _, c := range suspects {
		s.set(c.group, state, c.lifetime, now.at)
	}
}
