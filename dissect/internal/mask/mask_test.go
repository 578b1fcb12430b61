package mask_test

import (
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/alias"
	"ppcdump/dissect/internal/mask"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// The rows are those of EN 300 392-12-16 tables 18 and 25. Renumber adds 1 here.
func TestTheCopyHasOnlyWhatIsSafe(t *testing.T) {
	const interrogate = "ss_type:6=16 pdu_type:5=13 range_type:4=1 "
	const preempted = "ss_type:6=16 pdu_type:5=16 number_of_parties:5=1 O1 P0 P1 number_of_digits:5=2 "
	for _, c := range []struct {
		name, rows, want string
		blanked, zeroed  int
	}{
		{"identities are renumbered",
			interrogate + "ssi:24=1001 extension_present:1=1 mcc:10=262 mnc:14=7 O0",
			interrogate + "ssi:24=1002 extension_present:1=1 mcc:10=263 mnc:14=8 O0", 0, 0},
		{"digits are blanked", preempted + "digit:4=9 digit:4=4 O0", preempted + "digit:4=0 digit:4=0 O0", 2, 0},
		{"a body with no layout is zeroed", "ss_type:6=24 pdu_type:5=7 body:13=8191", "ss_type:6=24 pdu_type:5=7 body:13=0", 0, 13},
	} {
		m := mask.Masker{Renumber: func(_ alias.Kind, v uint64) uint64 { return v + 1 }}
		var got ie.Bits
		testkit.New("ss", ie.Either).Each(t, strings.NewReader("0b"+testkit.Bits(c.rows)), func(r *dissect.Record) {
			got = mask.Zeros(r.Tree.Bits.Len)
			m.Mask(got, 0, r.Unfolded(), nil)
		})
		if want := testkit.Bits(c.want); got.String() != want || m.Blanked != c.blanked || m.Zeroed != c.zeroed {
			t.Errorf("%s: got %s with %d fields blanked and %d bits zeroed, want %s", c.name, got, m.Blanked, m.Zeroed, want)
		}
	}
}

func TestCopyCrossesByteBoundaries(t *testing.T) {
	dst := mask.Zeros(48)
	mask.Copy(dst, 5, ie.Bits{Data: []byte{0xFF, 0xFF, 0xFF, 0xFF, 0xFF}, Len: 40}, 2, 35)
	if want := "00000" + strings.Repeat("1", 35) + "00000000"; dst.String() != want {
		t.Errorf("got %s, want %s", dst, want)
	}
}
