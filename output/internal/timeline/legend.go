package timeline

import "slices"

// drawLegend draws the legend, and sets plotTop to just below it.
func (pic *picture) drawLegend() {
	const rowHeight, gap = 22, 36
	x, y := pic.margin, 50.0
	newRow := func() { x, y = pic.margin, y+rowHeight }
	addEntry := func(text string, draw func(x, y float64)) {
		if x+gap/2+textWidth(text) > pic.svgWidth {
			newRow()
		}
		draw(x+6, y)
		pic.drawText(x+18, y+4, `fill="`+pic.grey+`"`, text)
		x += gap + textWidth(text)
	}
	for _, b := range slices.Concat(priorityBands, []priorityBand{unknownBand}) {
		addEntry(b.label, func(x, y float64) {
			pic.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"12\" height=\"12\" rx=\"2\" fill=\"%s\"/>\n", x-6, y-6, b.fill)
		})
	}
	newRow()
	addEntry("waiting, ringing or paused", func(x, y float64) { pic.drawDashedBar(x-6, x+6, y, 12, pic.grey, "") })
	addEntry("warning", pic.drawTriangle)
	addEntry("pre-empted", pic.drawCross)
	addEntry("refused or not answered", pic.drawNoEntrySign)
	addEntry("priority changed", pic.drawDiamond)
	if pic.hasSlots {
		newRow()
		addEntry("timeslot taken by pre-emption", pic.drawArrowInDisc)
		addEntry("connected, but no traffic channel", func(x, y float64) { pic.drawHatchedBar(x-6, x+6, y, 12, unknownBand, "") })
	}
	pic.plotTop = y + rowHeight + 4
}
