package timeline

// The shapes of the timeline. A title is escaped already.

func (t *picture) solidBar(class string, from, to, y float64, b band, title string) {
	t.printf("<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\"><title>%s</title></rect>\n",
		class, from, y-barHeight/2, to-from, barHeight, b.fill, title)
}

// unseenBar is a pale bar, for time in which a call may have been running unseen.
func (t *picture) unseenBar(from, to, y float64, b band) {
	t.printf("<rect class=\"unseen\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\" opacity=\".25\"/>\n", from, y-barHeight/2, max(to-from, 0), barHeight, b.fill)
}

// hatchedBar is a hatched bar. Its stripes are a slanted dashed line, as a pattern would need an identifier that is unique in the page.
func (t *picture) hatchedBar(from, to, y, height float64, b band, title string) {
	box := func(kind string) {
		t.printf("<%s x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"", kind, from, y-height/2+.75, to-from, height-1.5)
	}
	box("svg")
	t.printf("><rect width=\"100%%\" height=\"100%%\" fill=\"%s\"/><path d=\"M0 %.0fH%.0f\" transform=\"skewX(-45)\" stroke=\"%s\" stroke-width=\"%.0f\" stroke-dasharray=\"2 5\" opacity=\".6\"/></svg>\n",
		t.background, height/2, to-from+height, b.fill, height)
	box(`rect class="no-channel"`)
	t.printf(" fill=\"%s\" fill-opacity=\"0\" stroke=\"%s\" stroke-width=\"1.5\"><title>%s</title></rect>\n", t.background, t.errorColour, title)
}

// barLabel writes text over a bar, which is hollow or has the band's colour.
func (t *picture) barLabel(x, y float64, b band, hollow bool, text string) {
	if hollow {
		t.label(x, y+4, `stroke="`+t.background+`" stroke-width="5" stroke-linejoin="round" paint-order="stroke"`, text)
	} else {
		t.label(x, y+4, `fill="`+b.text+`"`, text)
	}
}

func (t *picture) dashedBar(from, to, y, height float64, color, title string) {
	t.printf("<rect class=\"waiting\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"3 2\"><title>%s</title></rect>\n",
		from, y-height/2+.75, max(to-from, 0), height-1.5, t.background, color, title)
}

func (t *picture) noEntrySign(x, y float64) {
	t.printf("<circle class=\"refused\" cx=\"%.1f\" cy=\"%.1f\" r=\"8\" fill=\"#c81e1e\" stroke=\"#fff\"/>\n", x, y)
	t.printf("<path d=\"M%.1f %.1fh10\" stroke=\"#fff\" stroke-width=\"3\"/>\n", x-5, y)
}

func (t *picture) diamond(x, y float64) {
	t.printf("<path class=\"priority-changed\" d=\"M%.1f %.1fl6 6l-6 6l-6-6z\" fill=\"%s\" stroke=\"%s\" stroke-width=\"1.5\"/>\n", x, y-6, t.background, t.foreground)
}

func (t *picture) triangle(x, y float64) {
	t.printf("<path d=\"M%.1f %.1fl7 12h-14z\" fill=\"%s\" stroke=\"%s\"/>\n", x, y-7, warningColour, t.foreground)
}

func (t *picture) cross(x, y float64) {
	t.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"8\" stroke=\"%s\"/>\n", x, y, t.background)
	t.printf("<path d=\"M%.1f %.1fl7 7m0-7l-7 7\" stroke=\"%s\" stroke-width=\"2\"/>\n", x-3.5, y-3.5, t.background)
}

// handOver is an arrow in a disc.
func (t *picture) handOver(x, y float64) {
	t.printf("<circle class=\"hand-over\" cx=\"%.1f\" cy=\"%.1f\" r=\"8\" stroke=\"%s\"/>\n", x, y, t.background)
	t.printf("<path d=\"M%.1f %.1fh8m-3.5 -4l4 4l-4 4\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.8\"/>\n", x-4.5, y, t.background)
}
