package cell_test

import (
	"testing"

	"ppcdump/dissect/internal/cell"
)

// Clause 21.4.4.1, and tables 1, 2 and A.1 of TS 100 392-15.
func TestHertz(t *testing.T) {
	for _, c := range []struct {
		band, offset, spacing, reverse, carrier uint32
		down, up                                int
	}{
		{3, 3, 0, 0, 3600, 390_012_500, 380_012_500},
		{4, 1, 0, 0, 1000, 425_006_250, 415_006_250},
		{4, 2, 1, 1, 1000, 424_993_750, 431_993_750},
		{4, 0, 5, 0, 0, 400_000_000, 390_500_000},
		{1, 0, 0, 0, 2000, 150_000_000, 148_400_000},
		{9, 0, 1, 0, 600, 915_000_000, 870_000_000},
		{8, 0, 2, 0, 40, 801_000_000, 801_000_000},
		{8, 0, 0, 0, 40, 801_000_000, 0},
		{0, 0, 2, 0, 0, 0, 0},
		{10, 0, 2, 0, 40, 0, 0},
	} {
		if down, up := cell.Band(c.band<<6 | c.offset<<4 | c.spacing<<1 | c.reverse).Hertz(c.carrier); down != c.down || up != c.up {
			t.Errorf("%+v: got %d and %d", c, down, up)
		}
	}
}
