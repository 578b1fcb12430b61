package mm_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// 392-7 tables A.31 to A.33.
func TestEnableAndDisable(t *testing.T) {
	const itsi = " mcc:10=244 mnc:14=1 ssi:24=1001 "
	tei, challenge := " tei="+strings.Repeat("011", 20), " authentication_challenge="+strings.Repeat("10", 80)
	for _, c := range []struct {
		dir           ie.Direction
		summary, rows string
	}{
		{ie.Down, "D-DISABLE: confirm, temporary, subscription, SSI 1001", "3 confirm:1=1 disabling_type:1=0 equipment:1=0 subscription:1=1" + itsi + "O0"},
		{ie.Down, "D-DISABLE: intent, permanent, equipment", "3 confirm:1=0 disabling_type:1=1 equipment:1=1" + tei + " subscription:1=0 O1 P1" + challenge + " M0"},
		{ie.Down, "D-ENABLE: intent, equipment, subscription, SSI 1001", "4 confirm:1=0 equipment:1=1" + tei + " subscription:1=1" + itsi +
			"O1 P0 M1 element_id:4=15 element_length:11=9 owner:8=1 proprietary_information=1 M0"},
		{ie.Up, "U-DISABLE STATUS: equipment enabled, subscription temporarily disabled, successful, SSI 1001",
			"11 equipment_status:2=0 subscription_status:2=1 disable_result:3=0 O1 P1 mcc:10=244 mnc:14=1 P1 ssi:24=1001 P1" + tei + " M0"},
	} {
		name, _, _ := strings.Cut(c.summary, ":")
		for layer, start := range map[string]string{"mm": "pdu_type:4=", "mle": "discriminator:3=1 pdu_type:4="} {
			kit := testkit.New(layer, c.dir)
			r := kit.Table(t, name, "", start+c.rows)
			if r.Summary != c.summary || r.MM["body"] == nil || kit.One(t, "0x"+r.Hex).Bits != r.Bits {
				t.Errorf("want %s, got %s", c.summary, r.JSON)
			}
		}
	}
}
