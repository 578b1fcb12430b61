package calls

import (
	"testing"
	"time"
)

func TestCallKeepsAFewEventsWhenMemoryIsFull(t *testing.T) {
	tracker, c := &Tracker{stored: maxStored}, new(Call)
	for range fewEvents + 3 {
		tracker.addEvent(c, Event{Kind: Left})
	}
	if len(c.Events) != fewEvents || c.Dropped != 3 {
		t.Errorf("%d events, and %d dropped", len(c.Events), c.Dropped)
	}
}

func TestTimeLeft(t *testing.T) {
	at := func(second int) Mark {
		return Mark{Order: second, Clock: time.Duration(second) * time.Second, HasClock: true}
	}
	warning := func(at Mark, seconds Fact) Event { return Event{Kind: Warned, Value: seconds, At: at} }
	for _, c := range []struct {
		name   string
		events []Event
		want   Span
	}{
		{"it has time to run", []Event{warning(at(48), known(5))}, Span{3 * time.Second, true}},
		{"it has run out", []Event{warning(at(44), known(5))}, Span{-time.Second, true}},
		{"an old warning is forgotten", []Event{warning(at(10), known(5)), warning(at(48), known(5))}, Span{3 * time.Second, true}},
		{"it gives no time", []Event{warning(at(48), Fact{})}, Span{}},
		{"it comes later", []Event{warning(at(52), known(5))}, Span{}},
		{"it has no clock", []Event{warning(Mark{Order: 48, Clock: 48 * time.Second}, known(5))}, Span{}},
	} {
		if left, warned := (&Call{Events: c.events}).TimeLeft(at(50)); (Span{left, warned}) != c.want {
			t.Errorf("%s: got %v, %v", c.name, left, warned)
		}
	}
}
