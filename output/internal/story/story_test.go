package story

import (
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
)

func preemptionAt(frame int) *calls.Preemption {
	victim := &calls.Call{ID: calls.Fact{Value: 4, Known: true}}
	return &calls.Preemption{Victim: victim, Outcome: calls.Unseen, At: calls.Mark{Frame: frame, Order: frame}}
}

func TestAnUnexplainedPreemptionBlamesNoCall(t *testing.T) {
	const want = " was pre-empted in frame 9, but the capture shows no pre-emptive call that accounts for it. No warning was seen."
	if got := OfPreemption(preemptionAt(9)); !strings.HasPrefix(got, "Call 4") || !strings.HasSuffix(got, want) {
		t.Error(got)
	}
}

func TestPagerGivesFullPagesInTheOrderOfTheCapture(t *testing.T) {
	var p Pager
	var pages [][]string
	for frame := PageSize + 1; frame > 0; frame-- {
		p.AddCall(&calls.Call{}) // an ordinary call has no story
		p.AddPreemption(preemptionAt(frame))
		if p.Full() {
			pages = append(pages, p.Take())
		}
	}
	if len(pages) != 1 || len(pages[0]) != PageSize || !strings.Contains(pages[0][0], "in frame 2,") {
		t.Fatalf("the pages are %.200q", fmt.Sprint(pages))
	}
	if rest := p.Take(); len(rest) != 1 || !strings.Contains(rest[0], "in frame 1,") {
		t.Errorf("the rest is %q", rest)
	}
}
