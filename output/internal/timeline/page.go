package timeline

import (
	"html/template"
	"slices"

	"ppcdump/dissect/calls"
)

// NoLink is the link of something that has none of its PDUs in the report.
const NoLink = -1

// sheetLanes is how many lanes fit on a printed page.
const sheetLanes = 24

// A Page says what to draw inside an HTML page, whose style sheet gives the colours.
type Page struct {
	// Lanes are the calls that get a lane, and Holders those that are shown on their timeslots.
	Lanes, Holders []*calls.Call
	Preemptions    []*calls.Preemption
	// Partial tells that the capture may have other calls than Holders.
	Partial bool
	// Link returns the number of the link to a call's PDUs, or NoLink.
	Link func(*calls.Call) int
}

// Pictures are one timeline for a desktop, for a phone and, if it is too tall for one page, in sheets for print.
type Pictures struct{ Wide, Narrow, Sheets template.HTML }

// Draw returns the pictures.
func (p Page) Draw() Pictures {
	t := picture{colours: pageColours, lanes: p.Lanes, holders: p.Holders, partial: p.Partial, preemptions: p.Preemptions, link: p.Link}
	t.layOut()
	page := Pictures{Wide: t.inPage(wide), Narrow: t.inPage(narrow)}
	if lanes, slots := t.lanes, t.slots; len(lanes)+len(slots) > sheetLanes {
		t.link, t.slots = func(*calls.Call) int { return NoLink }, nil
		for t.lanes = range slices.Chunk(lanes, sheetLanes) {
			page.Sheets += t.inPage(wide)
		}
		t.lanes = nil
		for t.slots = range slices.Chunk(slots, sheetLanes) {
			page.Sheets += t.inPage(wide)
		}
	}
	return page
}

func (t *picture) inPage(m geometry) template.HTML {
	t.geometry = m
	return template.HTML(t.draw(nil)) // draw escapes its texts
}
