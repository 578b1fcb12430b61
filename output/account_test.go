package output

import (
	"strings"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect"
)

func TestWhatTheSystemDroppedIsCalledDatagrams(t *testing.T) {
	for n, want := range map[int]string{1: "(1 datagram dropped by the system)", 5: "(5 datagrams dropped by the system)"} {
		a := Account{Tally: new(capture.Tally), Seen: new(dissect.Seen)}
		if a.Tally.AddDropped(n); !strings.HasSuffix(a.String(), want) {
			t.Errorf("got %q, want %q", a.String(), want)
		}
	}
}
