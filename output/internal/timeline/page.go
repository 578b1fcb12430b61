package timeline

import (
	"html/template"
	"slices"

	"ppcdump/dissect/calls"
)

// NoLink is the link index of a call or finding that has none of its PDUs in the report.
const NoLink = -1

// lanesPerSheet is how many lanes fit on a printed page.
const lanesPerSheet = 24

// A Page describes a timeline for the HTML report, whose style sheet supplies the colours.
type Page struct {
	// Lanes are the calls that get a lane of their own. SlotCalls are those shown on the timeslots' lanes.
	Lanes, SlotCalls []*calls.Call
	Preemptions      []*calls.Preemption
	// Partial is set if the capture may have calls that are not in SlotCalls.
	Partial bool
	// Link returns the number of the link to a call's PDUs, or NoLink.
	Link func(*calls.Call) int
}

// Pictures has the same timeline three times: for a desktop, for a phone, and split into sheets for printing. Sheets is
// empty if the timeline fits on one.
type Pictures struct{ Wide, Narrow, Sheets template.HTML }

// Draw returns the pictures.
func (p Page) Draw() Pictures {
	pic := picture{colours: pageColours, lanes: p.Lanes, slotCalls: p.SlotCalls, partial: p.Partial, preemptions: p.Preemptions, link: p.Link}
	pic.layOut()
	page := Pictures{Wide: pic.drawForPage(desktopGeometry), Narrow: pic.drawForPage(phoneGeometry)}
	if lanes, slots := pic.lanes, pic.slots; len(lanes)+len(slots) > lanesPerSheet {
		pic.link, pic.slots = func(*calls.Call) int { return NoLink }, nil
		for pic.lanes = range slices.Chunk(lanes, lanesPerSheet) {
			page.Sheets += pic.drawForPage(desktopGeometry)
		}
		pic.lanes = nil
		for pic.slots = range slices.Chunk(slots, lanesPerSheet) {
			page.Sheets += pic.drawForPage(desktopGeometry)
		}
	}
	return page
}

func (pic *picture) drawForPage(g geometry) template.HTML {
	pic.geometry = g
	return template.HTML(pic.draw(nil)) // draw escapes its texts
}
