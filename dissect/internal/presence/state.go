package presence

import "time"

const (
	// t351 and t353 are how long a radio waits for the answer to a registration and to a group attachment (392-2 16.11.1).
	t351 = 10 * time.Second
	t353 = 10 * time.Second
	// t354 is how long it waits once authentication has begun.
	t354 = 30 * time.Second
	// A radio's identical PDU within uplinkRepeatTime is a retransmission, and so is the SwMI's within downlinkRepeatTime.
	uplinkRepeatTime   = time.Second
	downlinkRepeatTime = 5 * time.Second
)

// A Registration is a user's latest state of registration.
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
	// Forward is set if a forward registration for the next cell was rejected. The radio then stays registered in this one.
	Forward bool
}

// A Standing is a user's state outside calls: registration, groups, alarms and position. The name is released, as users.Standing.
type Standing struct {
	Registration Registration
	Since        Mark
	// Rejection and Detachment are the latest since a registration was last accepted.
	Rejection  Rejection
	Detachment Mark

	// Alias is the ASSI that the user was last given, or 0. The state of an alias has its user in AliasOf.
	Alias   uint32
	AliasOf Identity

	// Groups is ordered by the time of the last change. MoreGroups is set if some were dropped because of MaxGroups.
	Groups     []Membership
	MoreGroups bool

	// UnreadDGNA is the latest SS-DGNA PDU that could not be read, and so may have added groups.
	UnreadDGNA Mark

	Alarms    int
	LastAlarm Mark
	// LastPosition is nil until a location report gives one.
	LastPosition *Position
	// Disabling is valid while the Registration is Disabled.
	Disabling Disabling

	latest, latestUp timedUpdate // the latest MM PDU, and the latest on the uplink
	changedAt        Mark        // the latest MM or SS-DGNA PDU
	demand           *Update     // the location update demand that awaits its answer
	demandTimer      timer
	// network is the one that the radio's demands name. atHome is set once it has made an ITSI attach, and so uses its own SSI.
	network    Network
	atHome     bool
	migrations []migration
	attachment
	visitorGroups []visitorGroup
	dgnaCommand   *dgnaCommand
}

// Empty reports whether nothing is known of the user, as for an address that was only used as a USSI.
func (s *Standing) Empty() bool {
	return !s.changedAt.Seen() && s.Alarms == 0 && s.LastPosition == nil && s.AliasOf.SSI == 0
}

func (s *Standing) apply(u *Update, at Mark) {
	switch u.Kind {
	case alarmOrLocation:
		s.onReport(u, at)
	case authentication:
		s.demandTimer.extendForAuthentication(at)
	case dynamicGroups:
		for i := range u.dgna {
			s.applyDGNA(&u.dgna[i], u.up, at)
		}
	default:
		s.applyMM(u, at)
	}
}

func (s *Standing) applyMM(u *Update, at Mark) {
	if s.isRetransmission(u, at) {
		return
	}
	kept := *u
	pdu := timedUpdate{&kept, at}
	s.latest, s.changedAt = pdu, at
	if u.up {
		s.latestUp = pdu
	}
	switch u.Kind {
	case updateDemand:
		s.onUpdateDemand(pdu)
	case updateAccept:
		s.onUpdateAccept(pdu)
	case updateReject:
		s.onUpdateReject(pdu)
	case updateProceeding:
		s.Registration, s.Since, s.demand = Requested, at, nil
		s.visitorGroups = nil
		s.endAttachments(forever, at)
	case updateCommand:
		s.onUpdateCommand(pdu)
	case itsiDetach:
		s.Registration, s.Since, s.Detachment, s.demand = Detached, at, at, nil
		s.suspendGroups(at)
	case disable:
		s.onDisable(pdu)
	case enable:
		s.onEnable(pdu)
	case disableStatus:
		s.onDisableStatus(pdu)
	case groupRequest:
		s.onGroupRequest(pdu)
	case groupAnswer:
		s.onGroupAnswer(pdu)
	case groupCommand:
		s.onGroupCommand(pdu)
	case groupCommandAck:
		s.onGroupCommandAck(pdu)
	}
}

// isRetransmission reports whether a PDU only repeats one that has been applied. A request that follows a rejection is a new one.
func (s *Standing) isRetransmission(u *Update, at Mark) bool {
	if !u.up {
		return u.equal(s.latest.Update) && !at.Apart(s.latest.at, downlinkRepeatTime) && len(s.requests) == 0
	}
	last := s.latestUp
	return u.equal(last.Update) && at.Timed(last.at) && !at.Apart(last.at, uplinkRepeatTime) &&
		(s.latest == last || (s.latest.Kind == updateAccept || s.latest.Kind == groupAnswer) && !s.latest.someRejected)
}
