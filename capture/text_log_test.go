package capture_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"ppcdump/capture"
	"ppcdump/ieformat"
)

// Lines of a base station's log. Package logs tests what they say; here it is what a Reader makes of that.
const (
	release     = "0011000000000010100010010"
	address     = "main_address: TetraAddress { ssi: 7001, ssi_type: Gssi }"
	macLine     = "DEBUG umac.rs:9: TmaUnitdataReq(TmaUnitdataReq { carrier_num: Some(1521), pdu: BitBuffer { <0 ^0 >32 ^0010010" + release + " }, " + address + " })"
	upLine      = "DEBUG llc.rs:9: TmaUnitdataInd(TmaUnitdataInd { pdu: Some(BitBuffer { <0 ^0 >27 ^001001001001000000000101000 }), " + address + " })"
	decodedLine = "INFO cc_bs.rs:9: <- UTxCeased { call_identifier: 20 }"
	chatter     = "INFO demodulator.rs:9: Found ExtendedTrainSeq at 124 with 0 errors"
)

func lines(all ...string) string { return strings.Join(all, "\n") + "\n" }

func stamped(stamps ...string) string { return strings.ReplaceAll(lines(stamps...), "…", macLine) }

func TestABlockHasAllThatItsLineSays(t *testing.T) {
	line := strings.Replace(macLine, " })", ", chan_alloc: Some(Req { usage: Some(7), carrier: Some(1522), timeslots: [false, true, false, false] }) })", 1)
	var ticks []int
	got := read(strings.NewReader(lines("2026-03-01 23:59:58.5 3/20/01/2 "+line, "2026-03-01 23:59:59.5 "+chatter)), func(r *capture.Reader) {
		r.OnTick = func(o *capture.Origin) error { ticks = append(ticks, o.Frame); return nil }
	})
	at := time.Date(2026, 3, 1, 23, 59, 58, 5e8, time.UTC)
	want := capture.Origin{Frame: 1, Time: int64(at.Sub(at.Truncate(24 * time.Hour))), Date: uint16(at.Unix() / 86400), HasTimeOfDay: true,
		Hyperframe: 3, TDMA: 20*18 + 1, Timeslot: 2, HasHyperframe: true, HasTDMA: true, HasTimeslot: true,
		SSI: 7001, HasSSI: true, GroupAddress: true, Carrier: 1521, OneCell: true, Dir: ieformat.Down,
		Allocation: capture.Allocation{Carrier: 1522, Timeslots: 4, UsageMarker: 7, Present: true}}
	if b := got.blocks[0]; b.Origin != want || !b.AsWritten().Equal(at) || b.Layer != capture.LayerLLC || !b.Sided || !slices.Equal(ticks, []int{2}) {
		t.Errorf("got %+v, and ticks at %v", b, ticks)
	}
}

func TestTextsWithNoPDUAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		lines(chatter, decodedLine):                                            "DEBUG level",
		"TMV-UNITDATA.ind 07/02/1/000 SCH/F CRC=1 RESOURCE\n":                  "type1:",
		"service_llc : TN/FN/MN =  1/ 2/ 3  BL-ADATA\n":                        "-d 3",
		`{"service":"CMCE","pdu":"D-SETUP","tn":1,"fn":3}`:                     "tetra-kit's JSON",
		"AT+CTSP=1,3,130\r\nOK\r\n+CTSDSR: 12,501,0,502,0,16\r\n8204\r\n":      "AT commands",
		"TETMON_begin FUNC:DSETUPDEC IDX:3 SSI:9001 CID:5 RX:1 TETMON_end\x00": "TETMON",
		"20260105 09:30:00 FUNC:D-SETUP SSI:9001 IDX:3 RX:1\n":                 "TETMON",
		strings.Repeat("\x00\x01", 255):                                        "demodulated bits",
		strings.Repeat("\x01\x01\x00", 170):                                    "demodulated bits",
	} {
		if got := read(strings.NewReader(text)); got.err == nil || !strings.Contains(got.err.Error(), want) || len(got.blocks) > 0 {
			t.Errorf("got %s, want %q", got, want)
		}
	}
	for _, late := range []string{"OK\n+CTSDSR: 12,501,0,502,0,16\n8204\n", "listening\nTETMON_begin FUNC:BURST RX:1 TETMON_end\n8204\n"} {
		if got := read(iotest.OneByteReader(strings.NewReader(late))); got.err == nil || !strings.Contains(got.err.Error(), "GSMTAP") || len(got.blocks) > 0 {
			t.Errorf("got %s from a pipe with\n%s", got, late)
		}
	}
	restarted := stamped("DEBUG 7/01/01/1 …", "DEBUG 0/01/01/1 …")
	if got := read(strings.NewReader(restarted)); got.String() != "2" {
		t.Errorf("a restart: %s", got)
	}
}

func TestMergePutsTheUplinkFirstOnATie(t *testing.T) {
	down, up := lines("Jan 05 09:30:00 bs: "+macLine), lines("Jan 05 09:30:00 bs: "+upLine)
	for _, logs := range [][2]string{{down, up}, {up, down}} {
		var got string
		r := capture.Reader{OnBlock: func(b *capture.Block) error {
			got += b.Dir.String() + " "
			return nil
		}}
		inputs := []io.Reader{strings.NewReader(logs[0]), strings.NewReader(logs[1])}
		err := r.Merge(inputs, func(int) {}, func(_ int, err error) error { return err })
		if err != nil || got != "up down " {
			t.Errorf("got %s (%v)", got, err)
		}
	}
}

func TestABadLineOfATurnedLogHasItsOwnNumber(t *testing.T) {
	var got []string
	text := lines("09:30:03 "+upLine, "09:30:02 "+upLine[:90], "09:30:02 DEBUG new.rs:1: has "+release, "09:30:01 "+upLine, "09:30:00 "+upLine, "09:30:00 "+chatter)
	read(strings.NewReader(text), func(r *capture.Reader) {
		r.OnBadLine = func(frame int, err error) { got = append(got, fmt.Sprint(frame, " ", err.Error()[:len("line 2")])) }
	})
	if !slices.Equal(got, []string{"5 line 2", "4 line 3"}) {
		t.Errorf("got %q", got)
	}
}

func logs() map[string]string {
	bits := func(n int) string { return strings.Repeat("0110", 80)[:n] }
	sync := "0001000001" + "10" + "00011" + "000010" + bits(57) // timeslot 3, frame 3, multiframe 2
	kit := "DEBUG ::service_upper_mac      - mac_channel = "
	blue := "Dec 20 10:00:00 bs tetra[1]: \x1b[34mDEBUG\x1b[0m rx_prim: SapMsg { dltime:  0/02/03/4, msg: TmaUnitdata"
	return map[string]string{
		"2026-12-20\nBURST\nSCH/F 02/03/1/000 type1: " + bits(268) + "\nSB1 02/03/4/000 type1: " + bits(60) + "\nTL-SDU(CMCE): 0101\nNDB 02/03/2/000 type1: 01\n": "down SCH/F 268 t1 f39 c0 0110, down BSCH 60 t4 f39 c0 0110; 3 other log line; 1 bad line",

		kit + "BSCH data = " + sync + "\n" + kit + "AACH data = " + bits(14) + "\n" + kit + "AACH data = " + bits(14) + "\n" + kit + "SCH_HD data = " + bits(124) +
			"\nDEBUG ::service_llc - mac_channel = SCH_HD pdu = 01\n": "down BSCH 60 t3 f39 c0 0001, down AACH 14 t3 f39 c0 0110, down AACH 14 t4 f39 c0 0110, down SCH/HD 124 t4 f39 c0 0110; 1 other log line",

		blue + "Ind(TmaUnitdataInd { pdu: Some(BitBuffer { <6 ^8 >11 00^110 }), main_address: TetraAddress { ssi_type: Ssi, ssi: 7 } }) }\n" +
			blue + "Req(TmaUnitdataReq { pdu: BitBuffer { <0 ^0 >6 ^101100 }, main_address: TetraAddress { ssi: 7, ssi_type: Issi } }) }\n" +
			"TlaTlDataIndBl { tl_sdu: Some(BitBuffer { <0 ^0 >2 ^01 }) }\n": "up  5 t4 f39 c0 0011, down  6 t4 f39 c0 1011; 1 other log line",
	}
}

func TestLogs(t *testing.T) {
	for text, want := range logs() {
		r := read(strings.NewReader(text))
		if got := r.describe() + strings.TrimLeft(r.String(), "0123456789"); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		if b := r.blocks[0]; b.Layer == capture.LayerLLC && (b.SSI != 7 || r.blocks[1].SSI != 7) {
			t.Errorf("no SSI in %+v", r.blocks)
		}
		if live := read(iotest.OneByteReader(strings.NewReader(strings.TrimPrefix(text, "2026-12-20\n")))); live.describe() != r.describe() {
			t.Errorf("live: %s", live.describe())
		}
	}
}

func FuzzLogs(f *testing.F) {
	for text := range logs() {
		f.Add(text)
	}
	f.Add(list)
	f.Add(lines(decodedLine, "09:30:00 "+macLine, "09:30:01 "+chatter, "DEBUG new.rs:1: has 1"+release, upLine[:90]))
	f.Fuzz(func(t *testing.T, text string) { accounted(t, read(strings.NewReader(text))) })
}
