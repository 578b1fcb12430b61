package presence

import "time"

// A timer is the radio's T351 or T354, which runs while it waits for the answer to a location update demand.
type timer struct {
	start  Mark
	length time.Duration
}

func (t *timer) running(at Mark) bool { return t.length > 0 && !at.Apart(t.start, t.length) }

// extendForAuthentication replaces T351 with T354 (392-7 4.4.2.0).
func (t *timer) extendForAuthentication(at Mark) {
	if t.running(at) && t.length == t351 {
		*t = timer{at, t354}
	}
}

func (s *Standing) onUpdateDemand(pdu timedUpdate) {
	s.demand, s.demandTimer = pdu.Update, timer{pdu.at, t351}
	s.atHome = s.atHome || pdu.updateType == itsiAttach
	if pdu.network.Named {
		s.network = pdu.network
	}
	if pdu.forward {
		return
	}
	// A registered radio stays registered while it updates its location.
	if pdu.isInitial() || s.Registration != Registered && s.Registration != Disabled {
		s.Registration, s.Since = Requested, pdu.at
	}
	s.endOnRegistration(pdu)
	s.markPending(pdu)
}

func (s *Standing) onUpdateAccept(pdu timedUpdate) {
	latest := s.demand
	request := s.takeDemand(pdu.at)
	s.Registration, s.Since, s.Rejection, s.Detachment = Registered, pdu.at, Rejection{}, Mark{}
	s.atHome = s.atHome || pdu.updateType == itsiAttach
	// Check the demand too, because some SwMIs accept every demand as a periodic update.
	if d := &s.Disabling; pdu.updateType == disabledUpdate || request != nil && request.updateType == disabledUpdate {
		s.Registration, d.Commanded, d.before, d.since = Disabled, false, Registered, pdu.at
	} else {
		*d = Disabling{}
	}
	if pdu.isInitial() || pdu.defaultLifetime != lifetimeUnstated {
		s.defaultLifetime = pdu.defaultLifetime
	}
	if request == nil || request.forward {
		s.endOnRegistration(pdu)
	}
	s.resumeGroups()
	if request == nil && latest != nil {
		s.markPending(timedUpdate{latest, pdu.at}) // the accept may be a late answer to a demand that has timed out
	}
	switch {
	case request != nil && request.hasGroups && !pdu.hasGroups:
		s.markUnconfirmed(request, pdu.at) // 392-2 16.4.1.1 and 16.4.2
	case request != nil:
		s.applyAnswer(request, pdu)
	case pdu.hasGroups:
		s.applyUnmatchedAnswer(pdu)
	}
}

func (s *Standing) onUpdateReject(pdu timedUpdate) {
	request := s.takeDemand(pdu.at)
	forward := pdu.forward || request != nil && request.forward
	if !forward {
		s.Registration, s.Since = Rejected, pdu.at
	}
	if !forward || s.Registration != Rejected {
		s.Rejection = Rejection{pdu.at, pdu.cause, forward}
	}
}

// takeDemand closes and returns the demand that an answer belongs to, or nil if the capture lacks it.
func (s *Standing) takeDemand(at Mark) *Update {
	open := s.openDemand(at)
	s.demand = nil
	return open
}

func (s *Standing) openDemand(at Mark) *Update {
	if !s.demandTimer.running(at) {
		return nil
	}
	return s.demand
}
