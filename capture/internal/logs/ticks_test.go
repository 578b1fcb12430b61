package logs

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"ppcdump/capture/internal/scan"
)

func TestLinesWithNoPDUKeepTheClockRunning(t *testing.T) {
	tick := func(number string) string {
		return "INFO [entities] messagerouter.rs:140: --- tick dl     " + number + " ---"
	}
	counted := strings.Replace(upLine, "msg:", "dltime:  0/01/01/1, msg:", 1)
	for text, want := range map[string]string{
		lines("00:00:01 "+chatter, "00:00:02 "+upLine, "00:00:02 "+chatter, "00:00:02 "+chatter, "00:00:09 "+chatter): "2, 3 down 2s, 5 down 9s",
		// A PDU that waits for a better line is let go by the clock, and comes first.
		lines("00:00:02.0 "+linkLine, "00:00:02.5 "+chatter, "00:00:04.0 "+chatter, "00:00:05.0 "+upLine): "1, 3 down 4s, 4",
		lines(counted, tick("0/01/01/3"), tick("0/02/01/1"), chatter):                                     "1, 2 down 1.076s, 3 down 2.096s",
		lines(counted, "DEBUG mle_bs.rs:364: MLE: hyperframe broadcast slot (hf=0 m=20 f=1 t=1)"):         "1, 2 down 20.456s",
		// Times that a line only quotes are no clock.
		lines(counted, chatter+" at 00:00:30"):                                   "1",
		lines("00:00:02 "+upLine, "-- Journal ends at 00:05:00 --", "up 3 days"): "1",
		// The answer may be what the log only names.
		lines("00:00:02 "+upLine, "00:00:03 "+upTo(entityLine, "20 }"), "00:00:09 "+chatter): "1, 2 either 3s, 3 either 9s",
	} {
		if got := read(iotest.OneByteReader(strings.NewReader(text))); got.err != nil || strings.Join(got.order, ", ") != want {
			t.Errorf("got %q (%v), want %s, from\n%s", got.order, got.err, want, text)
		}
	}
}

// FuzzLogOrder has a letter for each kind of line, so that the fuzzer's work goes into their order and their times.
func FuzzLogOrder(f *testing.F) {
	f.Add("Jan 05 09:30:01 0/01/09/1 U\nJan 05 09:30:02 C\nJan 05 09:30:02 0/02/01/1 C\nJan 05 09:30:09 L\nJan 05 09:30:09 S\n")
	f.Add("2026-03-01 13:00:02 CST U\n2026-03-01 13:00:01 CST L\n2026-03-01 13:00:00 +01 C (hf=0 m=20 f=1 t=1)\n")
	lines := strings.NewReplacer(" U", " "+upLine, " C\n", " "+chatter+"\n", " L", " "+linkLine, " S", " "+allocating(submitLine, "Some(1521)", false))
	f.Fuzz(func(t *testing.T, text string) {
		order := read(strings.NewReader(lines.Replace(text))).order
		frame := func(event string) int64 { n, _ := scan.LeadingNumber([]byte(event)); return n }
		if !slices.IsSortedFunc(order, func(a, b string) int { return cmp.Compare(frame(a), frame(b)) }) {
			t.Errorf("the frames are out of order: %q", order)
		}
	})
}
