package presence

import "slices"

// maxRequests bounds the open requests of one user, who should have one at a time.
const maxRequests = 4

// attachment is the state of the procedures of 392-2 16.8.
type attachment struct {
	requests []heard // oldest first
	// acceptances counts the answers that accept one of several requests, and do not say which.
	acceptances     int
	lastAnswer      heard
	offer           heard // the SwMI's latest
	defaultLifetime lifetime
}

func (a *attachment) abandon() { a.requests, a.acceptances = nil, 0 }

// expire forgets the requests that the radio has given up (16.8.5).
func (a *attachment) expire(at Mark) {
	open := len(a.requests)
	a.requests = slices.DeleteFunc(a.requests, func(r heard) bool { return at.Apart(r.at, t353) })
	a.acceptances = max(a.acceptances-(open-len(a.requests)), 0)
}

func (s *Standing) asked(now heard) {
	if now.report {
		return // the SwMI's answer is a list of its own (16.8.4)
	}
	s.expire(now.at)
	s.requests = slices.DeleteFunc(s.requests, func(r heard) bool { return r.same(now.News) })
	s.requests = append(s.requests[max(len(s.requests)-maxRequests+1, 0):], now)
	s.await(now)
}

// await marks what a request would change as unknown. A refusal stands until it is lifted.
func (s *Standing) await(request heard) {
	for i := range s.Groups {
		m := &s.Groups[i]
		c, listed := request.lists(m.GSSI)
		if m.State == Attached && (c.detach || request.detachAll && !listed) {
			m.State, m.At = Unknown, request.at
		}
	}
	for _, c := range request.groups {
		if m := s.Group(c.gssi); !c.detach && (m == nil || m.State == Left || m.State == Declined) {
			s.set(c.gssi, Unknown, unstated, request.at)
		}
	}
}

// answered finds the request that an acknowledgement is for: the one whose groups it lists, or else each in turn.
func (s *Standing) answered(now heard) {
	s.expire(now.at)
	i := slices.IndexFunc(s.requests, func(r heard) bool { return r.shares(now.News) })
	last := s.lastAnswer
	s.lastAnswer = now
	if i < 0 && len(now.groups) > 0 && now.same(last.News) && !now.at.Apart(last.at, repeatTime) {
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
				s.settle(earlier.News, heard{new(News), now.at})
			}
		}
		s.settle(s.requests[i].News, now)
		s.requests, s.acceptances = s.requests[i+1:], 0
	case len(s.requests) == 0 || stray:
		s.overhear(now)
	case now.rejected:
		for _, r := range s.requests {
			s.fail(r.News, now.at)
		}
		s.abandon()
		s.applyList(new(News), now)
	default:
		s.acceptances++
		s.applyList(new(News), now)
	}
}

func (news *News) shares(o *News) bool {
	return slices.ContainsFunc(news.groups, func(c change) bool {
		_, listed := o.lists(c.gssi)
		return listed
	})
}

// settle applies a request and its answer. The answer lists what it rejects, and the rest is as asked (16.8.2).
// If it rejects something and does not say what, that is among the groups which it leaves out.
func (s *Standing) settle(request *News, answer heard) {
	var unlisted []change
	unexplained := answer.rejected
	for _, c := range request.groups {
		given, listed := answer.lists(c.gssi)
		if !listed {
			unlisted = append(unlisted, c)
		} else if given.detach != c.detach {
			unexplained = false
		}
	}
	if request.detachAll {
		s.lapse(forever, answer.at)
	}
	for _, c := range unlisted {
		s.set(c.gssi, outcome(c, unexplained, len(unlisted)), unstated, answer.at)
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
func (s *Standing) applyList(request *News, answer heard) {
	for _, c := range answer.groups {
		wish, asked := request.lists(c.gssi)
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
		s.set(c.gssi, state, c.lifetime, answer.at)
	}
}

// fail takes a request whose answer says nothing of it.
func (s *Standing) fail(request *News, at Mark) {
	for _, c := range request.groups {
		if m := s.Group(c.gssi); !c.detach && (m == nil || m.State != Attached && m.State != Refused) {
			s.set(c.gssi, Unconfirmed, unstated, at)
		}
	}
}

// overhear takes an answer whose request is not in the capture, and may have been for any group.
func (s *Standing) overhear(answer heard) {
	s.Groups = slices.DeleteFunc(s.Groups, func(m Membership) bool { return m.State == Left })
	for i := range s.Groups {
		if m := &s.Groups[i]; m.mayBeAttached() || len(answer.groups) == 0 && !answer.rejected {
			m.State, m.At = Unknown, answer.at
		}
	}
	s.applyList(new(News), answer)
}

// imposed is 16.8.1, or the request for a report, which ends every attachment (16.8.3).
func (s *Standing) imposed(now heard) {
	if now.report || now.detachAll {
		s.lapse(forever, now.at)
	}
	if now.report {
		s.abandon() // 16.8.6
		return
	}
	s.offer = now
	for _, c := range now.groups {
		state := Attached
		if c.detach {
			state = Removed
		}
		s.set(c.gssi, state, c.lifetime, now.at)
	}
}

// replied takes the radio's answer, which lists the attachments that it declines, and may list what it accepts.
func (s *Standing) replied(now heard) {
	offer := s.offer.News
	if offer == nil || now.at.Apart(s.offer.at, t353) {
		offer = new(News)
	}
	s.offer = heard{}
	unexplained := now.rejected
	for _, c := range now.groups {
		offered, _ := offer.lists(c.gssi)
		switch m := s.Group(c.gssi); {
		case !c.detach && (m == nil || m.State != Attached):
			s.set(c.gssi, Attached, unstated, now.at)
		case !c.detach || offered.detach:
		case now.rejected || offer.Kind != None:
			s.set(c.gssi, Declined, unstated, now.at)
			unexplained = false
		default:
			s.set(c.gssi, Removed, unstated, now.at)
		}
	}
	if !unexplained {
		return
	}
	suspects := slices.DeleteFunc(slices.Clone(offer.groups), func(c change) bool {
		_, listed := now.lists(c.gssi)
		return listed || c.detach
	})
	state := Unconfirmed
	if len(suspects) == 1 {
		state = Declined
	}
	for _, c := range suspects {
		s.set(c.gssi, state, c.lifetime, now.at)
	}
}
