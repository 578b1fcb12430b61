package timeline

// This file draws the timeline's bars and symbols. Callers must escape each title.

func (pic *picture) drawSolidBar(class string, from, to, y float64, b priorityBand, title string) {
	pic.printf("<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\"><title>%s</title></rect>\n",
		class, from, y-barHeight/2, to-from, barHeight, b.fill, title)
}

// drawPaleBar marks a time in which a call may have been running, although the capture does not show it.
func (pic *picture) drawPaleBar(from, to, y float64, b priorityBand) {
	pic.printf("<rect class=\"unseen\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\" opacity=\".25\"/>\n", from, y-barHeight/2, max(to-from, 0), barHeight, b.fill)
}

// drawHatchedBar marks a call that had no traffic channel. The stripes are one skewed dashed line, because an SVG
// pattern would need an ID that is unique in the whole page.
func (pic *picture) drawHatchedBar(from, to, y, height float64, b priorityBand, title string) {
	box := func(kind string) {
		pic.printf("<%s x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"", kind, from, y-height/2+.75, to-from, height-1.5)
	}
	box("svg")
	pic.printf("><rect width=\"100%%\" height=\"100%%\" fill=\"%s\"/><path d=\"M0 %.0fH%.0f\" transform=\"skewX(-45)\" stroke=\"%s\" stroke-width=\"%.0f\" stroke-dasharray=\"2 5\" opacity=\".6\"/></svg>\n",
		pic.background, height/2, to-from+height, b.fill, height)
	box(`rect class="no-channel"`)
	pic.printf(" fill=\"%s\" fill-opacity=\"0\" stroke=\"%s\" stroke-width=\"1.5\"><title>%s</title></rect>\n", pic.background, pic.errorColour, title)
}

// drawBarLabel writes text over a bar. On a hollow bar, the text gets an outline in the background colour.
func (pic *picture) drawBarLabel(x, y float64, b priorityBand, hollow bool, text string) {
	if hollow {
		pic.drawText(x, y+4, `stroke="`+pic.background+`" stroke-width="5" stroke-linejoin="round" paint-order="stroke"`, text)
	} else {
		pic.drawText(x, y+4, `fill="`+b.textColour+`"`, text)
	}
}

func (pic *picture) drawDashedBar(from, to, y, height float64, color, title string) {
	pic.printf("<rect class=\"waiting\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"3 2\"><title>%s</title></rect>\n",
		from, y-height/2+.75, max(to-from, 0), height-1.5, pic.background, color, title)
}

func (pic *picture) drawNoEntrySign(x, y float64) {
	pic.printf("<circle class=\"refused\" cx=\"%.1f\" cy=\"%.1f\" r=\"8\" fill=\"#c81e1e\" stroke=\"#fff\"/>\n", x, y)
	pic.printf("<path d=\"M%.1f %.1fh10\" stroke=\"#fff\" stroke-width=\"3\"/>\n", x-5, y)
}

func (pic *picture) drawDiamond(x, y float64) {
	pic.printf("<path class=\"priority-changed\" d=\"M%.1f %.1fl6 6l-6 6l-6-6z\" fill=\"%s\" stroke=\"%s\" stroke-width=\"1.5\"/>\n", x, y-6, pic.background, pic.foreground)
}

func (pic *picture) drawTriangle(x, y float64) {
	pic.printf("<path d=\"M%.1f %.1fl7 12h-14z\" fill=\"%s\" stroke=\"%s\"/>\n", x, y-7, warningColour, pic.foreground)
}

func (pic *picture) drawCross(x, y float64) {
	pic.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"8\" stroke=\"%s\"/>\n", x, y, pic.background)
	pic.printf("<path d=\"M%.1f %.1fl7 7m0-7l-7 7\" stroke=\"%s\" stroke-width=\"2\"/>\n", x-3.5, y-3.5, pic.background)
}

// drawArrowInDisc marks a timeslot that passed from a pre-empted call to its pre-emptor.
func (pic *picture) drawArrowInDisc(x, y float64) {
	pic.printf("<circle class=\"hand-over\" cx=\"%.1f\" cy=\"%.1f\" r=\"8\" stroke=\"%s\"/>\n", x, y, pic.background)
	pic.printf("<path d=\"M%.1f %.1fh8m-3.5 -4l4 4l-4 4\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.8\"/>\n", x-4.5, y, pic.background)
}
