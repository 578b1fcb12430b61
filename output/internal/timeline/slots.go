package timeline

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"time"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

// maxSlots is how many timeslots are drawn: four on each of sixteen carriers.
const maxSlots = 64

// A slotLane is a timeslot, with the calls that held it in turn.
type slotLane struct {
	carrier  uint16
	timeslot uint8
	holds    []hold
}

// A hold is one call's time on a timeslot.
type hold struct {
	call *calls.Call
	calls.Channel
}

func (h hold) joined() bool {
	return slices.ContainsFunc(h.call.Events, func(e calls.Event) bool { return e.Kind == calls.Joined })
}

// slotLanes returns the timeslots that were given out in the time that the picture shows.
func (t *picture) slotLanes() (lanes []slotLane) {
	var all []hold
	for _, c := range t.holders {
		for _, ch := range c.Channels {
			if h := (hold{c, ch}); t.position(h.From) < t.to && t.position(t.heldUntil(h)) >= t.from {
				all = append(all, h)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b hold) int {
		return cmp.Or(cmp.Compare(a.Carrier, b.Carrier), cmp.Compare(a.Timeslot, b.Timeslot), a.From.Order-b.From.Order)
	})
	for _, h := range all {
		if n := len(lanes); n == 0 || lanes[n-1].carrier != h.Carrier || lanes[n-1].timeslot != h.Timeslot || t.overlaps(h, &lanes[n-1]) {
			lanes = append(lanes, slotLane{carrier: h.Carrier, timeslot: h.Timeslot})
		}
		lanes[len(lanes)-1].add(h)
	}
	return lanes
}

// overlaps tells that a hold begins well before a lane's last one ends, as in files of the same time. It then needs a lane of its own.
func (t *picture) overlaps(h hold, l *slotLane) bool {
	early, timed := t.heldUntil(l.holds[len(l.holds)-1]).Since(h.From)
	return timed && early > time.Second && !h.joined()
}

// add takes the next hold. A request that joined a group call shares its host's timeslot, and has only what is left of it after the host.
func (l *slotLane) add(h hold) {
	if n := len(l.holds); n > 0 && h.joined() {
		host := l.holds[n-1]
		if host.call != h.call && host.call.Called == h.call.Called && !host.Until.Before(h.From) {
			if !host.Until.Seen() || h.Until.Seen() && !host.Until.Before(h.Until) || !h.Until.Seen() && !host.Until.Before(h.call.Last) {
				return
			}
			h.From = host.Until
		}
	}
	l.holds = append(l.holds, h)
}

// heldUntil returns the end of a hold or, where that was not heard, the last that was heard of its call.
func (t *picture) heldUntil(h hold) calls.Mark {
	if h.Until.Seen() {
		return h.Until
	}
	return t.end(h.call)
}

// timeslots draws a heading in the given row, and the lanes of the timeslots under it.
func (t *picture) timeslots(row int) {
	if len(t.slots) == 0 {
		return
	}
	y, heading := t.laneY(row), "Who held each traffic timeslot"
	if t.partial {
		heading += ", of the calls shown"
	}
	if len(t.slots) > maxSlots {
		heading += fmt.Sprintf(" (%d of %d)", maxSlots, len(t.slots))
	}
	t.printf("<rect y=\"%.1f\" width=\"%.0f\" height=\"%d\" fill=\"%s\"/>\n", y-laneHeight/2+4, t.svgWidth, laneHeight-4, t.background)
	t.printf("<path d=\"M0 %.1fH%.0f\" stroke=\"%s\"/>\n", y-laneHeight/2+4, t.svgWidth, t.gridLine)
	t.label(t.margin, y+9, `fill="`+t.grey+`"`, heading)
	for i, lane := range t.slots[:min(len(t.slots), maxSlots)] {
		t.slot(lane, t.laneY(row+1+i))
	}
}

func (t *picture) slot(lane slotLane, y float64) {
	carrier := ""
	if lane.carrier != 0 {
		carrier = fmt.Sprint("carrier ", lane.carrier)
	}
	t.laneLabels(y, fmt.Sprint("Timeslot ", lane.timeslot), carrier, carrier)
	t.printf("<path d=\"M%.0f %.1fH%.0f\" stroke=\"%s\" stroke-width=\"2\"/>\n", t.plotLeft, y, t.plotRight, t.gridLine)
	var marks []func() // drawn last, so that they lie over the bars
	for i, h := range lane.holds {
		left, next := t.xOf(h.From), t.plotRight
		if i+1 < len(lane.holds) {
			next = t.xOf(lane.holds[i+1].From)
		}
		right := max(min(t.xOf(t.heldUntil(h)), next-1), left+2)
		if !h.Until.Seen() {
			t.unseenBar(right, next, y, bandOf(h.call.Priority))
		}
		t.linked(h.call, "hold", func() { t.hold(h, left, right, y) })
		switch p := t.endedBy(h); {
		case p == nil:
		case p.Timeslot == h.Timeslot:
			marks = append(marks, func() { t.handOver(right, y) })
		default:
			marks = append(marks, func() { t.cross(right, y) })
		}
	}
	for _, draw := range marks {
		draw()
	}
}

// endedBy returns the pre-emption that ended a hold, or nil. The timeslot may go to the winner just before the victim's release.
func (t *picture) endedBy(h hold) *calls.Preemption {
	for _, p := range t.preemptions {
		if p.Victim != h.call || !endsCall(p) || !h.From.Before(p.At) || p.OneCell && p.Carrier != h.Carrier {
			continue
		}
		movedOn := func(ch calls.Channel) bool { return h.Until.Seen() && !ch.From.Before(h.Until) && ch.From.Before(p.At) }
		if !slices.ContainsFunc(h.call.Channels, movedOn) {
			return p
		}
	}
	return nil
}

func (t *picture) hold(h hold, left, right, y float64) {
	c, b, missing := h.call, bandOf(h.call.Priority), h.Use == calls.ChannelMissing
	title, priority, lack := fmt.Sprintf("%s was given timeslot %d in frame %d", c.Ranked(), h.Timeslot, h.From.Frame), "", ""
	if c.Priority.Known {
		priority = ", priority " + words.Fact(c.Priority)
	}
	if missing {
		lack = ", no channel"
		t.hatchedBar(left, right, y, barHeight, b, html.EscapeString(title+", but the cell did not keep it for that call"))
	} else {
		t.solidBar("held", left, right, y, b, html.EscapeString(title))
	}
	// The text keeps clear of a mark at either end.
	const clear = 11
	for _, text := range [...]string{c.Name() + priority + lack, c.Name() + lack, c.Name(), words.Fact(c.ID)} {
		if textWidth(text)+2*clear < right-left {
			t.barLabel(left+clear, y, b, missing, text)
			return
		}
	}
}
