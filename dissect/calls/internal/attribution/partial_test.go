package attribution

import (
	"reflect"
	"testing"
)

// A capture that lacks some PDUs may hint at a cause which it does not show.
func TestPartialView(t *testing.T) {
	var (
		early       = requested(-1000)
		winner      = call(early, served(100), took)
		unexplained = func(c *Candidate) { waiting(-5000)(c); c.WaitUnexplained = true }
		inTwoCells  = func(l Loss) Loss { l.MayBeElsewhere = true; return l }
	)
	for _, c := range []struct {
		name string
		loss Loss
		want Verdict
	}{
		{"a call that waited for no visible reason is served first", loss(winner, call(unexplained, served(-100))), Verdict{SeveralCandidates, []int{0, 1}, TimeslotAtOnce, false}},
		{"it is served second", loss(winner, call(unexplained, served(200))), firm(0, TimeslotAtOnce)},
		{"it was served before", loss(winner, call(unexplained, served(-900), served(-100))), firm(0, TimeslotAtOnce)},
		{"it is still waiting", loss(winner, call(unexplained)), firm(0, TimeslotAtOnce)},
		{"it does not outrank the victim", loss(winner, call(unexplained, served(-100), priority(12))), firm(0, TimeslotAtOnce)},
		{"the other call needed the user", loss(call(early, served(100), party(PartyThen)), call(unexplained, served(-100))), firm(0, PartyAtOnce)},

		{"the victim may be in two cells, and a call only waited", inTwoCells(loss(call(early))), Verdict{}},
		{"a call began after the warning", inTwoCells(loss(call(early, served(100))).warned(-5000)), Verdict{}},
		{"a call is served at once", inTwoCells(loss(call(early, served(100)))), firm(0, ServedAtOnce)},

		{"a duplex call is not seen to be answered", loss(call(early, duplex)), likely(0, Waited)},
	} {
		if got := Attribute(&c.loss, nil); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}
