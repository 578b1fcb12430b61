package rules_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/internal/testkit/pdus"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

// A timedAlert has the seconds from the first block to the moment at which it was given.
type timedAlert struct {
	rules.Alert
	given float64
}

// playLive feeds a capture to an alerter at its own pace, by a clock that only pretends, and then stays quiet for a while.
// A datagram is dropped at each of the times in drops.
func playLive(t *testing.T, in io.Reader, config rules.AlertConfig, quiet time.Duration, drops ...time.Duration) (alerts []timedAlert) {
	const pulse = 100 * time.Millisecond
	var (
		alerter            *rules.Alerter
		start, now, pulsed time.Duration
		arrived            bool
	)
	waitUntil := func(until time.Duration) {
		for pulsed+pulse <= until {
			pulsed += pulse
			now = pulsed
			if slices.Contains(drops, now) {
				alerter.Dropped(1)
			}
			alerter.Pass(pulse, arrived)
			arrived = false
		}
		now = until
	}
	stream := testkit.New("", ie.Either).Catalog.NewStream(dissect.Options{SkipIdle: true}, func(r *dissect.Record) error {
		alerter.Add(r)
		return nil
	})
	alerter, err := rules.NewAlerter(config, &stream.Seen, func(a *rules.Alert) { alerts = append(alerts, timedAlert{*a, now.Seconds()}) })
	testkit.Must(t, err)
	reader := capture.Reader{OnBlock: func(b *capture.Block) error {
		if b.Frame == 1 {
			start = time.Duration(b.Time)
		}
		waitUntil(time.Duration(b.Time) - start)
		arrived = true
		defer alerter.Advance()
		return stream.Add(b)
	}}
	testkit.Must(t, reader.Read(in))
	waitUntil(now + quiet)
	alerter.Close()
	return alerts
}

// An alertCase wants its alerts in order, each as "SECONDS CODE words of the message". SECONDS is when the fact
// became known, and the alert is due within a second of that. A word with ! before it must not be in the message.
type alertCase struct {
	name, script string
	want         []string
}

func (c alertCase) run(t *testing.T, config rules.AlertConfig, quiet time.Duration, drops ...time.Duration) {
	t.Helper()
	got := playLive(t, testkit.New("", ie.Either).Script(t, onCarrier(c.script)), config, quiet, drops...)
	fits := func(a timedAlert, want string) bool {
		var fact float64
		var code string
		_, _ = fmt.Sscan(want, &fact, &code)
		words, unwanted, _ := strings.Cut(strings.Join(strings.Fields(want)[2:], " "), "!")
		return a.Code == code && a.given >= fact-0.001 && a.given < fact+1 && strings.Contains(a.Message, strings.TrimSpace(words)) &&
			(unwanted == "" || !strings.Contains(a.Message, unwanted))
	}
	if !slices.EqualFunc(got, c.want, fits) {
		t.Errorf("%s: want %q, got", c.name, c.want)
		for _, a := range got {
			t.Logf("%.1f %s %s", a.given, a.Code, a.Message)
		}
	}
}

func TestAlerts(t *testing.T) {
	const (
		asked   = "0 1 request 15 90\n"
		up      = asked + "0.1 1 connect 4 15 @2/9\n0.1 90 setup 4 15 1 @2/9\n"
		running = "0 90 setup 4 3 2 @2/9\n"
		heard   = "0 0 slot 1 2 20\n"
	)
	config := rules.AlertConfig{Ignore: []string{"feed-stopped", "feed-resumed"}}
	for _, c := range []alertCase{
		{"all goes well", up + "0.2 0 slot 2 9 5\n5 90 release 4 1", nil},
		{"an ordinary call is refused", "0 1 request 3 90\n0.2 1 release 0 5", nil},
		{"refused", asked + "0.2 1 release 0 5", []string{"0.2 emergency-failed from 1 to 90 was refused with cause 5"}},
		{"a copy of the refusal", asked + "0.2 1 release 0 5\n0.4 1 release 0 5", []string{"0.2 emergency-failed refused"}},
		{"a retry connects", asked + "0.2 1 release 0 5\n3 1 request 15 90\n3.2 90 setup 4 15 1\n3.3 1 connect 4 15",
			[]string{"0.2 emergency-failed refused", "3.3 emergency-recovered connected after 3.30 s, in attempt 2"}},
		{"a late retry is refused too", asked + "0.2 1 release 0 5\n20 1 request 15 90\n20.2 1 release 0 5",
			[]string{"0.2 emergency-failed refused", "20.2 emergency-failed in attempt 2"}},
		{"the caller hangs up", asked + "0.1 1 proceeding 4\n2 1 hangup 4", nil},
		{"no answer, on a live downlink", asked + heard, []string{"12 emergency-slow not seen to connect after 12. !downlink"}},
		{"no answer, on a dead feed", asked, []string{"12 emergency-slow The downlink has not been heard for 12."}},
		{"no answer, on a downlink with a hole", asked + "0 0 slot 1 2 2\n6 0 slot 1 2 14", []string{"12 emergency-slow not heard for part of that time"}},
		{"a hole before the request", "0 0 slot 1 2 2\n6 0 slot 1 2 20\n7 1 request 15 90", []string{"19 emergency-slow not seen to connect !downlink"}},
		{"no answer, on a downlink that stops again", asked + "0 0 slot 1 2 2\n6 0 slot 1 2 8", []string{"12 emergency-slow has not been heard for 4."}},
		{"nobody answers", "0 1 request 15 5 individual hook=1\n0.1 5 setup 4 15 1 individual hook=1\n0.3 1 alert 4\n30 1 release 4 13", []string{"30 emergency-failed It rang, and nobody answered."}},
		{"no answer in clear", asked + heard + "0.3 1 secret", []string{"12 emergency-slow could not be read"}},
		{"queued, and then served", asked + heard + "0.1 1 queued 4\n15 1 connect 4 15", []string{"12 emergency-slow queued", "15 emergency-recovered after 15.00 s"}},
		{"queued, and given up", asked + heard + "0.1 1 queued 4\n15 1 hangup 4", []string{"12 emergency-slow queued", "15 emergency-failed given up"}},
		{"served just past the limit", asked + "0.1 1 queued 4\n12.01 1 connect 4 15", []string{"12 emergency-slow 12.0 s", "12.01 emergency-recovered connected"}},
		{"ringing is a person's time", "0 1 request 15 5 individual hook=1\n0.1 5 setup 4 15 1 individual hook=1\n0.3 1 alert 4\n" + heard, nil},
		{"no channel", up + "0.2 0 slot 2 0 5", []string{"1.2 no-traffic-channel timeslot 2 of carrier 1"}},
		{"a late channel", up + "0.2 0 slot 2 0 3\n3.1 0 slot 2 9 5", []string{"1.2 no-traffic-channel timeslot 2", "3.5 emergency-recovered channel"}},
		{"a silent feed shows no channel", up, nil},
		{"the floor is refused, twice", running + "1 1 demand 4 3\n1.1 1 grant 4 1\n1.2 1 grant 4 1\n4 1 demand 4 3\n4.1 1 grant 4 1\n6 1 demand 4 3\n6.1 1 grant 4 0",
			[]string{"1.1 emergency-failed In call 4, 1 asked to talk", "4.1 emergency-failed refused the floor", "6.1 emergency-recovered after 5.1 s"}},
		{"the floor is late", running + heard + "1 1 demand 4 3\n1.1 1 grant 4 2\n16 1 grant 4 0", []string{"13 emergency-slow not seen to get the floor !downlink", "16 emergency-recovered after 15.0 s"}},
		{"the floor is given", running + "1 1 demand 4 3\n1.1 1 grant 4 0", nil},
		{"the call ends before the limit", running + "1 1 demand 4 3\n1.1 1 grant 4 2\n3 90 release 4 1", nil},
		{"pre-empted", running + "5 1 request 15 91\n5.1 90 release 4 9\n5.2 1 connect 5 15 @2/10\n5.2 91 setup 5 15 1 @2/10",
			[]string{"5.1 call-preempted Call 4 (priority 3) was pre-empted by call 5 (priority 15"}},
		{"pre-empted, for no call in sight", running + "5 90 release 4 9\n5.2 90 release 4 9", []string{"5 call-preempted is not yet known"}},
		{"one member is pre-empted", running + "5 7 release 4 9", []string{"5 call-preempted User 7 was taken out of call 4"}},
		{"the owner is pre-empted, and the group goes on", running + "5 2 release 4 9\n9 90 setup 4 3 7", []string{"5 call-preempted User 2 was taken out of call 4"}},
		{"the owner is pre-empted, and no more is seen", running + "5 2 release 4 9", []string{"5 call-preempted The call may end with that"}},
		{"the owner is pre-empted, and then the group", running + "5 2 release 4 9\n5.1 90 release 4 9", []string{"5 call-preempted Call 4 (priority 3) was pre-empted !may end"}},
		{"cause 9 as a refusal", "0 1 request 3 90\n0.1 1 proceeding 4\n0.2 1 release 4 9", nil},
		{"an alarm, and its relay", pdus.At(0, 1, pdus.Alarm) + pdus.At(0.3, 90, pdus.RelayedAlarm) + pdus.At(20, 1, pdus.Alarm),
			[]string{"0 emergency-alarm User 1 sent", "20 emergency-alarm User 1 sent"}},
		{"an emergency position", pdus.At(0, 2, pdus.Location(50, 10, 0)) + pdus.At(1, 1, pdus.Location(50, 10, 2)), []string{"1 emergency-alarm User 1 sent"}},
	} {
		c.run(t, config, 30*time.Second)
	}

	alertCase{"a drop during the wait", asked + heard, []string{"1 datagrams-dropped", "12 emergency-slow dropped datagrams in that time"}}.run(t, config, 0, time.Second)
	alertCase{"a drop before it", heard + "3 1 request 15 90", []string{"1 datagrams-dropped", "15 emergency-slow limit !dropped"}}.run(t, config, 0, time.Second)

	config.Policy = loadPolicy(t, "setup_limit: 2s")
	alertCase{"the policy's limit", asked + heard, []string{"2 emergency-slow the limit is 2s"}}.run(t, config, 0)
	alertCase{"the input ends at once", running + "5 90 release 4 9", []string{"5 call-preempted Call 4"}}.run(t, config, 0)
	config.Steps = true
	alertCase{"steps", running + "1 1 request 12 91\n1.2 91 setup 5 12 1\n1.3 1 connect 5 12\n9 91 release 5 1\n9.1 91 release 5 1\n10 90 release 4 1",
		[]string{"1 call-requested (priority 12) from 1 to 91", "1.3 call-connected after 0.30 s", "9 call-ended cause 1"}}.run(t, config, time.Second)
}

func TestAFeedIsSaidToStop(t *testing.T) {
	for _, c := range []alertCase{
		{"a steady feed", "0 0 slot 1 2 1\n10 0 slot 1 2 20", []string{"6 feed-stopped nothing about the network", "10 feed-resumed after 9 s", "25 feed-stopped for 5 s"}},
		{"one that is often silent", "0 0 idle\n10 0 idle\n30 0 idle\n50 0 idle", []string{"5 feed-stopped for 5 s", "10 feed-resumed again", "110 feed-stopped for 60 s"}},
	} {
		c.run(t, rules.AlertConfig{}, 100*time.Second)
	}
}

// Whatever becomes a warning about an emergency call must have been an alert, and no other incident draws such an alert.
func TestAlertsAgreeWithFindings(t *testing.T) {
	alerted := 0
	for _, s := range loadScenarios(t) {
		file := testkit.New("", ie.Either).Pack(t, s.records...).String()
		_, findings := analyse(t, strings.NewReader(file), s.policy)
		alerts := playLive(t, strings.NewReader(file), rules.AlertConfig{Policy: s.policy}, 0)
		has := func(codes ...string) bool {
			return slices.ContainsFunc(alerts, func(a timedAlert) bool { return slices.Contains(codes, a.Code) })
		}
		for _, f := range findings {
			// A call that is never answered has only waited, as far as an alert can know.
			if f.Severity > ie.Note && slices.Contains([]string{"emergency-failed", "emergency-slow", "no-traffic-channel"}, f.Code) {
				if alerted++; !has(f.Code) && !(strings.Contains(f.Message, "had no answer") && has("emergency-slow")) {
					t.Errorf("%s: no alert came before %+v", s.Name, f)
				}
			}
		}
		troubled := slices.ContainsFunc(findings, func(f rules.Finding) bool { return strings.HasPrefix(f.Code, "emergency-") })
		if has("emergency-failed", "emergency-slow") && !troubled {
			t.Errorf("%s: false alert among %+v", s.Name, alerts)
		}
	}
	if alerted < 5 {
		t.Errorf("only %d warnings were tried", alerted)
	}
}

// In a simulated network, every pre-emption and troubled emergency call draws an alert, and no alert says what is not so.
func TestAlertsInASimulation(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seeds/2; seed++ {
		n := simulate(seed, 1+int(seed%2), 10*time.Minute)
		alerts := playLive(t, testkit.New("", ie.Either).Pack(t, recordsOf(n.sent)...), rules.AlertConfig{}, time.Second)
		isAbout := func(a timedAlert, c *call) bool {
			at := time.Unix(0, int64(a.At.Clock)).Sub(epoch)
			if a.Code == "call-preempted" {
				return c.preemptedBy != nil && (at-c.ended).Abs() <= time.Second && slices.Contains(c.names, int(a.Call.Value))
			}
			return c.priority == 15 && int(a.User.Value) == c.caller.ssi && at >= c.asked
		}
		for _, c := range n.calls {
			told := func(codes ...string) bool {
				return slices.ContainsFunc(alerts, func(a timedAlert) bool { return slices.Contains(codes, a.Code) && isAbout(a, c) })
			}
			refused, late := c.failed && c.names == nil, c.served-c.asked > 12*time.Second
			if c.preemptedBy != nil && !told("call-preempted") || c.priority == 15 && (refused || late) && !told("emergency-failed", "emergency-slow") {
				t.Errorf("seed %d: no alert for call %v of %d, asked for at %v", seed, c.names, c.caller.ssi, c.asked)
			}
		}
		for _, a := range alerts {
			deserved := func(c *call) bool {
				if a.Code != "call-preempted" {
					return a.Code == "emergency-recovered" || isAbout(a, c) && c.troubled()
				}
				var by int
				_, named, firm := strings.Cut(a.Message, "was pre-empted by call ")
				_, _ = fmt.Sscan(named, &by)
				return isAbout(a, c) && (!firm || slices.Contains(c.preemptedBy.names, by))
			}
			// The simulator keeps no list of the members that it takes out of calls.
			if !strings.HasPrefix(a.Code, "feed-") && !strings.Contains(a.Message, "taken out of") && !slices.ContainsFunc(n.calls, deserved) {
				t.Errorf("seed %d: false alert at %.1f: %s", seed, a.given, a.Message)
			}
		}
	}
}
