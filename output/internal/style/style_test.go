package style

import (
	"strings"
	"testing"

	ie "ppcdump/ieformat"
)

func TestPaint(t *testing.T) {
	var none Palette
	colours := ColourPalette()
	if got := none.Paint(Error, "x") + colours.Paint(Plain, "y") + colours.Paint(Error, ""); got != "xy" {
		t.Errorf("%q should have no codes", got)
	}
	// 31 is red and 1 is bold in ECMA-48.
	if got := colours.Paint(ForSeverity(ie.Error), "x"); !strings.HasPrefix(got, "\x1b[31;1mx\x1b[0") {
		t.Errorf("an error is painted as %q", got)
	}
}
