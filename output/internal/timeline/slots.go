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
	carrier     uint16
	timeslot    uint8
	occupancies []occupancy
}

// An occupancy is one call's time on a timeslot.
type occupancy struct {
	call *calls.Call
	calls.Channel
}

func (o occupancy) joinedGroupCall() bool {
	return slices.ContainsFunc(o.call.Events, func(e calls.Event) bool { return e.Kind == calls.Joined })
}

// buildSlotLanes returns a lane for each timeslot that was allocated within the range of the axis.
func (pic *picture) buildSlotLanes() (lanes []slotLane) {
	var all []occupancy
	for _, c := range pic.slotCalls {
		for _, ch := range c.Channels {
			if o := (occupancy{c, ch}); pic.axisValue(o.From) < pic.axisEnd && pic.axisValue(pic.occupancyEnd(o)) >= pic.axisStart {
				all = append(all, o)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b occupancy) int {
		return cmp.Or(cmp.Compare(a.Carrier, b.Carrier), cmp.Compare(a.Timeslot, b.Timeslot), a.From.Order-b.From.Order)
	})
	for _, o := range all {
		if n := len(lanes); n == 0 || lanes[n-1].carrier != o.Carrier || lanes[n-1].timeslot != o.Timeslot || pic.overlaps(o, &lanes[n-1]) {
			lanes = append(lanes, slotLane{carrier: o.Carrier, timeslot: o.Timeslot})
		}
		lanes[len(lanes)-1].add(o)
	}
	return lanes
}

// overlaps reports whether o begins over a second before the lane's last occupancy ends, and so needs a new lane. This
// happens when several captures cover the same time.
func (pic *picture) overlaps(o occupancy, l *slotLane) bool {
	overlap, timed := pic.occupancyEnd(l.occupancies[len(l.occupancies)-1]).Since(o.From)
	return timed && overlap > time.Second && !o.joinedGroupCall()
}

// add appends an occupancy. A request that joined a running group call shares that call's timeslot, so only the part
// after that call's end is kept.
func (l *slotLane) add(o occupancy) {
	if n := len(l.occupancies); n > 0 && o.joinedGroupCall() {
		host := l.occupancies[n-1]
		if host.call != o.call && host.call.Called == o.call.Called && !host.Until.Before(o.From) {
			if !host.Until.Seen() || o.Until.Seen() && !host.Until.Before(o.Until) || !o.Until.Seen() && !host.Until.Before(o.call.Last) {
				return
			}
			o.From = host.Until
		}
	}
	l.occupancies = append(l.occupancies, o)
}

// occupancyEnd returns when the timeslot was released or, if the capture does not show that, the end of its call.
func (pic *picture) occupancyEnd(o occupancy) calls.Mark {
	if o.Until.Seen() {
		return o.Until
	}
	return pic.callEnd(o.call)
}

// drawTimeslots draws a heading in the given row, and the timeslots' lanes below it.
func (pic *picture) drawTimeslots(row int) {
	if len(pic.slots) == 0 {
		return
	}
	y, heading := pic.laneY(row), "Who held each traffic timeslot"
	if pic.partial {
		heading += ", of the calls shown"
	}
	if len(pic.slots) > maxSlots {
		heading += fmt.Sprintf(" (%d of %d)", maxSlots, len(pic.slots))
	}
	pic.printf("<rect y=\"%.1f\" width=\"%.0f\" height=\"%d\" fill=\"%s\"/>\n", y-laneHeight/2+4, pic.svgWidth, laneHeight-4, pic.background)
	pic.printf("<path d=\"M0 %.1fH%.0f\" stroke=\"%s\"/>\n", y-laneHeight/2+4, pic.svgWidth, pic.gridLine)
	pic.drawText(pic.margin, y+9, `fill="`+pic.grey+`"`, heading)
	for i, lane := range pic.slots[:min(len(pic.slots), maxSlots)] {
		pic.drawSlotLane(lane, pic.laneY(row+1+i))
	}
}

func (pic *picture) drawSlotLane(lane slotLane, y float64) {
	carrier := ""
	if lane.carrier != 0 {
		carrier = fmt.Sprint("carrier ", lane.carrier)
	}
	pic.drawLaneLabels(y, fmt.Sprint("Timeslot ", lane.timeslot), carrier, carrier)
	pic.printf("<path d=\"M%.0f %.1fH%.0f\" stroke=\"%s\" stroke-width=\"2\"/>\n", pic.plotLeft, y, pic.plotRight, pic.gridLine)
	var marks []func() // drawn last, so that they lie over the bars
	for i, o := range lane.occupancies {
		left, next := pic.xOf(o.From), pic.plotRight
		if i+1 < len(lane.occupancies) {
			next = pic.xOf(lane.occupancies[i+1].From)
		}
		right := max(min(pic.xOf(pic.occupancyEnd(o)), next-1), left+2)
		if !o.Until.Seen() {
			pic.drawPaleBar(right, next, y, bandOf(o.call.Priority))
		}
		pic.withLink(o.call, "hold", func() { pic.drawOccupancy(o, left, right, y) })
		switch p := pic.preemptionEnding(o); {
		case p == nil:
		case p.Timeslot == o.Timeslot:
			marks = append(marks, func() { pic.drawArrowInDisc(right, y) })
		default:
			marks = append(marks, func() { pic.drawCross(right, y) })
		}
	}
	for _, draw := range marks {
		draw()
	}
}

// preemptionEnding returns the pre-emption that ended an occupancy, or nil. It cannot simply compare times, because the
// pre-emptor may get the timeslot just before the victim is released.
func (pic *picture) preemptionEnding(o occupancy) *calls.Preemption {
	for _, p := range pic.preemptions {
		if p.Victim != o.call || !endsRunningCall(p) || !o.From.Before(p.At) || p.OneCell && p.Carrier != o.Carrier {
			continue
		}
		movedOn := func(ch calls.Channel) bool { return o.Until.Seen() && !ch.From.Before(o.Until) && ch.From.Before(p.At) }
		if !slices.ContainsFunc(o.call.Channels, movedOn) {
			return p
		}
	}
	return nil
}

func (pic *picture) drawOccupancy(o occupancy, left, right, y float64) {
	c, b, missing := o.call, bandOf(o.call.Priority), o.Use == calls.ChannelMissing
	title, priority, noChannel := fmt.Sprintf("%s was given timeslot %d in frame %d", c.Ranked(), o.Timeslot, o.From.Frame), "", ""
	if c.Priority.Known {
		priority = ", priority " + words.Fact(c.Priority)
	}
	if missing {
		noChannel = ", no channel"
		pic.drawHatchedBar(left, right, y, barHeight, b, html.EscapeString(title+", but the cell did not keep it for that call"))
	} else {
		pic.drawSolidBar("held", left, right, y, b, html.EscapeString(title))
	}
	// Leave room for a symbol at either end of the bar.
	const markWidth = 11
	for _, text := range [...]string{c.Name() + priority + noChannel, c.Name() + noChannel, c.Name(), words.Fact(c.ID)} {
		if textWidth(text)+2*markWidth < right-left {
			pic.drawBarLabel(left+markWidth, y, b, missing, text)
			return
		}
	}
}
