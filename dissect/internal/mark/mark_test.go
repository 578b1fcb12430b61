package mark

import (
	"testing"
	"time"
)

func TestComparingMarks(t *testing.T) {
	const second = time.Second
	var none Mark
	early, late := Mark{Order: 1, Clock: 10 * second, HasClock: true}, Mark{Order: 2, Clock: 12 * second, HasClock: true}
	untimed := Mark{Order: 9}
	for name, holds := range map[string]bool{
		"a frame or an order makes a place":    Mark{Frame: 1}.Seen() && untimed.Seen() && !none.Seen(),
		"only a place comes before another":    early.Before(late) && !late.Before(early) && !early.Before(early) && !none.Before(early),
		"beyond is one way, and excludes":      late.Beyond(early, second) && !late.Beyond(early, 2*second) && !early.Beyond(late, 0),
		"within is either way, and includes":   early.Within(2*second, late) && late.Within(2*second, early) && !early.Within(second, late),
		"apart is its opposite":                early.Apart(late, second) && !early.Apart(late, 2*second),
		"without a clock neither is proved":    !untimed.Within(time.Hour, early) && !early.Within(time.Hour, untimed) && !untimed.Apart(early, 0),
		"but state ages by the number of PDUs": Elapsed(early, untimed) == 8*assumedGap,
	} {
		if !holds {
			t.Error(name)
		}
	}
}
