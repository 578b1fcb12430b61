package logs

import (
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"ppcdump/capture/internal/input"
)

func turned(text string) string {
	all := slices.Collect(strings.Lines(text))
	slices.Reverse(all)
	return strings.Join(all, "")
}

// rounds repeats a request and its answer, each time with the next prefix, and with so many lines between.
func rounds(n, between int, prefix func(i int) string) string {
	var text strings.Builder
	for i := range n {
		for _, line := range append([]string{upLine, linkLine, llcLine, submitLine}, slices.Repeat([]string{chatter}, between)...) {
			text.WriteString(prefix(i) + strings.Replace(line, "dltime:   3/20/01/1", "", 1) + "\n")
		}
	}
	return text.String()
}

func TestALogReadsTheSameNewestFirst(t *testing.T) {
	seconds := func(i int) string { return fmt.Sprintf("Jan 05 09:%02d:%02d bs: ", i/60, i%60) }
	frames := func(line func(frame int) string) (text string) {
		for frame := range 12 {
			text += line(frame+1) + "\n"
		}
		return text
	}
	for name, text := range map[string]string{
		"two seconds":          rounds(2, 0, seconds),
		"many chunks":          rounds(900, 1, seconds),
		"a long first second":  rounds(3, 2000, seconds),
		"over midnight":        rounds(4, 0, func(i int) string { return []string{"23:59:58.0 ", "23:59:59.0 ", "00:00:00.0 ", "00:00:01.0 "}[i] }),
		"TDMA counts alone":    rounds(5, 0, func(i int) string { return fmt.Sprintf("0/%02d/01/1 ", i+1) }),
		"within one second":    rounds(3, 0, func(i int) string { return fmt.Sprintf("%s0/01/%02d/1 ", seconds(0), 3*i+1) }),
		"with a line too long": rounds(2, 0, seconds) + strings.Repeat("x", input.MaxLine+9) + "\n" + seconds(2) + upLine + "\n",
		"osmo-tetra's frames":  frames(func(frame int) string { return fmt.Sprintf("SB1 07/%02d/4/000 type1: %060b", frame, frame) }),
		"tetra-kit's frames": frames(func(frame int) string {
			return fmt.Sprintf("DEBUG ::service_upper_mac - mac_channel = BSCH data = %060b\nservice_llc : TN/FN/MN =  3/%2d/ 7  BL-ADATA", frame, frame)
		}),
		"a receiver's": lines(seconds(0)+"SB1 02/03/4/000 type1: "+strings.Repeat("01", 30), seconds(1)+"SB1 03/03/4/000 type1: "+strings.Repeat("10", 30)),
	} {
		want, got := read(strings.NewReader(text)), read(strings.NewReader(turned(text)))
		if got.err != nil || len(want.blocks) == 0 || !reflect.DeepEqual(got.blocks, want.blocks) || got.String() != want.String() {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestALogThatCannotBeTurnedIsRefused(t *testing.T) {
	start := stamped("09:30:09 …", "09:30:08 …", "09:30:07 …", "09:30:06 …", "09:30:05 …")
	megabyte := strings.Repeat(strings.Repeat(" ", 1<<15-1)+"\n", 32)
	long := []io.Reader{strings.NewReader(start)}
	for range 129 {
		long = append(long, strings.NewReader(megabyte))
	}
	for want, in := range map[string]io.Reader{"limit of 128 MiB": io.MultiReader(long...), "from here on": iotest.OneByteReader(strings.NewReader(start))} {
		if got := read(in); got.err == nil || !strings.Contains(got.err.Error(), want) {
			t.Errorf("got %v, want %q", got.err, want)
		}
	}
}
