package rules_test

import (
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// Each case wants the channels of its first call as "TIMESLOT/MARKER FROM-UNTIL", in frames. 0 is for one that is never left.
func TestAllocations(t *testing.T) {
	const (
		given  = "0 90 setup 4 3 1 @2/9; "
		duplex = "0 1 request 3 5 individual duplex=1; 0.1 5 setup 4 3 1 individual @3/10; 0.2 1 connect 4 @2/9; "
	)
	for _, c := range []trackingCase{
		{"it is repeated", given + "5 90 setup 4 3 1 @2/9", "2/9 1-0"},
		{"without its marker", given + "5 90 talk 4 @2/0", "2/9 1-0"},
		{"with another", given + "5 90 talk 4 @2/10", "2/9 1-2, 2/10 2-0"},
		{"a PDU with no allocation changes nothing", given + "5 90 talk 4", "2/9 1-0"},
		{"the call moves twice", given + "5 90 talk 4 @3/9; 6 90 talk 4 @4/9", "2/9 1-2, 3/9 2-3, 4/9 3-0"},
		{"a member is told of the move", given + "5 7 talk 4 @3/9", "2/9 1-2, 3/9 2-0"},
		{"another cell has its own", given + "1 90 setup 9 3 1 @3/7 #2", "2/9 1-0, 3/7 2-0"},
		{"one party of a duplex call moves", duplex + "5 1 info 4 @4/9", "3/10 2-0, 2/9 3-4, 4/9 4-0"},
		{"one party's timeslot goes to another call", duplex + "5 91 setup 5 3 2 @2/11", "3/10 2-0, 2/9 3-4"},
		{"it comes back with another marker", given + "5 91 setup 5 3 2 @2/10; 5.5 90 talk 4 @2/11", "2/9 1-2, 2/11 3-0"},
		{"or too late for a repeat", given + "5 91 setup 5 3 2 @2/10; 9 90 talk 4 @2/9", "2/9 1-2, 2/9 3-0"},
		{"it is given up, and given again", given + "5 90 talk 4 @0/0; 5.5 90 talk 4 @2/9; 9 91 setup 5 3 2 @2/10", "2/9 1-2, 2/9 3-4"},
		{"a joiner only shares it", given + "5 2 request 3 90; 5.1 2 proceeding 4 @2/9", "2/9 1-0"},
		{"the call outlasts its caller", given + "5 1 release 4 14; 9 90 talk 4", "2/9 1-0"},
		{"but has lost its timeslot", given + "5 1 release 4 14; 6 91 setup 5 3 2 @2/10; 9 90 talk 4", "2/9 1-2"},
	} {
		var got []string
		for _, ch := range track(t, c.script)[0].Channels {
			got = append(got, fmt.Sprintf("%d/%d %d-%d", ch.Timeslot, ch.UsageMarker, ch.From.Frame, ch.Until.Frame))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %q, want %s", c.name, got, c.want)
		}
	}
}

func track(t *testing.T, script string) (all []*calls.Call) {
	kit := testkit.New("", ie.Either)
	tracker := calls.NewTracker(nil, calls.Events{Call: func(c *calls.Call) { all = append(all, c) }})
	kit.Each(t, kit.Script(t, onCarrier(strings.ReplaceAll(script, "; ", "\n"))), tracker.Add)
	tracker.Close()
	return all
}

func TestChannelsAreListedOnce(t *testing.T) {
	c := track(t, "0 90 setup 4 3 1 @2/9; 1 90 talk 4 @3/9; 2 90 talk 4 @2/9; 3 90 talk 4 @2/10")[0]
	if got := c.DistinctChannels(); len(got) != 3 {
		t.Errorf("got %+v", got)
	}
}
