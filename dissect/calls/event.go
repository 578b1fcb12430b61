package calls

import "slices"

// An Event is one thing that happened to a call.
type Event struct {
	Kind Kind
	// Likely tells that the event's tie to this call is inferred.
	Likely bool
	// Timeslot is the one that the call took from the call Other, or 0.
	Timeslot uint8
	Carrier  uint16

	SSI, Value, Other Fact
	At                Mark
}

// MaxEvents bounds the events of one call.
const MaxEvents = 96

// Has tells whether the call has an event of any of these kinds.
func (c *Call) Has(kinds ...Kind) bool {
	var mask uint64
	for _, k := range kinds {
		mask |= 1 << k
	}
	return c.kinds&mask != 0
}

// FirstEvent returns the first event of a kind. With none, its mark is not Seen.
func (c *Call) FirstEvent(kind Kind) Event {
	if c.Has(kind) {
		for i := range c.Events {
			if c.Events[i].Kind == kind {
				return c.Events[i]
			}
		}
	}
	return Event{}
}

// lastEvent returns the latest event of a kind, or nil.
func (c *Call) lastEvent(kind Kind) *Event {
	for i := len(c.Events) - 1; i >= 0; i-- {
		if c.Events[i].Kind == kind {
			return &c.Events[i]
		}
	}
	return nil
}

// firstOf returns the place of the first event of any of these kinds after a mark.
func (c *Call) firstOf(after Mark, kinds ...Kind) Mark {
	for i := range c.Events {
		if e := &c.Events[i]; e.At.Order > after.Order && slices.Contains(kinds, e.Kind) {
			return e.At
		}
	}
	return Mark{}
}

// removeEvents deletes the events that match.
func (c *Call) removeEvents(match func(Event) bool) {
	c.Events, c.kinds = slices.DeleteFunc(c.Events, match), 0
	for _, e := range c.Events {
		c.kinds |= 1 << e.Kind
	}
}

// While the calls in memory have more than maxStored events together, each keeps only fewEvents.
const (
	maxStored = 32 << 10
	fewEvents = 12
)

// addEvent inserts an event in the order of the capture. A call that is full takes only the first event of a kind.
func (t *Tracker) addEvent(c *Call, e Event) {
	full := len(c.Events) >= MaxEvents || len(c.Events) >= fewEvents && t.stored >= maxStored
	if full && c.Has(e.Kind) {
		c.Dropped++
		return
	}
	i := len(c.Events)
	for i > 0 && c.Events[i-1].At.Order > e.At.Order {
		i--
	}
	c.Events, c.kinds = slices.Insert(c.Events, i, e), c.kinds|1<<e.Kind
	c.stored++
	t.stored++
}

// addEventUnlessCopy adds an event, unless its PDU only repeats the latest one of that kind.
func (t *Tracker) addEventUnlessCopy(c *Call, e Event) {
	if last := c.lastEvent(e.Kind); last == nil || last.SSI != e.SSI || last.Value != e.Value || e.At.Beyond(last.At, copyTime) {
		t.addEvent(c, e)
	}
}

// addEventOnce adds an event that a call has only one of.
func (t *Tracker) addEventOnce(c *Call, e Event) {
	if !c.Has(e.Kind) {
		t.addEvent(c, e)
	}
}
