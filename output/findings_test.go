package output

import (
	"strings"
	"testing"

	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

func TestFindingsOnATerminal(t *testing.T) {
	write := func(terminal, coloured bool) string {
		var text strings.Builder
		o := New(&text, coloured)
		o.SetWidth(60)
		o.SetTerminal(terminal)
		w, _ := o.Findings("text", ie.Warning)
		w.Finding(&rules.Finding{Code: "slow", Severity: ie.Warning, Frame: 13, Frames: []int{9, 13}, Clause: "10-16 4.2",
			Message: "Emergency call 7 waited for far too long, while a pre-emption was due."})
		w.Finding(&rules.Finding{Code: "none", Severity: ie.Note, Message: "Nothing\x1b."})
		_ = o.Flush() // a Builder does not fail
		return text.String()
	}
	for terminal, want := range map[bool]string{
		true: `frame 13: warning slow
    Emergency call 7 waited for far too long, while a
    pre-emption was due.
    frames 9, 13; 10-16 4.2

input: note none
    Nothing\x1b.
`,
		false: `frame 13: warning slow: Emergency call 7 waited for far too long, while a pre-emption was due. (frames 9, 13; 10-16 4.2)
input: note none: Nothing\x1b.
`} {
		if got := write(terminal, false); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
	if got := write(true, true); !strings.Contains(got, "\x1b[2m    frames 9, 13;") {
		t.Errorf("the frames are not dimmed in %q", got)
	}
}
