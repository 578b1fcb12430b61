package pdus

import "testing"

func TestAtSpacesThePDUsAndQuotesTheirJSON(t *testing.T) {
	const want = "2.0 7 request 15 90\n" + `2.1 7 {"mm":{"pdu":"U-ITSI DETACH"}}` + "\n"
	if got := At(2, 7, "request 15 90", MM("U-ITSI DETACH")); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
