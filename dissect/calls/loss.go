package calls

import (
	"slices"
	"time"
)

// An Outcome is what a release with cause 9 turned out to be.
type Outcome uint8

const (
	// Attributed has a Preemptor.
	Attributed Outcome = iota
	// Unseen has no pre-emptive call in sight.
	Unseen
	// SeveralCandidates has more than one.
	SeveralCandidates
	// SeveralVictims has one, which another pre-empted call fits as well.
	SeveralVictims
	// SetupRefused ended a call that was never set up.
	SetupRefused
	// MemberRemoved took one user out of a group call that goes on. It may have a Preemptor.
	MemberRemoved
)

// An Attribution is how sure it is which call pre-empted another.
type Attribution uint8

const (
	Unattributed Attribution = iota
	Likely
	Firm
)

func (a Attribution) String() string { return [...]string{"", "likely", "firm"}[a] }

// A Preemption is a release with cause 9, or a user whom USER-PRE-EMPTED names.
type Preemption struct {
	Outcome     Outcome
	At          Mark
	Victim      *Call
	Preemptor   *Call
	Attribution Attribution
	Candidates  []*Call
	// Priority is the victim's at that moment, and Given tells that the SwMI had said so.
	Priority Fact
	Given    bool
	// Carrier is where it happened. OneCell tells that the call went on in another cell.
	Carrier uint16
	OneCell bool
	// Party is the user whom both calls have, so that a user and not resources were pre-empted;
	// or the member who was removed. Owner tells that this member owned the call.
	Party Fact
	Owner bool
	// ByUser tells that a user asked for the release, and UplinkHeard that the capture would show it.
	ByUser, UplinkHeard bool
	// Addressed tells that the release went to a user, who may have left for another call.
	// Lossy tells that the capture is seen to lack PDUs.
	Addressed, Lossy bool
	// Followed tells that the user is taken to have left for a group call that had just begun.
	Followed bool
	// Accepted tells that Party answered the new call before the old one ended, or, where the uplink
	// does not show, may have. MayRefuse tells that the priority left them the choice.
	Accepted, MayRefuse bool
	// Early is how much of the announced time to pre-emption was still to run.
	Early time.Duration
	// Spared lists, where there is a policy, the other calls on the cell that the pre-emptor outranks.
	Spared []*Call
}

// Frames returns the frames that tell the story, in order.
func (p *Preemption) Frames() []int {
	frames := []int{p.At.Frame}
	if w := p.Victim.Warning; w.before(p.At) && p.Outcome != MemberRemoved {
		frames = append(frames, w.Frame)
	}
	for _, c := range p.Candidates {
		frames = append(frames, c.First.Frame)
	}
	slices.Sort(frames)
	return slices.Compact(frames)
}

// A lossKind is what a call gave up, perhaps for another.
type lossKind uint8

const (
	wholeCall  lossKind = iota // released with cause 9
	oneCell                    // the same, in one of its cells
	oneUser                    // a member
	warnedCall                 // released with another cause, after a warning
	pausedCall
	noLoss // taken back
)

// A loss is held open for SetupTimeOut: the call may turn out to go on, and the call that
// caused it may not have shown itself, or its priority, yet.
type loss struct {
	Preemption
	kind   lossKind
	places []place
	rivals []*Call
	// twinned tells that a call which may be the same one was pre-empted at that moment.
	twinned          bool
	crowded, settled bool
}

// A place is a cell in which a loss freed a channel. Any one of a call's cells may have needed it.
type place struct {
	carrier uint16
	// next is where the cell next had a channel to give.
	next   Mark
	others []*Call // that were running there
}

// reach adds the cell of a PDU to a loss.
func (t *Tracker) reach(l *loss, m *message) {
	if len(l.places) == maxLegs || t.placeOn(l, m.carrier) != nil {
		return
	}
	p := place{carrier: m.carrier}
	if l.kind != oneUser {
		t.freed(m, l.Victim)
	}
	if t.policy != nil && l.kind == wholeCall {
		p.others = t.nearby(func(o *Call) bool { return o != l.Victim && t.holdsChannel(o, m.carrier) })
	}
	l.places = append(l.places, p)
}

func (t *Tracker) placeOn(l *loss, carrier uint16) *place {
	for i := range l.places {
		if t.cells.same(l.places[i].carrier, carrier) {
			return &l.places[i]
		}
	}
	return nil
}

// lose notes what a PDU takes from c, who may have caused it, and who else could have gone.
func (t *Tracker) lose(c *Call, kind lossKind, m *message) *loss {
	l := &loss{kind: kind}
	l.Preemption = Preemption{At: m.at, Victim: c, Priority: c.Priority, Given: c.PriorityGiven(), Carrier: m.carrier, ByUser: m.step == hangUp}
	l.Owner, l.Addressed = c.owner.same(m.address), m.address.Known && !c.isGroup(m.address)
	l.crowded = t.crowded.Seen() && !m.at.beyond(t.crowded, SetupTimeOut)
	t.reach(l, m)
	if kind == wholeCall {
		// The talker of a group call gets a release of their own, just before the group's.
		for _, other := range c.losses {
			if other.kind == oneUser && !m.at.beyond(other.At, lookAhead) && c.isGroup(m.address) {
				t.void(other)
			}
		}
	}
	for _, other := range t.latestLosses() {
		if kind == wholeCall && other.kind == wholeCall && other.At.within(copyTime/2, m.at) && c.mayBe(other.Victim) {
			l.twinned, other.twinned = true, true
		}
	}
	for _, rival := range t.contenders {
		l.suspect(rival)
	}
	c.losses = append(slices.DeleteFunc(c.losses, func(l *loss) bool { return l.settled }), l)
	t.losses = append(t.losses, l)
	if len(t.losses) > maxLosses {
		t.settleOldest()
	}
	return l
}

func (t *Tracker) latestLosses() []*loss { return t.losses[max(len(t.losses)-maxNearby, 0):] }

// mayBe tells whether two calls could be one, of which the capture has missed what ties them together.
func (c *Call) mayBe(o *Call) bool {
	return c != o && !c.Group.differs(o.Group) && !c.Called.differs(o.Called) && (c.Group.Is(1) || !c.Calling.differs(o.Calling))
}

// takeUser notes that a user is out of a group call, once, though a release and USER-PRE-EMPTED may both say so.
func (t *Tracker) takeUser(c *Call, user Fact, m *message) {
	for _, l := range c.losses {
		if (l.Party == user || c.ending != nil && c.ending.loss == l && c.ending.address == user) && !m.at.beyond(l.At, settleTime) {
			return
		}
	}
	l := t.lose(c, oneUser, m)
	l.Party, l.Owner, l.Addressed = user, c.owner.same(user), true
	c.dropMember(user)
}

// freed notes that a cell has c's channel to give.
func (t *Tracker) freed(m *message, c *Call) {
	for _, l := range slices.Backward(t.latestLosses()) {
		if p := t.placeOn(l, m.carrier); p != nil && !p.next.Seen() && l.Victim != c {
			p.next = m.at
		}
	}
}

func (t *Tracker) void(l *loss) {
	if l != nil {
		l.kind = noLoss
	}
}

// contend enters a call among those that may pre-empt another, or may just have.
func (t *Tracker) contend(c *Call) {
	if !c.contends(t.now) {
		return
	}
	if !slices.Contains(t.contenders, c) {
		if len(t.contenders) == maxNearby {
			t.contenders = slices.DeleteFunc(t.contenders, func(o *Call) bool { return !o.contends(t.now) })
		}
		if len(t.contenders) == maxNearby {
			if t.contenders[0].preempts() {
				t.crowded = t.now
			}
			t.contenders = slices.Delete(t.contenders, 0, 1)
		}
		t.contenders = append(t.contenders, c)
	}
	for _, l := range slices.Backward(t.latestLosses()) {
		if t.now.beyond(l.At, lookAhead) {
			break
		}
		l.suspect(c)
	}
}

// takeOver is how long after a call's D-SETUP its called user may leave another call for it:
// the longest time to pre-emption, and as much again to answer.
const takeOver = 20 * time.Second

func (c *Call) contends(now Mark) bool {
	if !c.live() || c.given && !c.preempts() {
		return false
	}
	if !c.connected() {
		return !now.beyond(c.Last, SetupTimeOut)
	}
	for i := range c.Events {
		switch e := &c.Events[i]; e.Kind {
		case Offered, Connected, RestoreRequested, Restored:
			if !now.beyond(e.At, takeOver) {
				return true
			}
		}
	}
	return c.Has(Restored) && c.Has(Queued) && !c.Has(Dequeued) && !now.beyond(c.Last, SetupTimeOut)
}

func (l *loss) suspect(c *Call) {
	if l.settled || c == l.Victim || !c.contends(l.At) || slices.Contains(l.rivals, c) {
		return
	}
	c.losses = slices.DeleteFunc(c.losses, func(l *loss) bool { return l.settled && l.Preemptor != c })
	if len(l.rivals) == maxNearby || len(c.losses) >= maxNearby {
		l.crowded = true
		return
	}
	l.rivals, c.losses = append(l.rivals, c), append(c.losses, l)
}

func (t *Tracker) settleOldest() {
	l := t.losses[0]
	t.losses[0], t.losses = nil, t.losses[1:]
	t.settle(l)
}

// settle says who caused a loss, and tells both calls.
func (t *Tracker) settle(l *loss) {
	if l.settled {
		return
	}
	l.settled = true
	if l.kind == noLoss {
		return
	}
	t.attribute(l)
	victim, by := l.Victim, l.Preemptor
	var byID Fact
	if by != nil {
		byID = by.ID
		t.tellPreemptor(l)
	}
	event := Event{Likely: l.Attribution == Likely, Carrier: l.Carrier, Other: byID, At: l.At}
	switch {
	case l.kind == warnedCall || l.kind == pausedCall:
		return
	case l.kind == oneUser:
		l.Outcome, event.Kind, event.SSI = MemberRemoved, UserPreempted, l.Party
		l.Owner = l.Owner && victim.Last.beyond(l.At, lookAhead) && !(victim.End.Seen() && !victim.End.beyond(l.At, lookAhead))
		t.tell(victim, event)
	case l.Outcome != SetupRefused:
		if l.OneCell = l.kind == oneCell; l.OneCell {
			event.Kind, event.SSI = CellPreempted, victim.Called
			t.tell(victim, event)
		}
		victim.Preempted, victim.PreemptedBy, victim.Attribution = true, byID, l.Attribution
		l.Owner = false
	}
	t.describe(l)
	if t.events.Preemption != nil {
		report := l.Preemption
		t.events.Preemption(&report)
	}
}

func (t *Tracker) tellPreemptor(l *loss) {
	victim := l.Victim
	event := Event{Likely: l.Attribution == Likely, Carrier: l.Carrier, SSI: victim.Calling, Value: l.Priority, Other: victim.ID, At: l.At}
	if l.warning().Seen() {
		warned := event
		warned.Kind, warned.At = WarnedOther, victim.Warning
		t.tell(l.Preemptor, warned)
	}
	event.Kind = [...]Kind{wholeCall: PreemptedOther, oneCell: PreemptedOther, oneUser: TookUser, warnedCall: ClearedOther, pausedCall: PausedOther}[l.kind]
	if l.kind == oneUser {
		event.SSI = l.Party
	}
	t.tell(l.Preemptor, event)
}

// describe adds the facts that the rules judge a pre-emption by.
func (t *Tracker) describe(l *loss) {
	victim, by := l.Victim, l.Preemptor
	victim.Refused, victim.CRV = l.Outcome == SetupRefused, t.policy.crv(victim)
	l.UplinkHeard, l.Lossy = t.cells.uplinkHeard(l.Carrier, l.At), t.lossy
	if l.kind != oneUser {
		l.ByUser = l.ByUser || l.kind == wholeCall && victim.HungUp
		left, _ := victim.TimeLeft(l.At)
		l.Early = max(left, 0)
	}
	if by == nil {
		return
	}
	if by.Called.same(l.Party) && !by.Group.Is(1) {
		accepted := by.FirstEvent(Accepted).At
		// A call that connects with no U-CONNECT in the capture was accepted all the same.
		unseen := !accepted.Seen() && by.firstOf(Mark{}, Running, Connected).before(l.At)
		l.MayRefuse = by.Priority.Value < FirstForced
		l.Accepted = accepted.before(l.At) || unseen || l.MayRefuse && !accepted.Seen() && (!l.UplinkHeard || by.connected())
	}
	for _, c := range t.placeOn(l, l.Carrier).others {
		// The SwMI chose its victim when it gave the warning.
		newer := l.warning().before(c.firstOf(Mark{}, Connected, Running)) || l.warning().before(c.First)
		if c != by && !newer && c.PriorityGiven() && c.Priority.below(by.Priority) && t.ranOn(c, l.At, l.Carrier, true) {
			c.CRV = t.policy.crv(c)
			l.Spared = append(l.Spared, c)
		}
	}
}

// TimeLeft returns how much of the announced time to pre-emption was still to run at a mark.
// Of several warnings the first to run out counts. It is negative once the time has run.
func (c *Call) TimeLeft(at Mark) (left time.Duration, warned bool) {
	for _, e := range c.Events {
		elapsed, timed := at.Since(e.At)
		if e.Kind != Warned || !e.Value.Known || !timed || !e.At.before(at) || c.isMember(e.SSI) || elapsed > takeOver {
			continue
		}
		if remaining := time.Duration(e.Value.Value)*time.Second - elapsed; !warned || remaining < left {
			left, warned = remaining, true
		}
	}
	return left, warned
}
