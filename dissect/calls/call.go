// Package calls follows calls through a capture, and works out which call pre-empted which.
// A Tracker turns PDUs into calls, each with its legs and its list of events; outcome and times derive
// from those. It says only what the capture proves, and marks what it infers.
package calls

import (
	"container/list"
	"slices"
	"time"
)

// The priorities of SS-PPC (12-16 table 36).
const (
	FirstPreemptive = 12
	// FirstForced is pre-emptive priority 3, from which on the called user has no choice (10-16 tables 1 and 2).
	FirstForced = 14
	Emergency   = 15
)

// A Call is all that is known of one call.
type Call struct {
	// ID is the latest identifier, and FormerID the first, if the call was renamed. Legs may have others.
	ID, FormerID    Fact
	Calling, Called Fact
	// Group is 1 for a group call and 0 for an individual one.
	Group               Fact
	Requested, Priority Fact
	CRV                 Fact

	// First is the first PDU seen. It is the start, unless the capture began in mid-call.
	First, Last Mark
	MidCall     bool
	End         Mark
	Cause       Fact
	// Refused tells that the call was released before it was set up.
	Refused     bool
	Preempted   bool
	PreemptedBy Fact
	Attribution Attribution
	// Warning is the first IMPENDING-PRE-EMPTION, and Announced the time that it gave.
	Warning   Mark
	Announced Fact
	// HungUp tells that a user asked for the release.
	HungUp bool

	// Attempts counts the caller's U-SETUPs that led here.
	Attempts int
	Legs     []Leg
	// Channels has the timeslots that it was given, in order.
	Channels []Channel
	// Events is in order. Beyond MaxEvents only the first of a kind is kept, and Dropped counts the rest.
	Events  []Event
	Dropped int
	// Holdouts are the lower calls that did not make way for this one.
	Holdouts []Holdout
	// Tags are the bits that Tracker.Tag gave the call's PDUs.
	Tags uint64

	kinds   uint64 // a bit for each kind of event
	service service
	setup   setup
	floor   floor
	ending  *ending
	// members are users seen talking or joining, the latest last.
	members          []uint32
	owner, temporary Fact
	hasGivenPriority bool          // Priority is the SwMI's, and not just the one requested
	lastOffer        Mark          // the latest D-SETUP
	offerInterval    time.Duration // the time between the last two D-SETUPs
	wasEmergency     bool          // it was an emergency call at an earlier priority
	channelsUnsure   bool          // it was paused, or may have been moved by a PDU that cannot be read
	watchingChannels bool          // it has connected, so that an idle timeslot counts against it
	caller           caller
	bookkeeping
}

// service is the kind of call that the set-up PDUs ask for. hook and duplex hold if any of them said so.
type service struct {
	hook, duplex bool
	slots        uint8
	timeOut      time.Duration
}

// setup is the state of the caller's own request.
type setup struct {
	first, latest Mark // U-SETUPs
	waiting       Mark // the latest sign that the caller is not yet served
	called        Fact // as requested, before any forwarding
	carrier       uint16
	toTalk        bool
	// maybeAnswered tells that an unreadable PDU, or one of another call, may have been the answer.
	maybeAnswered bool
	// silence is how long the downlink was heard after the waiting mark, with no PDU for the call.
	silence time.Duration
	// idle is the part of the time since the first attempt that is not the network's, because a user had hung up or rejected the call.
	idle time.Duration
}

// bookkeeping is the tracker's own part of a call. finish clears the pointers to other calls, except mergedInto and retry, so
// that reported calls can be freed.
type bookkeeping struct {
	serial        int // counts the calls from 1
	recency       *list.Element
	host          *Call   // the running group call that this one's caller joined
	joiners       []*Call // those that joined this one
	mergedInto    *Call   // the call that this one turned out to be part of
	retry         *Call   // the next attempt; nil after the first few, so that a chain of retries can be freed
	losses        []*loss // in which it is the victim or a candidate
	blockers      []blocker
	stored        int // its share of Tracker.stored
	hasTimer      bool
	inOutputQueue bool
	done          bool
}

// A Leg is an identifier in use on one cell for one address.
type Leg struct {
	ID      uint32
	Address Fact
	// Carrier is 0 where the capture does not say.
	Carrier uint16

	closed bool
	// restoring tells that the leg is a U-CALL RESTORE with no answer yet, so its identifier is that of the old cell.
	restoring bool
	// reused tells that another call has had the identifier on that cell since, so this one has probably ended unseen.
	reused bool
	last   Mark
}

// isRestoring tells whether the leg is a restoration by this user that has no answer yet.
func (l Leg) isRestoring(user Fact) bool { return l.restoring && l.Address == user }

// Final returns the call that c is, or is part of, and whether all is known of it.
func (c *Call) Final() (*Call, bool) {
	for c.mergedInto != nil {
		c = c.mergedInto
	}
	return c, c.done
}

// Retry returns the call of the caller's next attempt, or nil.
func (c *Call) Retry() *Call { return c.retry }

// Preemptive tells whether the call was requested, or set up, at a pre-emptive priority.
func (c *Call) Preemptive() bool { return c.Requested.AtLeast(FirstPreemptive) || c.preempts() }

// IsEmergency tells whether the call was asked for, or at any time given, priority 15.
// A request that joins a running group call is given that call's priority, and so counts by what it asked for.
func (c *Call) IsEmergency() bool {
	if c.Requested.Known && c.Has(Joined) {
		return c.Requested.Is(Emergency)
	}
	return c.wasEmergency || c.Priority.Is(Emergency)
}

// preempts tells whether the call's present priority is pre-emptive.
func (c *Call) preempts() bool { return c.Priority.AtLeast(FirstPreemptive) }

// PriorityGiven tells whether the SwMI has named Priority, or has connected the call without naming another.
func (c *Call) PriorityGiven() bool {
	return c.hasGivenPriority || c.Requested.Known && c.Has(Connected)
}

// RequestFrame returns the frame of the U-SETUP.
func (c *Call) RequestFrame() int { return c.setup.first.Frame }

// Users returns the parties, the members who were seen, and those who were taken out.
func (c *Call) Users() []uint32 {
	all := slices.Clone(c.members)
	add := func(ssi Fact) {
		if ssi.Known {
			all = append(all, ssi.Value)
		}
	}
	add(c.Calling)
	add(c.Called)
	for _, leg := range c.Legs {
		add(leg.Address)
	}
	for _, e := range c.Events {
		if !e.Kind.aboutAnother() {
			add(e.SSI)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// isGroup tells whether an address is that of a group call's group, or its temporary address.
func (c *Call) isGroup(address Fact) bool {
	return c.Group.Is(1) && (c.Called.same(address) || c.temporary.same(address))
}

// mayReachAll tells whether a PDU with this address may be for everyone in the call on its cell.
func (c *Call) mayReachAll(address Fact) bool { return c.isGroup(address) || !address.Known }

// callsOtherThan tells whether the call is known to be for another user or group than this address.
func (c *Call) callsOtherThan(address Fact) bool {
	return c.Called.differs(address) && !c.isGroup(address)
}

// isMember tells whether an address is that of one member of a running group call, other than its caller. In a call that began
// unseen, the caller counts too, since late entry may name any talker as the caller.
func (c *Call) isMember(address Fact) bool {
	if !c.Group.Is(1) || !c.Called.Known || !c.established() {
		return false
	}
	return address.Known && !c.isGroup(address) && (c.MidCall || !c.Calling.same(address))
}

// isMainParty tells whether an address is that of the caller, the called user or the called group, rather than of a member.
func (c *Call) isMainParty(address Fact) bool {
	if c.Group.Is(1) {
		return c.isGroup(address) || c.Calling.same(address)
	}
	return c.Calling.same(address) || c.Called.same(address) || slices.ContainsFunc(c.Legs, func(l Leg) bool { return !l.closed && l.Address.same(address) })
}

// involves tells whether an address is that of a party, or of a member who was seen to talk or to join.
func (c *Call) involves(address Fact) bool {
	return c.isMainParty(address) || slices.Contains(c.members, address.Value)
}

const maxMembers = 32

// addMember notes that a user is in the call. The member who was heard longest ago makes room.
func (c *Call) addMember(ssi Fact) {
	if !ssi.Known {
		return
	}
	c.dropMember(ssi)
	if len(c.members) == maxMembers {
		c.members = slices.Delete(c.members, 0, 1)
	}
	c.members = append(c.members, ssi.Value)
}

func (c *Call) dropMember(ssi Fact) {
	if i := slices.Index(c.members, ssi.Value); i >= 0 {
		c.members = slices.Delete(c.members, i, i+1)
	}
}

// live tells whether PDUs may still belong to the call, other than repeats of its release.
func (c *Call) live() bool {
	endedWithHost := c.host != nil && !c.host.live()
	return !c.done && (c.ending == nil || !c.ending.forAll) && !endedWithHost
}

// timedOut tells whether the call has been silent for longer than it may last.
func (c *Call) timedOut(now Mark) bool {
	return c.service.timeOut != 0 && now.Beyond(c.Last, c.service.timeOut)
}

// slotsNeeded returns how many timeslots the call may need on one cell.
func (c *Call) slotsNeeded() int {
	n := int(max(c.service.slots, 1))
	if c.service.duplex {
		return 2 * n
	}
	return n
}
