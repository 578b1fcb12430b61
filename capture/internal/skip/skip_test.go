package skip

import "testing"

func TestEachReasonHasANameAndABasicReason(t *testing.T) {
	for r := None + 1; r < NumReasons; r++ {
		if basic := r.Basic(); r.Error() == "" || basic == None || basic >= NumBasic {
			t.Errorf("reason %d is %q, and a detail of %d", r, r.Error(), basic)
		}
	}
}
