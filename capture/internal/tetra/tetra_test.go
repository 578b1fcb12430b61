package tetra

import (
	"fmt"
	"testing"

	"ppcdump/ieformat"
)

func TestAChannelOverrulesADirectionThatItLacks(t *testing.T) {
	for c, want := range map[Channel]string{
		SCHF: "SCH/F down SCH/F up", STCH: "STCH down STCH up", SCHHU: "SCH/HU up SCH/HU up",
		SCHHD: "SCH/HD down STCH up", BNCH: "BNCH down STCH up", BSCH: "BSCH down BSCH down", AACH: "AACH down AACH down",
	} {
		if got := fmt.Sprint(c.Reconcile(ieformat.Down)) + " " + fmt.Sprint(c.Reconcile(ieformat.Up)); got != want {
			t.Errorf("%s: got %s, want %s", c, got, want)
		}
	}
}
