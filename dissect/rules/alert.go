package rules

import (
	"fmt"
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/filter"
	ie "ppcdump/ieformat"
)

// The codes that only alerts have. Any other alert has the code of the finding that it may become.
var (
	emergencyAlarm = code("emergency-alarm", ie.Note, "392-2 14.8.34",
		"An alert of a live run: a user has sent the emergency status, or a position report whose reason is an emergency.")
	emergencyRecovered = code("emergency-recovered", ie.Note, "",
		"An alert of a live run: after an earlier alert, the call or its retry has connected, the user has the floor, or the channel is in use.")
	callPreempted = code("call-preempted", ie.Note, "10-16 4.2.2.2.1",
		"An alert of a live run: a call has been pre-empted, or a user has been taken out of one. Later PDUs may show another call to be the cause.")
	callRequested = code("call-requested", ie.Note, "", "A line of a live run of calls: a call has been requested at priority 12 to 15.")
	callConnected = code("call-connected", ie.Note, "", "A line of a live run of calls: a call at priority 12 to 15 has connected, or is seen running.")
	callEnded     = code("call-ended", ie.Note, "", "A line of a live run of calls: a call at priority 12 to 15 has ended.")

	alertCodes = []*ie.Code{emergencyAlarm, emergencyRecovered, callPreempted, callRequested, callConnected, callEnded, feedStopped, feedResumed, datagramsDropped}
)

const (
	// settleFor is how long an alert waits for the PDUs that go out together with the one that it is about.
	settleFor = 500 * time.Millisecond
	// lookEvery is how often, by the capture's clock, the calls that no PDU has touched are looked at.
	lookEvery = 100 * time.Millisecond
)

// An Alert tells of something as it happens. It is provisional, and never counts towards a verdict.
type Alert struct {
	Finding
	// At is when it happened. Its Frame is the finding's.
	At calls.Mark
	// Call is the identifier of the call that it is about, and User the caller, or whoever else it is about.
	Call, User calls.Fact
}

// AlertConfig is what the user asks of an Alerter.
type AlertConfig struct {
	Policy *calls.Policy
	Ignore []string
	// Select keeps the alerts about calls that match all of these filters, on what is known by then.
	Select []*filter.Filter
	// Steps adds the requests, connections and ends of pre-emptive calls.
	Steps bool
}

// An Alerter takes the records of a live feed. It follows calls with a tracker of its own, so it cannot change a finding.
type Alerter struct {
	config    AlertConfig
	seen      *dissect.Seen
	report    func(*Alert)
	tracker   *calls.Tracker
	tagger    filter.Tagger
	selection *filter.Selection
	feed      feed

	// now is the place of the latest record, with the clock run on.
	now, looked calls.Mark
	// sinceSignalling is the real time since the latest signalling PDU, which stands in where there is no clock.
	sinceSignalling time.Duration
	closing         bool

	watched []*watchedCall // oldest first
	byCall  map[*calls.Call]*watchedCall
	// preempted is the Order up to which pre-emptions have been told.
	preempted int
}

// NewAlerter returns an alerter. seen is that of the stream which gives the records.
func NewAlerter(config AlertConfig, seen *dissect.Seen, report func(*Alert)) (a *Alerter, err error) {
	a = &Alerter{config: config, seen: seen, report: report, byCall: map[*calls.Call]*watchedCall{}}
	a.tracker = calls.NewTracker(config.Policy, calls.Events{FloorWait: a.floorWaitOver})
	a.tracker.Listen(seen)
	a.selection, err = a.tagger.Select(config.Select...)
	return a, err
}

// Add takes the next record.
func (a *Alerter) Add(r *dissect.Record) {
	next := calls.MarkOf(r, a.now.Order)
	if calls.Restarts(next, a.tracker.Now()) {
		a.Close() // the tracker is about to forget its calls
	}
	// What fell due before this record is told first.
	if a.now = next; !a.now.Within(lookEvery, a.looked) {
		a.lookAtAll()
	}
	tags := a.tagger.Tags(r)
	a.tracker.Add(r)
	a.tracker.Tag(tags)
	a.now = a.tracker.Now()
	if r.Signalling() {
		a.sinceSignalling = 0
		a.alarm(tags)
	}
	for _, c := range a.tracker.Touched() {
		a.touched(c, r)
	}
}

// Advance follows the capture's clock through the blocks that give no record. It comes after each block.
func (a *Alerter) Advance() {
	if a.seen.HasClock && a.now.HasClock && a.seen.Clock > a.looked.Clock+lookEvery {
		a.now.Clock = a.seen.Clock
		a.lookAtAll()
	}
}

// Pass lets some real time go by. arrived tells whether any input came in it. It is to be called several times a second.
func (a *Alerter) Pass(d time.Duration, arrived bool) {
	a.sinceSignalling += d
	a.runClock(d)
	a.watchFeed(d, arrived)
	a.lookAtAll()
}

// Close tells what was waiting for further PDUs.
func (a *Alerter) Close() {
	a.closing = true
	a.lookAtAll()
	a.closing = false
}

func (a *Alerter) lookAtAll() {
	a.looked = a.now
	var found []calls.Preemption
	found, a.preempted = a.tracker.Provisional(a.preempted, a.settled)
	for i := range found {
		a.preemption(&found[i])
	}
	a.watched = slices.DeleteFunc(a.watched, func(w *watchedCall) bool {
		if final, done := w.call.Final(); done || final != w.call {
			delete(a.byCall, w.call)
			return true
		}
		if !w.ended {
			a.look(w)
		}
		return false
	})
}

// settled tells whether the PDUs that go with the one at a mark have had time to come.
func (a *Alerter) settled(at calls.Mark) bool {
	return a.closing || a.now.Beyond(at, settleFor) || a.sinceSignalling > settleFor
}

// newAlert returns an alert about no call.
func newAlert(code *ie.Code, at calls.Mark, format string, args ...any) *Alert {
	alert := &Alert{Finding: finding(code, at.Frame, []int{}, fmt.Sprintf(format, args...)), At: at}
	if at.Frame > 0 {
		alert.Frames = []int{at.Frame}
	}
	return alert
}

func (alert *Alert) about(c *calls.Call, user calls.Fact) *Alert {
	alert.Call, alert.User = c.ID, user
	return alert
}

// emit reports an alert, if the user has chosen one of the calls that it involves, or it involves none.
func (a *Alerter) emit(alert *Alert, involved ...*calls.Call) {
	chosen := func(c *calls.Call) bool { return c != nil && a.selection.Has(c) }
	if !slices.Contains(a.config.Ignore, alert.Code) && (involved == nil || slices.ContainsFunc(involved, chosen)) {
		a.report(alert)
	}
}

func (a *Alerter) preemption(p *calls.Preemption) {
	if p.Outcome == calls.SetupRefused {
		return
	}
	text, user := capital(p.Victim.Ranked())+" was pre-empted", p.Victim.Calling
	link := " by "
	if p.Outcome == calls.MemberRemoved {
		text, user, link = fmt.Sprintf("User %s was taken out of %s", ssi(p.Party), p.Victim.Ranked()), p.Party, " for "
	}
	switch {
	case p.Preemptor != nil && p.Attribution == calls.Firm:
		text += link + p.Preemptor.Ranked()
	case p.Preemptor != nil:
		text += ", probably" + link + p.Preemptor.Ranked()
	default:
		text += ". So far the feed does not show for which call"
	}
	if p.Outcome == calls.MemberRemoved && p.Victim.End == p.At {
		text += ". The call may end with that, but no release of its group is seen"
	}
	a.emit(newAlert(callPreempted, p.At, "%s.", text).about(p.Victim, user), p.Victim, p.Preemptor)
}

func (a *Alerter) alarm(tags uint64) {
	user, network := a.tracker.Alarmed()
	if !user.Known {
		return
	}
	name := ssi(user)
	if network != nil {
		name += fmt.Sprintf(" of network %d/%d", network.MCC, network.MNC)
	}
	// To a filter, the alarm is a call of its sender with this one PDU.
	sender := &calls.Call{Calling: user, Tags: tags}
	a.emit(newAlert(emergencyAlarm, a.now, "User %s sent an emergency alarm.", name).about(sender, user), sender)
}
