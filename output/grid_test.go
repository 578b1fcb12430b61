package output

import (
	"flag"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestPlainDrawingIsTablewriters(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	text := rapid.OneOf(rapid.Just(""), rapid.StringMatching(` {0,6}([a-zA-Z0-9:,.|+-]{1,12} {1,2}){0,5}[01]{0,40}`),
		rapid.StringMatching(`((e\x{301}|[aäöß…漢字µ°😀]){1,9} ){0,5}x?`))
	rapid.Check(t, func(t *rapid.T) {
		g := grid{columns: tableColumns[:]}
		for range rapid.IntRange(1, 6).Draw(t, "rows") {
			row := gridRow{below: rapid.SliceOfN(text, 0, 2).Draw(t, "below")}
			for range g.columns {
				// Spaces at a cell's end would change only the unseen end of a coloured line.
				row.cells = append(row.cells, cell{strings.TrimRight(text.Draw(t, "text"), " "), style(rapid.IntRange(0, int(styleCount)-1).Draw(t, "style"))})
			}
			g.rows = append(g.rows, row)
		}
		var s sheet
		s.lay(&g, rapid.IntRange(leastWidth, 200).Draw(t, "page"))
		coloured := rapid.Bool().Draw(t, "coloured")
		want, got := New(nil, coloured), New(nil, coloured)
		want.draw(&s)
		got.drawPlainly(&s)
		if string(got.buf) != string(want.buf) {
			t.Fatalf("drawn plainly:\n%s\nby tablewriter:\n%s", got.buf, want.buf)
		}
	})
}
