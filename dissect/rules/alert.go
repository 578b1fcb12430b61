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

// These codes are used only by alerts. Every other alert has the code of the finding that it may become.
var (
	emergencyAlarm = newCode("emergency-alarm", ie.Note, "392-2 14.8.34",
		"An alert of a live run: a user has sent the emergency status, or a position report whose reason is an emergency.")
	emergencyRecovered = newCode("emergency-recovered", ie.Note, "",
		"An alert of a live run: after an earlier alert, the call or its retry has connected, the user has the floor, or the channel is in use.")
	callPreempted = newCode("call-preempted", ie.Note, "10-16 4.2.2.2.1",
		"An alert of a live run: a call has been pre-empted, or a user has been taken out of one. Later PDUs may show another call to be the cause.")
	callRequested = newCode("call-requested", ie.Note, "", "A line of a live run of calls: a call has been requested at priority 12 to 15.")
	callConnected = newCode("call-connected", ie.Note, "", "A line of a live run of calls: a call at priority 12 to 15 has connected, or is seen running.")
	callEnded     = newCode("call-ended", ie.Note, "", "A line of a live run of calls: a call at priority 12 to 15 has ended.")

	alertCodes = []*ie.Code{emergencyAlarm, emergencyRecovered, callPreempted, callRequested, callConnected, callEnded, feedStopped, feedResumed, datagramsDropped}
)

const (
	// settleTime is how long an alert is delayed, so that the PDUs which the SwMI sends together have all arrived.
	settleTime = 500 * time.Millisecond
	// pollInterval is how often, in capture time, the watched calls are checked even if they have had no new PDU.
	pollInterval = 100 * time.Millisecond
)

// An Alert reports an event as it happens. It is provisional, and never counts towards a verdict.
type Alert struct {
	Finding
	// At is the time of the event. At.Frame equals Finding.Frame.
	At calls.Mark
	// Call is the call identifier. User is the caller, or the other user whom the alert concerns.
	Call, User calls.Fact
}

// AlertConfig holds the user's options for an Alerter.
type AlertConfig struct {
	Policy *calls.Policy
	Ignore []string
	// Select keeps the alerts about calls that match all of these filters, going by the PDUs seen so far.
	Select []*filter.Filter
	// Steps adds the requests, connections and ends of pre-emptive calls.
	Steps bool
}

// An Alerter turns the records of a live feed into alerts. It has its own call tracker, so it cannot change a finding.
type Alerter struct {
	config    AlertConfig
	seen      *dissect.Seen
	report    func(*Alert)
	tracker   *calls.Tracker
	tagger    filter.Tagger
	selection *filter.Selection
	feed      feedState

	// now is the position of the latest record, with its clock advanced to the present. lastPoll is now as of the last checkAll.
	now, lastPoll calls.Mark
	// sinceSignalling is the wall time since the latest signalling PDU. It replaces the clock in a feed without time stamps.
	sinceSignalling time.Duration
	closing         bool

	watched []*watchedCall // oldest first
	byCall  map[*calls.Call]*watchedCall
	// reportedUpTo is the Order up to which pre-emptions have been reported.
	reportedUpTo int
}

// NewAlerter returns an Alerter. seen must belong to the stream that supplies the records.
func NewAlerter(config AlertConfig, seen *dissect.Seen, report func(*Alert)) (a *Alerter, err error) {
	a = &Alerter{config: config, seen: seen, report: report, byCall: map[*calls.Call]*watchedCall{}}
	a.tracker = calls.NewTracker(config.Policy, calls.Events{FloorWait: a.onFloorWaitEnd})
	a.tracker.Listen(seen)
	a.selection, err = a.tagger.Select(config.Select...)
	return a, err
}

// Add processes the next record.
func (a *Alerter) Add(r *dissect.Record) {
	next := calls.MarkOf(r, a.now.Order)
	if calls.Restarts(next, a.tracker.Now()) {
		a.Close() // the tracker is about to forget its calls
	}
	// Report the time-outs that expired before this record first, so that alerts stay in order.
	if a.now = next; !a.now.Within(pollInterval, a.lastPoll) {
		a.checkAll()
	}
	tags := a.tagger.Tags(r)
	a.tracker.Add(r)
	a.tracker.Tag(tags)
	a.now = a.tracker.Now()
	if r.Signalling() {
		a.sinceSignalling = 0
		a.reportAlarm(tags)
	}
	for _, c := range a.tracker.Touched() {
		a.onCallRecord(c, r)
	}
}

// Advance follows the capture's clock through blocks that yield no record. Call it after each block.
func (a *Alerter) Advance() {
	if a.seen.HasClock && a.now.HasClock && a.seen.Clock > a.lastPoll.Clock+pollInterval {
		a.now.Clock = a.seen.Clock
		a.checkAll()
	}
}

// Pass advances the wall time by d. arrived tells whether any input came in that time. Call it several times a second.
func (a *Alerter) Pass(d time.Duration, arrived bool) {
	a.sinceSignalling += d
	a.advanceClock(d)
	a.checkFeed(d, arrived)
	a.checkAll()
}

// Close reports the alerts that were being delayed for further PDUs.
func (a *Alerter) Close() {
	a.closing = true
	a.checkAll()
	a.closing = false
}

// checkAll reports new pre-emptions, checks every watched call, and stops watching the calls that are finished.
func (a *Alerter) checkAll() {
	a.lastPoll = a.now
	var found []calls.Preemption
	found, a.reportedUpTo = a.tracker.Provisional(a.reportedUpTo, a.settled)
	for i := range found {
		a.reportPreemption(&found[i])
	}
	a.watched = slices.DeleteFunc(a.watched, func(w *watchedCall) bool {
		if final, done := w.call.Final(); done || final != w.call {
			delete(a.byCall, w.call)
			return true
		}
		if !w.reportedEnd {
			a.checkCall(w)
		}
		return false
	})
}

// settled reports whether the PDUs sent together with the one at the given position have had time to arrive.
func (a *Alerter) settled(at calls.Mark) bool {
	return a.closing || a.now.Beyond(at, settleTime) || a.sinceSignalling > settleTime
}

// newAlert returns an alert that names no call or user yet.
func newAlert(code *ie.Code, at calls.Mark, format string, args ...any) *Alert {
	alert := &Alert{Finding: newFinding(code, at.Frame, []int{}, fmt.Sprintf(format, args...)), At: at}
	if at.Frame > 0 {
		alert.Frames = []int{at.Frame}
	}
	return alert
}

func (alert *Alert) withCall(c *calls.Call, user calls.Fact) *Alert {
	alert.Call, alert.User = c.ID, user
	return alert
}

// emit reports an alert unless its code is ignored, or it involves calls and the filters select none of them.
func (a *Alerter) emit(alert *Alert, involved ...*calls.Call) {
	selected := func(c *calls.Call) bool { return c != nil && a.selection.Has(c) }
	if !slices.Contains(a.config.Ignore, alert.Code) && (involved == nil || slices.ContainsFunc(involved, selected)) {
		a.report(alert)
	}
}

func (a *Alerter) reportPreemption(p *calls.Preemption) {
	if p.Outcome == calls.SetupRefused {
		return
	}
	text, user := capitalize(p.Victim.Ranked())+" was pre-empted", p.Victim.Calling
	link := " by "
	if p.Outcome == calls.MemberRemoved {
		text, user, link = fmt.Sprintf("User %s was taken out of %s", ssiText(p.Party), p.Victim.Ranked()), p.Party, " for "
	}
	switch {
	case p.Preemptor != nil && p.Attribution == calls.Firm:
		text += link + p.Preemptor.Ranked()
	case p.Preemptor != nil:
		text += ", probably" + link + p.Preemptor.Ranked()
	default:
		text += ". The pre-empting call is not yet known"
	}
	if p.Outcome == calls.MemberRemoved && p.Victim.End == p.At {
		text += ". The call may end with that, but no release of its group is seen"
	}
	a.emit(newAlert(callPreempted, p.At, "%s.", text).withCall(p.Victim, user), p.Victim, p.Preemptor)
}

func (a *Alerter) reportAlarm(tags uint64) {
	user, network := a.tracker.Alarmed()
	if !user.Known {
		return
	}
	name := ssiText(user)
	if network != nil {
		name += fmt.Sprintf(" of network %d/%d", network.MCC, network.MNC)
	}
	// Filters match calls, so present the alarm as a call from its sender that has only this PDU.
	sender := &calls.Call{Calling: user, Tags: tags}
	a.emit(newAlert(emergencyAlarm, a.now, "User %s sent an emergency alarm.", name).withCall(sender, user), sender)
}
