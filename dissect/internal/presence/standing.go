package presence

import "time"

const (
	// t351 and t353 are how long a radio waits for the answer to a registration, and to a request for groups (392-2 16.11.1).
	t351 = 10 * time.Second
	t353 = 10 * time.Second
	// copyTime is how soon a radio's PDU is a copy of its last, and repeatTime how long the SwMI may send copies.
	copyTime   = time.Second
	repeatTime = 5 * time.Second
)

// A Registration is how a user last stood with the network.
type Registration uint8

const (
	// NotSeen is the state of a user who registered, if at all, outside the capture.
	NotSeen Registration = iota
	// Requested has had no answer yet.
	Requested
	Registered
	Rejected
	Detached
	// Disabled is registered, but temporarily barred from service (392-2 16.4.2 d).
	Disabled
)

func (r Registration) String() string {
	return [...]string{"", "requested", "registered", "rejected", "detached", "disabled"}[r]
}

// A Rejection is a D-LOCATION UPDATE REJECT.
type Rejection struct {
	At    Mark
	Cause uint32
	// Forward tells that it was for the next cell, so that the radio stayed registered in this one.
	Forward bool
}

// A Standing is what the capture shows of a user outside their calls.
type Standing struct {
	Registration Registration
	Since        Mark
	// Rejection and Detachment are the latest since a registration was last accepted.
	Rejection  Rejection
	Detachment Mark

	// Alias is the ASSI that the user was last given, or 0. The standing of an alias has its user in AliasOf.
	Alias   uint32
	AliasOf Identity

	// Groups has the latest change last. MoreGroups tells that some were dropped, for MaxGroups.
	Groups     []Membership
	MoreGroups bool

	Alarms    int
	LastAlarm Mark

	latest, latestUp heard // MM PDUs
	demand           heard // which awaits its answer
	visit            *visit
	attachment
}

// Empty tells whether the standing says nothing, as that of a USSI does.
func (s *Standing) Empty() bool { return s.latest.News == nil && s.Alarms == 0 && s.AliasOf.SSI == 0 }

// heard is news with its place.
type heard struct {
	*News
	at Mark
}

func (s *Standing) take(news *News, at Mark) {
	if news.Kind == alarm {
		s.alarm(news, at)
		return
	}
	if s.isCopy(news, at) {
		return
	}
	kept := *news
	now := heard{&kept, at}
	s.latest = now
	if news.up {
		s.latestUp = now
	}
	switch news.Kind {
	case demand:
		s.demanded(now)
	case accept:
		s.accepted(now)
	case reject:
		s.rejected(now)
	case proceeding:
		s.Registration, s.Since, s.demand = Requested, at, heard{}
		s.lapse(forever, at)
	case command:
		s.commanded(now)
	case detach:
		s.Registration, s.Since, s.Detachment, s.demand = Detached, at, at, heard{}
		s.switchOff(at)
	case enable:
		// Its body is not read, so what it enables is not known.
		if s.Registration == Disabled {
			s.Registration, s.Since = NotSeen, Mark{}
		}
	case ask:
		s.asked(now)
	case answer:
		s.answered(now)
	case impose:
		s.imposed(now)
	case reply:
		s.replied(now)
	}
}

// isCopy tells whether a PDU only repeats one that has been taken. A request that was turned down may be made again at once.
func (s *Standing) isCopy(news *News, at Mark) bool {
	if !news.up {
		return news.same(s.latest.News) && !at.Apart(s.latest.at, repeatTime) && len(s.requests) == 0
	}
	last := s.latestUp
	return news.same(last.News) && at.Timed(last.at) && !at.Apart(last.at, copyTime) &&
		(s.latest == last || (s.latest.Kind == accept || s.latest.Kind == answer) && !s.latest.rejected)
}

func (s *Standing) demanded(now heard) {
	s.demand = now
	if now.forward {
		return
	}
	// A registered radio stays so while it updates its location.
	if now.anew() || s.Registration != Registered && s.Registration != Disabled {
		s.Registration, s.Since = Requested, now.at
	}
	s.updateLocation(now)
	s.await(now)
}

func (s *Standing) accepted(now heard) {
	request := s.takeDemand(now.at)
	s.Registration, s.Since, s.Rejection, s.Detachment = Registered, now.at, Rejection{}, Mark{}
	if now.update == disabledUpdate {
		s.Registration = Disabled
	}
	if now.anew() || now.defaultLifetime != unstated {
		s.defaultLifetime = now.defaultLifetime
	}
	if request == nil || request.forward {
		s.updateLocation(now)
	}
	s.switchOn()
	switch {
	case request != nil && request.hasGroups && !now.hasGroups:
		s.fail(request, now.at) // 392-2 16.4.1.1 and 16.4.2
	case request != nil:
		s.settle(request, now)
	case now.hasGroups:
		s.overhear(now)
	}
}

func (s *Standing) rejected(now heard) {
	request := s.takeDemand(now.at)
	forward := now.forward || request != nil && request.forward
	if !forward {
		s.Registration, s.Since = Rejected, now.at
	}
	if !forward || s.Registration != Rejected {
		s.Rejection = Rejection{now.at, now.cause, forward}
	}
}

// takeDemand returns the demand that an answer is to, or nil if the capture lacks it.
func (s *Standing) takeDemand(at Mark) *News {
	open := s.demand
	s.demand = heard{}
	if at.Apart(open.at, t351) {
		return nil
	}
	return open.News
}

// alarm counts an alarm once, though it is heard from its sender, again on its way, and in copies.
func (s *Standing) alarm(news *News, at Mark) {
	const nearby = 8 // PDUs, where there is no clock
	again := !at.Apart(s.LastAlarm, copyTime)
	switch {
	case !at.Timed(s.LastAlarm):
		again = !news.up && at.Order <= s.LastAlarm.Order+nearby
	case !news.up:
		again = !at.Apart(s.LastAlarm, repeatTime)
	}
	if s.Alarms == 0 || !again {
		s.Alarms++
		s.LastAlarm = at
	}
}
