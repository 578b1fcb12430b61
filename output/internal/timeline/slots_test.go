package timeline

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"ppcdump/dissect/calls"
)

func atFrame(n int) calls.Mark { return calls.Mark{Frame: n, Order: n} }

// onSlot returns a group call that has timeslot 2 between two frames. If until is 0, its release was not captured.
func onSlot(id, group uint32, from, until int, joined bool) *calls.Call {
	c := &calls.Call{ID: calls.Fact{Value: id, Known: true}, Called: calls.Fact{Value: group, Known: true},
		First: atFrame(from), Last: atFrame(max(from+1, until)), End: atFrame(until)}
	c.Channels = []calls.Channel{{Carrier: 1, Timeslot: 2, From: atFrame(from), Until: atFrame(until)}}
	if joined {
		c.Events = []calls.Event{{Kind: calls.Joined, At: atFrame(from)}}
	}
	return c
}

func TestTimeslotOccupancy(t *testing.T) {
	for name, c := range map[string]struct {
		calls []*calls.Call
		want  string
	}{
		"in turn":                       {[]*calls.Call{onSlot(5, 91, 10, 20, false), onSlot(4, 90, 1, 10, false)}, "4:1-10 5:10-20"},
		"a joiner shares":               {[]*calls.Call{onSlot(4, 90, 1, 20, false), onSlot(5, 90, 5, 20, true)}, "4:1-20"},
		"and with no release":           {[]*calls.Call{onSlot(4, 90, 1, 0, false), onSlot(5, 90, 5, 0, true)}, "4:1-0"},
		"a joiner stays after its host": {[]*calls.Call{onSlot(4, 90, 1, 10, false), onSlot(5, 90, 5, 20, true)}, "4:1-10 5:10-20"},
		"a joiner of an unseen host":    {[]*calls.Call{onSlot(4, 91, 1, 0, false), onSlot(5, 90, 5, 20, true)}, "4:1-0 5:5-20"},
		"a joiner of the group's next":  {[]*calls.Call{onSlot(4, 90, 1, 3, false), onSlot(5, 90, 5, 20, true)}, "4:1-3 5:5-20"},
		"the next after a lost release": {[]*calls.Call{onSlot(4, 90, 1, 0, false), onSlot(5, 90, 5, 20, false)}, "4:1-0 5:5-20"},
	} {
		p := picture{lanes: c.calls, slotCalls: c.calls}
		p.layOut()
		var got []string
		for _, h := range p.slots[0].occupancies {
			got = append(got, fmt.Sprintf("%d:%d-%d", h.call.ID.Value, h.From.Frame, h.Until.Frame))
		}
		if text := strings.Join(got, " "); text != c.want || len(p.slots) != 1 {
			t.Errorf("%s: %s on %d lanes, want %s", name, text, len(p.slots), c.want)
		}
	}
}

func TestOverlappingCapturesGetSeparateLanes(t *testing.T) {
	all := []*calls.Call{onSlot(4, 90, 1, 2, false), onSlot(5, 91, 3, 4, false), onSlot(6, 92, 5, 6, false)}
	for i, seconds := range [][2]time.Duration{{10, 30}, {5, 20}, {20, 25}} {
		c, ch := all[i], &all[i].Channels[0]
		ch.From.Clock, ch.Until.Clock, ch.From.HasClock, ch.Until.HasClock = seconds[0]*time.Second, seconds[1]*time.Second, true, true
		c.First, c.End = ch.From, ch.Until
	}
	p := picture{lanes: all, slotCalls: all}
	if p.layOut(); len(p.slots) != 2 || len(p.slots[1].occupancies) != 2 || p.axisStart != 0 {
		t.Errorf("the axis starts at %v, and the lanes are %v", p.axisStart, p.slots)
	}
}

func TestATallTimelinePrintsInSheets(t *testing.T) {
	var all []*calls.Call
	for i := range lanesPerSheet + 1 {
		all = append(all, onSlot(uint32(i+1), 90, 2*i+1, 2*i+2, false))
	}
	sheets := string(Page{Lanes: all, SlotCalls: all, Link: func(*calls.Call) int { return NoLink }}.Draw().Sheets)
	for part, want := range map[string]int{`aria-label="Timeline"`: 3, `bold">Call `: len(all), `class="held"`: len(all)} {
		if got := strings.Count(sheets, part); got != want {
			t.Errorf("%s comes %d times, want %d", part, got, want)
		}
	}
}
