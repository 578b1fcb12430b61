package testkit

import "testing"

func TestBitsOfRows(t *testing.T) {
	const want = "01111" + "1" + "1" + "1010" + "101" + "0"
	if got := Bits("pdu_type:5=15 O1 P1 time_to_preemption:4=10 contents=101 M0"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
