package attribution

import (
	"reflect"
	"testing"
	"time"

	"ppcdump/dissect/internal/mark"
)

// at returns the mark of a PDU that comes some milliseconds after the release.
func at(ms int) mark.Mark {
	return mark.Mark{Order: 100_000 + ms, Clock: time.Duration(100_000+ms) * time.Millisecond, HasClock: true}
}

// A fact is one thing that is known of a candidate.
type fact func(*Candidate)

func requested(ms int) fact {
	return func(c *Candidate) { c.First, c.Requested, c.Waiting, c.CallerHeard = at(ms), at(ms), at(ms), true }
}
func waiting(ms int) fact {
	return func(c *Candidate) { c.First, c.Waiting, c.CallerHeard = at(ms), at(ms), true }
}
func acknowledged(ms int) fact { return func(c *Candidate) { c.Acknowledged = []mark.Mark{at(ms)} } }
func running(ms int) fact      { return func(c *Candidate) { c.Running = at(ms) } }
func priority(p int) fact      { return func(c *Candidate) { c.Priority = p } }
func party(p Party) fact       { return func(c *Candidate) { c.Party = p } }
func took(c *Candidate)        { c.Timeslots = TookTimeslot }
func elsewhere(c *Candidate)   { c.Timeslots = OtherTimeslots }
func duplex(c *Candidate)      { c.Needs = 2 }
func unproved(c *Candidate)    { c.Priority, c.MayBeNamed = UnknownPriority, false }

func served(ms int) fact {
	return func(c *Candidate) {
		if c.Served = append(c.Served, at(ms)); !c.First.Seen() {
			c.First = at(ms)
		}
	}
}

// call returns a candidate of priority 14 that needs one timeslot.
func call(facts ...fact) Candidate {
	c := Candidate{Priority: 14, MayBeNamed: true, Needs: 1}
	for _, f := range facts {
		f(&c)
	}
	return c
}

// loss returns the release of a call of priority 12.
func loss(candidates ...Candidate) Loss {
	for i := range candidates {
		candidates[i].Call = i
	}
	return Loss{At: at(0), Priority: 12, FreesChannel: true, Candidates: candidates}
}

func (l Loss) warned(ms int) Loss    { l.Warned = at(ms); return l }
func (l Loss) nextFreed(ms int) Loss { l.NextFreed = at(ms); return l }
func (l Loss) ofUser() Loss          { l.FreesChannel = false; return l }
func (l Loss) untimed() Loss         { l.At.HasClock = false; return l }

func firm(i int, e Evidence) Verdict   { return Verdict{Named, []int{i}, e, true} }
func likely(i int, e Evidence) Verdict { return Verdict{Named, []int{i}, e, false} }

// The cases follow "Who pre-empted whom" in docs/calls.md.
func TestAttribute(t *testing.T) {
	var nobody Verdict
	early := requested(-1000)
	for _, c := range []struct {
		name string
		loss Loss
		want Verdict
	}{
		{"no call is in sight", loss(), nobody},
		{"requested afterwards", loss(call(requested(50), served(100), took)), nobody},
		{"it had its channel", loss(call(early, running(-500), served(100))), nobody},
		{"it may still need the user", loss(call(requested(50), party(PartyEarlier))), firm(0, SharedParty)},
		{"a user's leaving frees no channel", loss(call(early, served(100))).ofUser(), nobody},

		{"the timeslot at once", loss(call(early, served(100)), call(served(200), took)), firm(1, TimeslotAtOnce)},
		{"the timeslot soon", loss(call(early, served(100)), call(early, served(1500), took)), firm(1, TimeslotSoon)},
		{"the timeslot, with no wait", loss(call(served(1500), took)), likely(0, Appeared)},
		{"the same, though another was freed", loss(call(served(1500), took)).nextFreed(1000), likely(0, Appeared)},
		{"the timeslot too late", loss(call(early, served(2500), took)), likely(0, Waited)},
		{"another timeslot", loss(call(early, served(100), elsewhere)), likely(0, Appeared)},
		{"another timeslot, later", loss(call(early, served(1000), elsewhere)), nobody},
		{"another timeslot, just before", loss(call(early, served(-100), running(-100), elsewhere)), likely(0, Appeared)},
		{"another timeslot after a warning", loss(call(requested(-6000), served(100), elsewhere)).warned(-5000), firm(0, ServedAtOnce)},

		{"the answer comes first", loss(call(early, served(-200))), firm(0, ServedAtOnce)},
		{"too early", loss(call(early, served(-400))), nobody},
		{"the caller's side is not heard", loss(call(served(100))), likely(0, ServedAtOnce)},
		{"there is no clock", loss(call(early, served(1))).untimed(), likely(0, ServedAtOnce)},
		{"served soon", loss(call(early, served(1500))), firm(0, ServedSoon)},
		{"once another channel was free", loss(call(early, served(1500))).nextFreed(1000), nobody},
		{"acknowledged", loss(call(early, acknowledged(0))), likely(0, Acknowledged)},
		{"a duplex call may lack its second channel", loss(call(early, acknowledged(0), duplex)), firm(0, Acknowledged)},
		{"the same, with no request", loss(call(waiting(0), acknowledged(0), duplex)), likely(0, Acknowledged)},
		{"the same, of no higher priority", loss(call(early, acknowledged(0), priority(12))), nobody},
		{"it only waited", loss(call(early)), likely(0, Waited)},
		{"it began to wait too late", loss(call(waiting(2500))), nobody},
		{"nothing is known of it", loss(call()), nobody},

		{"a shared party at the same moment", loss(call(early, served(100)), call(served(100), party(PartyThen))), firm(1, PartyAtOnce)},
		{"or at another", loss(call(early, served(100)), call(served(1000), party(PartyThen))), firm(0, ServedAtOnce)},
		{"a user left for a group call", loss(call(party(LeftForGroup))), likely(0, Followed)},

		{"its priority is not known", loss(call(early, served(100), priority(UnknownPriority))), likely(0, ServedAtOnce)},
		{"nothing shows it to be pre-emptive", loss(call(served(100), unproved)), nobody},
		{"but the timeslot", loss(call(served(100), unproved, took)), likely(0, TimeslotAtOnce)},
		{"it keeps another from being named", loss(call(served(100), unproved), call(served(100))), Verdict{SeveralCandidates, []int{0, 1}, ServedAtOnce, false}},
		{"one is clearly nearer", loss(call(early, served(1900)), call(early, served(500))), likely(1, ServedSoon)},
		{"one was served before", loss(call(early, served(-900), served(100)), call(early, served(100))), likely(1, ServedAtOnce)},
		{"a low call alone", loss(call(early, served(100), priority(12))), firm(0, ServedAtOnce)},
		{"a low call, and one that waited", loss(call(early, served(100), priority(12)), call(early)), Verdict{SeveralCandidates, []int{0, 1}, ServedAtOnce, false}},
		{"a low call, and one that was served", loss(call(early, served(100), priority(12)), call(early, served(1500))), firm(1, ServedSoon)},

		{"answered at the warning", loss(call(requested(-6000), acknowledged(-5000)), call(requested(-6000))).warned(-5000), likely(0, Acknowledged)},
		{"requested after the warning", loss(call(requested(-6000)), call(requested(-4900), served(100))).warned(-5000), likely(0, Waited)},
		{"first seen after the warning", loss(call(requested(-6000)), call(served(100))).warned(-5000), likely(0, Waited)},
		{"with no warning, the first is not preferred", loss(call(func(c *Candidate) { c.Waiting = at(-1000) }), call(served(100))), likely(1, ServedAtOnce)},
	} {
		if got := Attribute(&c.loss, nil); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}

func TestCallNeedsOnlySoManyVictims(t *testing.T) {
	early := requested(-1000)
	for _, c := range []struct {
		name            string
		here, neighbour Candidate
		want            Outcome
	}{
		{"they fit equally", call(early, served(100)), call(early, served(100)), SeveralVictims},
		{"a duplex call needs both", call(early, served(100), duplex), call(early, served(100), duplex), Named},
		{"the other has the stronger evidence", call(early, served(100)), call(early, served(100), took), NoCandidate},
		{"or the weaker", call(early, served(100), took), call(early, served(100)), Named},
		{"the other is clearly nearer", call(early, served(1900)), call(early, served(500)), NoCandidate},
		{"or further", call(early, served(500)), call(early, served(1900)), Named},
		{"the other is not explained", call(early, served(100)), call(), Named},
		{"a user is needed besides a channel", call(party(PartyEarlier)), call(early, served(100), took), Named},
	} {
		here := loss(c.here)
		if got := Attribute(&here, []Loss{loss(c.neighbour)}); got.Outcome != c.want {
			t.Errorf("%s: got %+v, want outcome %d", c.name, got, c.want)
		}
	}
}
