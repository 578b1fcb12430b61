package output

import (
	"fmt"
	"strings"

	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/words"
)

// A Verdict is the outcome of a check.
type Verdict struct {
	rules.Judged
	Account *Account
	Failed  bool
}

// Lines returns up to three sentences: how much was judged, what could not be judged, and the result.
func (v *Verdict) Lines() []string {
	directions := "neither direction"
	switch {
	case v.Down && v.Up:
		directions = "both directions"
	case v.Down:
		directions = "downlink only"
	case v.Up:
		directions = "uplink only"
	}
	lines := []string{fmt.Sprintf("Judged %s, %s and %s in %s (%s).", words.Plural(v.PDUs, "signalling PDU"),
		words.Plural(v.Calls, "call"), words.Plural(v.Preemptions, "pre-emption"), v.Account.inputSizeText(), directions)}

	var gaps []string
	addIf := func(applies bool, text string) {
		if applies {
			gaps = append(gaps, text)
		}
	}
	addIf(v.UndecidedEmergencies > 0, words.Plural(v.UndecidedEmergencies, "emergency call")+" (no outcome is in the input)")
	addIf(v.UndecidedDemands > 0, words.Plural(v.UndecidedDemands, "emergency request")+" to talk (no outcome is in the input)")
	addIf(v.UndecidedChannels > 0, "the traffic channel of "+words.Plural(v.UndecidedChannels, "emergency call")+" (too little ACCESS-ASSIGN is in the input)")
	addIf(v.PDUs > 0 && !(v.Down && v.Up), "whether requests were answered (one direction)")
	addIf(v.PDUs > 0 && v.Down && v.Up && v.OneWay > 0, "whether requests were answered (one direction in "+words.Plural(v.OneWay, "file")+")")
	addIf(v.PDUs > 0 && !v.Timed, "timing (no times)")
	addIf(v.Timed && v.Untimed > 0, fmt.Sprintf("timing (no times on %d of %d PDUs)", v.Untimed, v.PDUs))
	addIf(v.Preemptions > 0 && !v.HasPolicy, "call retention (no --policy)")
	addIf(v.Encrypted > 0, words.Plural(v.Encrypted, "encrypted PDU"))
	addIf(v.Account.Seen.Incomplete > 0, v.Account.incompleteChainsText())
	if gaps = append(gaps, v.Account.skipReasons(true)...); gaps != nil {
		lines = append(lines, "Not judged: "+strings.Join(gaps, ", ")+".")
	}

	result := "PASS"
	if v.Failed {
		result = "FAIL"
	}
	result += fmt.Sprintf(": %s, %s, %s", words.Plural(v.Findings[ie.Error], "error"), words.Plural(v.Findings[ie.Warning], "warning"), words.Plural(v.Findings[ie.Note], "note"))
	if v.Ignored > 0 {
		result += fmt.Sprintf(", %d ignored", v.Ignored)
	}
	return append(lines, result+".")
}
