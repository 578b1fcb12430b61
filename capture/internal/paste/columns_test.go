package paste

import (
	"fmt"
	"strings"
	"testing"
)

// Each of these lists holds 41FA80, 4160 and 4180.
var listsWithColumns = []string{
	"     1\t41FA80\n     2\t4160\n     3\t4180",
	"     1\t# three PDUs\n     2\t41FA80\n     3\t\n     4\t4160\n     5\n     6\t4180 # the last",
	"     1  41FA80\n     2  4160\n     3  4180",
	"     1\tframe,hex\n     2\t7,41FA80\n     3\t8,4160\n     4\t9,4180",
	"000001\t41FA80\n000002\t4160\n000003\t4180",
	"9 41 FA 80\n10 41 60\n11 41 80",
	"10\t41 FA 80\n20\t41 60\n30\t41 80",
	"12:41FA80\n40:4160\n1000:4180",
	"10:41 FA 80\n11:41 60\n12:41 80",
	"1: 41:FA:80\n2: 41:60\n3: 41:80",
	"- 41FA80\n- 4160\n- 4180",
	"41FA80 -- dead\n4160 -- dead\n4180 -- face",
	"[1] 41FA80\n[2] 4160\n[3] 4180",
	"1\t0x41, 0xFA, 0x80\n2\t{0x41, 0x60}\n3\tb'A\\x80'",
	"1\t010000011111101010000000\n2\t0100000101100000\n3\t0b0100000110000000",
	"frame,hex\n1,41FA80\n2,4160\n3,4180",
	"index,value\n1,41FA80\n2,4160\n3,4180",
	"index value\n1 41FA80\n2 4160\n3 4180",
	"Lfd. Nr.;Inhalt\n1;41FA80\n2;4160\n3;4180",
	"#1 41E0B0\n41FA80\n4160\n4180",
	"hex\n41FA80\n4160\n4180",
	"hex,frame\n41FA80,10\n4160,1100\n4180,12",
	"frame\tssi\tpdu\thex\n10\t1001\tPPC\t41FA80\n11\t\tPPC\t4160\n12\t1001\tPPC\t4180",
	"No.;PDU (hex);Remark\r\n1;41FA80;dead\r\n2;4160;\r\n3;4180;\"a; b\"",
	"frame hex\n1 41FA80\n2 4160\n3 4180",
	"| 1 | 41FA80 |\n| 2 | 4160 |\n| 3 | 4180 |",
	"| n | hex | note |\n|---|---|---|\n| 1 | 41FA80 | first |\n| 2 | 4160 | |\n| 3 | 4180 | 12 |",
	`"1","41FA80","first, of three"` + "\n" + `"2","4160",""` + "\n" + `"3","4180","x"`,
	"1\t1001\t41FA80\n2\t1001\t4160\n3\t1002\t4180",
	"1,1001,41FA80\n2,1001,4160\n3,1002,4180",
	"1,1001,010000011111101010000000\n2,1001,0100000101100000\n3,1002,0100000110000000",
	"41FA80\t1\n4160\t2\n4180\t10",
	"41FA80\temergency call\n4160\tdead\n4180\tcall 4 (urgent)",
	"41FA80,emergency call\n4160,ok\n4180,",
	"41FA80 emergency call, urgent\n4160 bad\n4180 from the log",
	"41FA80 - first\n4160 - second\n4180 - third",
	"41 FA 80   first, of three\n41 60      second\n41 80      third",
	"U-SETUP: priority 15 (emergency)\t41FA80\ntwo\t4160\nthree\t4180",
	"first,41FA80\nsecond,4160\nthird,4180",
	"1 41FA80 first\n2 4160 second\n3 4180 third",
	"12:00:01 41FA80\n12:00:02.5 4160\n2026-01-05 12:00:03 4180",
	"1\t0.000000000\t41FA80\n2\t0.100000000\t4160\n3\t2026-01-05T12:00:03Z\t4180",

	// These have no columns.
	"41 FA 80\n41 60\n41 80",
	"41,FA,80\n41,60\n41\t80",
	"41:FA:80\n41:60\n41-80",
	"41FA 80\n41  60\n4180,",
}

func TestListsWithColumns(t *testing.T) {
	const want = "41FA80 | 4160 | 4180"
	lists := listsWithColumns
	for _, separator := range []string{"\t", ",", ", ", ";", ": ", ". ", ") ", " - ", " | ", "  ", " "} {
		for _, first := range []int{1, 8, 98, 998, 12345} {
			if separator != " " || first != 98 {
				lists = append(lists, fmt.Sprintf("%d%s41FA80\n%d%[2]s4160\n%[4]d%[2]s4180", first, separator, first+1, first+2))
			}
		}
	}
	for _, list := range lists {
		for _, lookAhead := range []bool{false, true} {
			if got := read(list, AnyNotation, lookAhead); got != want {
				t.Errorf("%q: got %s", list, got)
			}
		}
	}
}

func TestAColumnGivesTheDirection(t *testing.T) {
	if got := pasted("1,down,41FA80\n2,4160,up\n3,up 4180\n4,41E0\n5,up,4160"); got != "down 41FA80 | up 4160 | up 4180 | 41E0 | up 4160" {
		t.Errorf("got %s", got)
	}
}

var doubtfulRows = map[string]string{
	"10 41FA80":               "10 in column 1 may be the row's number",
	"1000,4160":               "1000 in column 1 may be the row's number",
	"1 010000011111101010":    "1 in column 1 may be the row's number",
	"1,41FA80,41E0B0":         "41FA80 and 41E0B0 may each be the PDU",
	"41FA80 12":               "12 may be a column of its own",
	"1 3 92 41FA80":           "92 may be a column of its own",
	"1 12 4160":               "12 may be a column of its own",
	"2,1001,D-SETUP":          "1001 may be a PDU or a number",
	"01 41FA80":               "01 in column 1 may be the row's number",
	"41FA,80":                 "41FA and 80 may each be the PDU",
	"12\t41FZ80":              "character 'Z' in column 7",
	"1000\t41FZ80":            "character 'Z' in column 9",
	"41,FZ,80":                "character 'Z' in column 5",
	"41FA80,4Z":               "character 'Z' in column 9",
	"1\t0000  41 fa 80   A..": "the rows of this dump are numbered",
}

func TestRowsThatAreRefused(t *testing.T) {
	for row, want := range doubtfulRows {
		if got := pasted(row); !strings.HasPrefix(got, "line 1: "+want) {
			t.Errorf("%q: got %s, want %s", row, got, want)
		}
	}
}

func TestNumbersThatCountUpSettleADoubt(t *testing.T) {
	for _, list := range []string{"0001 41FA80\n0002 4160\n0003 4180", "# three PDUs\n10 41FA80\n11 4160\n\n12 4180"} {
		if got := read(list, AnyNotation, true); got != "41FA80 | 4160 | 4180" {
			t.Errorf("%q: got %s", list, got)
		}
	}
}

func TestNoRowOfADoubtfulListIsJoinedToItsNumber(t *testing.T) {
	for _, list := range []string{
		"10 41 FA 80\n11 41 60\n12 41 80",
		"01 41 FA 80\n02 41 60\n03 41 80",
		"1767614401 41FA80\n1767614402 4160\n1767614403 4180",
		"1001 41FA80\n2040 4160\n1001 4180",
		"41FA80 24\n4160 16\n4180 2",
		"a: 41FA80\nb: 4160\nc 4180",
	} {
		if got := read(list, AnyNotation, true); strings.Count(got, " or part of the PDU") != 3 {
			t.Errorf("%q: got %s", list, got)
		}
	}
}

func TestARowWithANumberAndNoPDUIsBad(t *testing.T) {
	const bad = "the row has a number but no PDU"
	for list, want := range map[string]string{
		"1,\n2,4160\n3,4180":             "line 1: " + bad + "; if 1 is a PDU, start it with 0x | 4160 | 4180",
		"10;\n11;41FA80":                 "line 1: " + bad + "; if 10 is a PDU, start it with 0x | 41FA80",
		"1,41FA80\n2,\n3,4180":           "41FA80 | line 2: " + bad + " | 4180",
		"1,41FA80\n1000,\n1001\n1002,,":  "41FA80 | line 2: " + bad + " | line 3: " + bad + " | line 4: " + bad,
		"[1] 41FA80\n[2]":                "41FA80 | line 2: " + bad,
		"| 1 | 41FA80 |\n| 2 | |":        "41FA80 | line 2: " + bad,
		`"1","41FA80"` + "\n" + `"2",""`: "41FA80 | line 2: " + bad,
		"frame,hex\n1,\n2,4160\n,":       "line 2: " + bad + " | 4160",
		// These digits are a PDU, and those of cat -n number a blank line.
		"4180,\n30,":      "4180 | 30",
		"0x30,":           "30",
		"1\t\n2\t4160\n3": "4160",
	} {
		if got := pasted(list); got != want {
			t.Errorf("%q: got %s, want %s", list, got, want)
		}
	}
}

func TestBytesThatLookLikeATimeAreThePDU(t *testing.T) {
	for _, row := range []string{"41:60:00 ", "41:60:00 # remove", "1\t41:60:00 # remove"} {
		if got := pasted(row); got != "416000" {
			t.Errorf("%q: got %s", row, got)
		}
	}
}

// However a PDU's digits are grouped, no part of it is dropped for a number or a remark.
func TestGroupedHexIsWholeOrRefused(t *testing.T) {
	for _, pdu := range []string{"2081002398048E00", "4160418012345678", "41FA8000DEADBEEF", "1000000000AB", "123456"} {
		for _, separator := range []string{" ", ",", ", ", ":", "-", "\t", "  "} {
			for _, width := range []int{1, 2, 4} {
				var groups []string
				for at := 0; at < len(pdu); at += width {
					groups = append(groups, pdu[at:min(at+width, len(pdu))])
				}
				row := strings.Join(groups, separator)
				if got := pasted(row); got != pdu && !(len(groups) == 2 && strings.HasPrefix(got, "line 1: ")) {
					t.Errorf("%q: got %s", row, got)
				}
			}
		}
	}
}
