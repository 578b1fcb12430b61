package llc_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const ceased = " discriminator:3=2 pdu_type:5=9 call_identifier:14=6 transmission_request_permission:1=0 O0 "

// fcs follows the words of annex C, by long division.
func fcs(bits string) uint64 {
	n := len(bits)
	v, _ := new(big.Int).SetString(bits, 2)
	ones, _ := new(big.Int).SetString(strings.Repeat("1", min(n, 32))+strings.Repeat("0", max(n-32, 0)), 2)
	v.Xor(v, ones).Lsh(v, 32)
	for v.BitLen() > 32 {
		v.Xor(v, new(big.Int).Lsh(big.NewInt(0x104C11DB7), uint(v.BitLen()-33)))
	}
	return v.Uint64() ^ 0xFFFFFFFF
}

// Tables 21.4 to 21.11, and 18.5.21.
func TestTables(t *testing.T) {
	long := " discriminator:3=1 body=" + strings.Repeat("110", 30) + " "
	sum := func(sdu string, flip uint64) string {
		return fmt.Sprintf("%sfcs:32=%d", sdu, fcs(testkit.Bits(sdu))^flip)
	}
	for _, c := range []struct{ name, codes, rows string }{
		{"D-TX CEASED", "", "pdu_type:4=0 nr:1=1 ns:1=0" + ceased},
		{"D-TX CEASED", "", "pdu_type:4=1 ns:1=1" + ceased},
		{"D-TX CEASED", "", "pdu_type:4=2" + ceased},
		{"D-TX CEASED", "", "pdu_type:4=3 nr:1=1" + ceased},
		{"BL-ACK", "", "pdu_type:4=3 nr:1=1"},
		{"D-TX CEASED", "", "pdu_type:4=6" + sum(ceased, 0)},
		{"MM", "undecoded", "pdu_type:4=5 ns:1=0" + sum(long, 0)},
		{"D-TX CEASED", "bad-fcs", "pdu_type:4=4 nr:1=0 ns:1=0" + sum(ceased, 1)},
		{"BL-UDATA", "truncated", "pdu_type:4=6 rest=0101"},
		{"AL-DISC", "undecoded", "pdu_type:4=15 body=0101"},
		{"D-CALL RESTORE", "", "pdu_type:4=2 discriminator:3=5 pdu_type:3=4 O0 pdu_type:5=14 call_identifier:14=6 transmission_grant:2=0 " +
			"transmission_request_permission:1=0 reset_timer:1=0 O0"},
	} {
		testkit.New("llc", ie.Down).Table(t, c.name, c.codes, c.rows)
	}
	testkit.New("mle", ie.Up).Table(t, "U-CALL RESTORE", "", "discriminator:3=5 pdu_type:3=4 O1 P1 mcc:10=262 P0 P1 location_area:14=7 "+
		"pdu_type:5=14 call_identifier:14=6 request_to_transmit:1=0 other_party_type_identifier:2=1 other_party_ssi:24=6 O0")
}

func TestFCSIsDerivedAndFoundUnderPadding(t *testing.T) {
	kit := testkit.New("llc", ie.Down)
	want := testkit.Bits(fmt.Sprintf("pdu_type:4=6%sfcs:32=%d", ceased, fcs(testkit.Bits(ceased))))
	got, err := kit.Encode(`{"llc":{"pdu":"BL-UDATA","fcs":0},"cmce":{"pdu":"D-TX CEASED","call_identifier":6,"transmission_request_permission":0}}`)
	if err != nil || got != want {
		t.Fatalf("got %s (%v), want %s", got, err, want)
	}
	if r := kit.One(t, kit.One(t, "0b"+want).Hex); r.Bits != want || r.Codes() != "" {
		t.Errorf("from hex: %s", r.JSON)
	}
}
