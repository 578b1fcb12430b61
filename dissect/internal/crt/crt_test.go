package crt_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// SS type 24 is Call Retention (EN 300 392-9), and the PDU types from 5 are the service's own.
func TestBodyStaysRawAndSaysWhy(t *testing.T) {
	r := testkit.New("ss", ie.Down).One(t, "0b"+testkit.Bits("ss_type:6=24 pdu_type:5=5")+"10110")
	if !strings.HasPrefix(r.PDU, "CRT") || r.Codes() != "undecoded" || !strings.Contains(r.Diagnostics[0].Message, "EN 300 392-12-24") {
		t.Errorf("got %s", r.JSON)
	}
}
