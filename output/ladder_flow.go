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

// flowRenderer draws a ladder as text, with the mobiles on the left and the SwMI on the right.
type flowRenderer struct {
	*Out
	wroteHeader bool
}

func newFlow(o *Out, _ CallOptions) CallWriter {
	return &ladder{Out: o, renderer: &flowRenderer{Out: o}}
}

// marginText returns the columns to the left of the ladder. On a narrow page it leaves out the time.
func (f *flowRenderer) marginText(frame, when, mobile string) string {
	const minWidthForTime = 70
	if f.width < minWidthForTime {
		return fmt.Sprintf("%6s  %8s ", frame, mobile)
	}
	return fmt.Sprintf("%6s  %-12s  %8s ", frame, when, mobile)
}

func (f *flowRenderer) drawArrow(a *arrow) {
	const maxLadderWidth = 128
	blank := f.marginText("", "", "")
	ladderWidth := min(f.width-len(blank), maxLadderWidth)
	labelWidth := ladderWidth - len("|<--  ->|")
	if !f.wroteHeader {
		f.wroteHeader = true
		f.writeStyled(style.Strong, fmt.Sprintf("%s%*s", f.marginText("Frame", "Time", "Mobile"), ladderWidth, "SwMI"))
		f.writeByte('\n')
	}
	when := ""
	if a.at.HasTime || a.at.HasTimeOfDay {
		when = words.TimeOrFrame(a.at)
	}
	margin := f.marginText(strconv.Itoa(a.at.Frame), when, words.Fact(a.address))
	for i, line := range wrap.LinesAtPunctuation(a.label, labelWidth) {
		padding, label := labelWidth-wrap.Width(line), f.palette.Paint(a.style, line)
		switch {
		case i > 0:
			f.printf("%s|    %s%*s|\n", blank, label, padding+3, "")
		case a.dir == ie.Up:
			f.printf("%s|--- %s %s->|\n", margin, label, strings.Repeat("-", padding))
		default:
			f.printf("%s|<-- %s %s--|\n", margin, label, strings.Repeat("-", padding))
		}
	}
}

func (f *flowRenderer) endArrows(repeats int) {
	if !f.wroteHeader {
		f.writeString("No signalling.\n")
	}
	if repeats > 0 {
		f.printf("\nLeft out: %s.\n", words.Plural(repeats, "repeated PDU"))
	}
}

func (f *flowRenderer) writeStories(stories []string) { f.writeParagraphs(stories) }
