package grid

import (
	"flag"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"ppcdump/output/internal/style"
)

func TestFastDrawingEqualsTablewriter(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	text := rapid.OneOf(rapid.Just(""), rapid.StringMatching(` {0,6}([a-zA-Z0-9:,.|+-]{1,12} {1,2}){0,5}[01]{0,40}`),
		rapid.StringMatching(`((e\x{301}|[aäöß…漢字µ°😀]){1,9} ){0,5}x?`))
	rapid.Check(t, func(t *rapid.T) {
		g := Grid{Columns: []Column{
			{Title: "Bit", AlignRight: true}, {Title: "Len", AlignRight: true}, {Title: "Bits", WrapStep: 8}, {Title: "Field", MinWidth: 16},
			{Title: "Value", AlignRight: true}, {Title: "Meaning", MinWidth: 16, MayMoveBelow: true}, {Title: "Clause", ClauseLabelColumn: 4},
		}}
		for range rapid.IntRange(1, 6).Draw(t, "rows") {
			row := Row{Below: rapid.SliceOfN(text, 0, 2).Draw(t, "below")}
			for range g.Columns {
				// Trailing spaces are trimmed, as they would change only the invisible end of a coloured line.
				row.Cells = append(row.Cells, Cell{strings.TrimRight(text.Draw(t, "text"), " "), style.Style(rapid.IntRange(0, int(style.NumStyles)-1).Draw(t, "style"))})
			}
			g.Rows = append(g.Rows, row)
		}
		r := Renderer{Width: rapid.IntRange(MinWidth, 200).Draw(t, "page"), Palette: new(style.Palette)}
		if rapid.Bool().Draw(t, "coloured") {
			*r.Palette = style.ColourPalette()
		}
		r.layout.build(&g, r.Width)
		want, err := r.drawWithTablewriter(nil)
		if got := r.drawFast(nil); err != nil || string(got) != string(want) {
			t.Fatalf("drawn fast:\n%s\nby tablewriter (%v):\n%s", got, err, want)
		}
	})
}

func TestColumnThatDoesNotFitMovesBelowItsRow(t *testing.T) {
	g := Grid{Columns: []Column{{Title: "ID"}, {Title: "Name"}, {Title: "Remark"}}}
	g.AddText("7", strings.Repeat("n", 30), "too wide")
	got, err := (&Renderer{Width: 40, Palette: new(style.Palette)}).Append(nil, &g)
	want := "ID  Name\n" + strings.Repeat("-", 34) + "\n7   " + strings.Repeat("n", 30) + "\n    Remark: too wide\n"
	if err != nil || string(got) != want {
		t.Errorf("got %v and\n%swant\n%s", err, got, want)
	}
}

func TestTitleLongerThanMinWidthNeverOverflows(t *testing.T) {
	for width := MinWidth; width <= 60; width++ {
		g := Grid{Columns: []Column{{Title: strings.Repeat("a", 20)}, {Title: strings.Repeat("b", 30), MinWidth: 10}}}
		g.AddText("7", "some short words")
		got, err := (&Renderer{Width: width, Palette: new(style.Palette)}).Append(nil, &g)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(string(got), "\n") {
			if len(line) > width {
				t.Errorf("%q is wider than %d columns", line, width)
			}
		}
	}
}
