package presence

import "time"

const (
	// t351 and t353 are how long a radio waits for the answer to a registration, and to a request for groups (392-2 16.11.1).
	t351 = 10 * time.Second
	t353 = 10 * time.Second
	// t354 is how long it waits once authentication has begun.
	t354 = 30 * time.Second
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
	// Disabled is barred from service, by D-DISABLE or as its registration shows (392-2 16.4.2 d).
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

// A Standing is the state of a user outside their calls. Its name is released, through users.Standing.
type Standing struct {
	Registration Registration
	Since        Mark
	// Rejection and Detachment are the latest since a registration was last accepted.
	Rejection  Rejection
	Detachment Mark

	// Alias is the ASSI that the user was last given, or 0. The state of an alias has its user in AliasOf.
	Alias   uint32
	AliasOf Identity

	// Groups has the latest change last. MoreGroups tells that some were dropped, for MaxGroups.
	Groups     []Membership
	MoreGroups bool

	// UnreadDGNA is the latest SS-DGNA PDU that could not be read, and so may have added groups.
	UnreadDGNA Mark

	Alarms    int
	LastAlarm Mark
	// LastPosition is nil until a location report gives one.
	LastPosition *Position
	// Disabling holds while the Registration is Disabled.
	Disabling Disabling

	latest, latestUp timedUpdate // MM PDUs
	changedAt        Mark        // by MM or SS-DGNA
	demand           *Update     // which awaits its answer
	demandTimer      timer
	// network is the one that the radio's demands name. atHome tells that it has made an ITSI attach, and so goes by its own SSI.
	network    Network
	atHome     bool
	migrations []migration
	attachment
	visitorGroups []visitorGroup
	dgnaCommand   *dgnaCommand
}

// Empty tells whether the state says nothing, as that of a USSI does.
func (s *Standing) Empty() bool {
	return !s.changedAt.Seen() && s.Alarms == 0 && s.LastPosition == nil && s.AliasOf.SSI == 0
}

// A timer is how long a radio waits for the answer to its demand.
type timer struct {
	start  Mark
	length time.Duration
}

func (t *timer) runs(at Mark) bool { return t.length > 0 && !at.Apart(t.start, t.length) }

// authenticate replaces T351 with T354 (392-7 4.4.2.0).
func (t *timer) authenticate(at Mark) {
	if t.runs(at) && t.length == t351 {
		*t = timer{at, t354}
	}
}

func (s *Standing) apply(u *Update, at Mark) {
	switch u.Kind {
	case report:
		s.reported(u, at)
	case authentication:
		s.demandTimer.authenticate(at)
	case dynamicGroups:
		for i := range u.dgna {
			s.applyDGNA(&u.dgna[i], u.up, at)
		}
	default:
		s.applyMM(u, at)
	}
}

func (s *Standing) applyMM(u *Update, at Mark) {
	if s.isCopy(u, at) {
		return
	}
	kept := *u
	now := timedUpdate{&kept, at}
	s.latest, s.changedAt = now, at
	if u.up {
		s.latestUp = now
	}
	switch u.Kind {
	case demand:
		s.demanded(now)
	case accept:
		s.accepted(now)
	case reject:
		s.rejected(now)
	case proceeding:
		s.Registration, s.Since, s.demand = Requested, at, nil
		s.visitorGroups = nil
		s.endAttachments(forever, at)
	case command:
		s.commanded(now)
	case detach:
		s.Registration, s.Since, s.Detachment, s.demand = Detached, at, at, nil
		s.switchOff(at)
	case disable:
		s.disableCommanded(now)
	case enable:
		s.enableCommanded(now)
	case disableStatus:
		s.disableAnswered(now)
	case groupRequest:
		s.groupsRequested(now)
	case groupAnswer:
		s.groupsAnswered(now)
	case groupCommand:
		s.groupsCommanded(now)
	case groupCommandAck:
		s.groupsAcknowledged(now)
	}
}

// isCopy tells whether a PDU only repeats one that has been taken. A request that was turned down may be made again at once.
func (s *Standing) isCopy(u *Update, at Mark) bool {
	if !u.up {
		return u.same(s.latest.Update) && !at.Apart(s.latest.at, repeatTime) && len(s.requests) == 0
	}
	last := s.latestUp
	return u.same(last.Update) && at.Timed(last.at) && !at.Apart(last.at, copyTime) &&
		(s.latest == last || (s.latest.Kind == accept || s.latest.Kind == groupAnswer) && !s.latest.rejected)
}

func (s *Standing) demanded(now timedUpdate) {
	s.demand, s.demandTimer = now.Update, timer{now.at, t351}
	s.atHome = s.atHome || now.updateType == itsiAttach
	if now.network.Named {
		s.network = now.network
	}
	if now.forward {
		return
	}
	// A registered radio stays so while it updates its location.
	if now.anew() || s.Registration != Registered && s.Registration != Disabled {
		s.Registration, s.Since = Requested, now.at
	}
	s.updateLocation(now)
	s.markPending(now)
}

func (s *Standing) accepted(now timedUpdate) {
	latest := s.demand
	request := s.takeDemand(now.at)
	s.Registration, s.Since, s.Rejection, s.Detachment = Registered, now.at, Rejection{}, Mark{}
	s.atHome = s.atHome || now.updateType == itsiAttach
	// Some SwMIs accept every demand as a periodic one.
	if d := &s.Disabling; now.updateType == disabledUpdate || request != nil && request.updateType == disabledUpdate {
		s.Registration, d.Commanded, d.before, d.since = Disabled, false, Registered, now.at
	} else {
		*d = Disabling{}
	}
	if now.anew() || now.defaultLifetime != unstated {
		s.defaultLifetime = now.defaultLifetime
	}
	if request == nil || request.forward {
		s.updateLocation(now)
	}
	s.switchOn()
	if request == nil && latest != nil {
		s.markPending(timedUpdate{latest, now.at}) // the answer may be a late one
	}
	switch {
	case request != nil && request.hasGroups && !now.hasGroups:
		s.markUnconfirmed(request, now.at) // 392-2 16.4.1.1 and 16.4.2
	case request != nil:
		s.applyAnswer(request, now)
	case now.hasGroups:
		s.applyLoneAnswer(now)
	}
}

func (s *Standing) rejected(now timedUpdate) {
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
func (s *Standing) takeDemand(at Mark) *Update {
	open := s.openDemand(at)
	s.demand = nil
	return open
}

func (s *Standing) openDemand(at Mark) *Update {
	if !s.demandTimer.runs(at) {
		return nil
	}
	return s.demand
}
