package output

import (
	"fmt"
	"strconv"
	"strings"

	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
	"ppcdump/output/internal/wrap"
)

// flow draws a ladder as text, with the mobiles on one side and the SwMI on the other.
type flow struct {
	*Out
	started bool
}

func newFlow(o *Out, _ CallOptions) CallWriter { return &ladder{Out: o, renderer: &flow{Out: o}} }

// margin returns what stands left of the ladder. A narrow page has no room for the time.
func (f *flow) margin(frame, when, who string) string {
	const roomForTime = 70
	if f.width < roomForTime {
		return fmt.Sprintf("%6s  %8s ", frame, who)
	}
	return fmt.Sprintf("%6s  %-12s  %8s ", frame, when, who)
}

func (f *flow) drawArrow(a *arrow) {
	const longestArrow = 128
	blank := f.margin("", "", "")
	// span is the width of the ladder with both its vertical lines, and room that of a label between them.
	span := min(f.width-len(blank), longestArrow)
	room := span - len("|<--  ->|")
	if !f.started {
		f.started = true
		f.styled(style.Strong, fmt.Sprintf("%s%*s", f.margin("Frame", "Time", "Mobile"), span, "SwMI"))
		f.char('\n')
	}
	when := ""
	if a.at.HasTime || a.at.HasTimeOfDay {
		when = words.TimeOrFrame(a.at)
	}
	margin := f.margin(strconv.Itoa(a.at.Frame), when, words.Fact(a.address))
	for i, line := range wrap.LinesAtPunctuation(a.label, room) {
		fill, label := room-wrap.Width(line), f.palette.Paint(a.style, line)
		switch {
		case i > 0:
			f.printf("%s|    %s%*s|\n", blank, label, fill+3, "")
		case a.dir == ie.Up:
			f.printf("%s|--- %s %s->|\n", margin, label, strings.Repeat("-", fill))
		default:
			f.printf("%s|<-- %s %s--|\n", margin, label, strings.Repeat("-", fill))
		}
	}
}

func (f *flow) endArrows(repeats int) {
	if !f.started {
		f.text("No signalling.\n")
	}
	if repeats > 0 {
		f.printf("\nLeft out: %s.\n", words.Plural(repeats, "repeated PDU"))
	}
}

func (f *flow) writeStories(stories []string) { f.paragraphs(stories) }
