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
)

// A D-RELEASE and a U-TX CEASED, and the lines that the layers of a base station print of them.
const (
	release = "0011000000000010100010010"
	ceased  = "01001000000000101000"
	address = "TetraAddress { ssi: 7001, ssi_type: Gssi }"
)

func buffer(bits string) string { return fmt.Sprintf("BitBuffer { <0 ^0 >%d %s }", len(bits)-1, bits) }

var (
	entityLine  = "INFO [entities/cmce] cc_bs.rs:9: -> DRelease { call_identifier: 20 } sdu ^" + release
	mleLine     = "DEBUG [entities/mle] mle_bs.rs:9: rx_prim: SapMsg { msg: LcmcMleUnitdataReq(LcmcMleUnitdataReq { sdu: " + buffer("^"+release) + ", main_address: " + address + " }) }"
	linkLine    = "DEBUG [entities/llc] llc.rs:9: rx_prim: SapMsg { dltime:   3/20/01/1, msg: TlaTlUnitdataReqBl(TlaTlUnitdataReqBl { main_address: " + address + ", tl_sdu: " + buffer("^010"+release) + " }) }"
	llcLine     = "DEBUG [entities/llc] llc.rs:9: -> BlUdata { has_fcs: false } sdu ^0010010" + release
	primitive   = "TmaUnitdataReq(TmaUnitdataReq { carrier_num: Some(1521), pdu: " + buffer("^0010010"+release) + ", main_address: " + address + " })"
	submitLine  = "DEBUG [entities/llc] llc.rs:9: submitting udata msg to umac: " + primitive
	macLine     = "DEBUG [entities/umac] umac_bs.rs:9: rx_prim: SapMsg { msg: " + primitive + " }"
	queueLine   = "DEBUG [entities/umac] bs_sched.rs:9: dl_enqueue_tma: ts 1 enqueueing PDU MacResource { addr: Some(" + address + ") } SDU ^0010010" + release
	fragLine    = "DEBUG [entities/umac] bs_frag.rs:9: -> MacResource { length_ind: 10 } sdu 0010010" + release
	blockLine   = "DEBUG [entities/umac] umac_bs.rs:9: rx_prim: SapMsg { msg: TmvUnitdataInd(TmvUnitdataInd { pdu: " + buffer("^"+strings.Repeat("0110", 23)) + ", logical_channel: SchHu, crc_pass: true }) }"
	upLine      = "DEBUG [entities/llc] llc.rs:9: rx_prim: SapMsg { msg: TmaUnitdataInd(TmaUnitdataInd { pdu: Some(" + buffer("^0010010"+ceased) + "), main_address: " + address + " }) }"
	upCMCELine  = "DEBUG [entities/cmce] cmce_bs.rs:9: rx_prim: SapMsg { msg: LcmcMleUnitdataInd(LcmcMleUnitdataInd { sdu: " + buffer("010^"+ceased) + ", received_tetra_address: " + address + " }) }"
	decodedLine = "INFO [entities/cmce] cc_bs.rs:9: <- UTxCeased { call_identifier: 20 }"
	chatter     = "INFO [entities/phy] demodulator.rs:9: Found ExtendedTrainSeq at 124 with 0 errors"
)

func upTo(line, end string) string { return line[:strings.Index(line, end)+len(end)] }

// journalBytes wraps a coloured line as journalctl -o json does.
func journalBytes(line string) string {
	numbers := strings.ReplaceAll(fmt.Sprint([]byte("\x1b[34m"+line)), " ", ",")
	return `{"__CURSOR":"s=1","MESSAGE":` + numbers + `,"__REALTIME_TIMESTAMP":"1767605400250000"}`
}

func lines(all ...string) string { return strings.Join(all, "\n") + "\n" }

// pdus gives "FRAME DIRECTION LAYER SSI" of each block, and then the losses.
func (r *result) pdus() string {
	var all []string
	for _, b := range r.blocks {
		all = append(all, fmt.Sprintf("%d %s %s %d", b.Frame, b.Dir, b.Layer, b.SSI))
	}
	for why, n := range r.tally.Skips() {
		if why.Loss() {
			all = append(all, fmt.Sprintf("%d %s", n, why))
		}
	}
	return strings.Join(all, ", ")
}

func stackLogs() map[string]string {
	other := strings.NewReplacer("7001", "7002")
	// A U-ITSI DETACH has only eight bits above the LLC.
	short := func(bits string) string { return strings.Replace(upLine, "0010010"+ceased, bits, 1) }
	shortLink := "DEBUG mle.rs:9: rx_prim: SapMsg { msg: TlaTlDataIndBl(TlaTlDataIndBl { main_address: " + address + ", tl_sdu: Some(" + buffer("^00100010") + ") }) }"
	return map[string]string{
		lines(entityLine, mleLine, linkLine, llcLine, submitLine, macLine, queueLine, fragLine): "5 down llc 7001",
		lines(linkLine, llcLine, chatter):           "2 down llc 7001",
		lines(linkLine, llcLine, linkLine, llcLine): "2 down llc 7001, 4 down llc 7001",
		lines(linkLine, llcLine, other.Replace(linkLine), llcLine, other.Replace(submitLine), submitLine): "5 down llc 7002, 6 down llc 7001",
		lines(submitLine, macLine, queueLine, macLine, queueLine):                                         "1 down llc 7001, 4 down llc 7001",
		lines(entityLine, entityLine, linkLine, llcLine, linkLine, llcLine):                               "4 down llc 7001, 6 down llc 7001",
		lines(entityLine, entityLine, linkLine, llcLine, macLine, linkLine, llcLine, macLine):             "5 down llc 7001, 8 down llc 7001",

		lines(linkLine, llcLine[:len(llcLine)-6]):                                                                      "1 down mle 7001",
		lines(llcLine[:len(llcLine)-6], macLine):                                                                       "2 down llc 7001",
		lines(upLine, macLine+upLine, macLine[:len(macLine)-30]+upLine, macLine[:90]+upLine, llcLine+chatter):          "1 up llc 7001, 4 bad line",
		lines(upLine, chatter+macLine):                                                                                 "1 up llc 7001, 2 down llc 7001",
		lines(upLine, upTo(llcLine, "} "), upTo(llcLine, "^"), upTo(macLine, "SapMsg { "), upTo(entityLine, "{ call")): "1 up llc 7001, 4 bad line",
		lines(upLine, "lab systemd-journald[3]: Suppressed 5412 messages from bs.service"):                             "1 up llc 7001, 1 bad line",
		lines(upLine, "lab rsyslogd: imjournal: 12 messages lost due to rate-limiting"):                                "1 up llc 7001, 1 bad line",
		lines(upLine, journalBytes(macLine), `{"MESSAGE":null}`, journalBytes(macLine)[:99]):                           "1 up llc 7001, 2 down llc 7001, 2 bad line",

		lines(short("00010001"+"00010"), shortLink):                           "1 up llc 7001",
		lines(short("01010001"+"00010"+strings.Repeat("1001", 8)), shortLink): "1 up llc 7001",
		lines(short("00010001"+"00011"), shortLink):                           "1 up llc 7001, 2 up mle 7001",
		lines("INFO mm_bs.rs:9: -> DLocationUpdateCommand sdu ^0110100", strings.Replace(submitLine, "0010010"+release, "00011"+"001"+"0110100", 1)):                  "2 down llc 7001",
		lines("DEBUG ::service_lower_mac  - burst = NDB data = "+strings.Repeat(release, 17), "DEBUG ::service_upper_mac - mac_channel = AACH data = 00000000000000"): "2 down mac 0",

		lines(llcLine, queueLine):                                     "1 down llc 7001",
		lines(linkLine, upLine):                                       "1 down mle 7001, 2 up llc 7001",
		lines(entityLine, mleLine):                                    "2 down cmce 7001",
		lines(blockLine, upLine, upCMCELine, decodedLine, blockLine):  "2 up llc 7001",
		lines(upCMCELine, upCMCELine):                                 "1 up mle 7001, 2 up mle 7001",
		lines(blockLine, chatter):                                     "1 up mac 0",
		lines(decodedLine, entityLine, decodedLine):                   "2 down cmce 0, 2 unread PDU line",
		lines(upLine, fragLine):                                       "1 up llc 7001, 1 unread PDU line",
		lines(upLine, "DEBUG new.rs:1: handing over "+release):        "1 up llc 7001, 1 unread PDU line",
		lines("DEBUG new.rs:1: handing over "+release, submitLine):    "2 down llc 7001",
		lines(upLine, linkLine[:120], upLine[:140], llcLine[:90]+">"): "1 up llc 7001, 3 bad line",
		lines(upLine, "Jan 05 09:30:00 lab bs[42]: [1.2K blob data]"): "1 up llc 7001, 1 bad line",
		lines(submitLine[:strings.Index(submitLine, "7001")+2]):       "1 down llc 0",
		lines("lab bs: #033[34m" + upLine):                            "1 up llc 7001",
	}
}

func TestEachPDUOfAStackIsReadOnce(t *testing.T) {
	for text, want := range stackLogs() {
		for _, got := range []*result{read(strings.NewReader(text)), read(iotest.OneByteReader(strings.NewReader(text)))} {
			if accounted(t, got); got.pdus() != want || got.err != nil {
				t.Errorf("got %s (%v), want %s, from\n%s", got.pdus(), got.err, want, text)
			}
		}
	}
	b := read(strings.NewReader(lines(linkLine, submitLine)), func(r *capture.Reader) { r.RadioSide = true }).blocks[0]
	if b.Carrier != 1521 || b.Hyperframe != 3 || b.TDMA != 20*18+1 || b.Dir.String() != "up" {
		t.Errorf("got %+v", b)
	}
}

func TestALongLogLosesNoPDU(t *testing.T) {
	for _, round := range []string{lines(entityLine), lines(linkLine, llcLine), lines(mleLine, llcLine, submitLine, queueLine), lines(blockLine)} {
		got := read(strings.NewReader(strings.Repeat(round, 500)))
		if len(got.blocks) != 500 || !slices.IsSortedFunc(got.blocks, func(a, b capture.Block) int { return a.Frame - b.Frame }) {
			t.Errorf("got %s from\n%s", got, round)
		}
	}
}

func stamped(stamps ...string) string {
	var text string
	for _, stamp := range stamps {
		text += strings.Replace(stamp, "…", submitLine, 1) + "\n"
	}
	return text
}

// logTimes gives the first time as it is known, and the time from there to the last.
func logTimes() map[string]string {
	return map[string]string{
		stamped("Jan 05 09:30:00 lab bs[42]: …", "Jan 05 09:30:13 lab bs[42]: …"):                                         "09:30:00 13s",
		stamped("Dec 31 23:59:58 lab bs: …", "Jan  2 00:00:01 lab bs: …"):                                                 "23:59:58 24h0m3s",
		stamped("Feb 28 12:00:00 lab bs: …", "Feb 29 12:00:00 …", "Mar 01 12:00:00 …"):                                    "12:00:00 48h0m0s",
		stamped("Okt 05 23:59:59 lab bs: …", "Okt 06 00:00:01 lab bs: …"):                                                 "23:59:59 2s",
		stamped("23:59:59.900 …", "00:00:00.150 …"):                                                                       "23:59:59.9 250ms",
		stamped("9:12:00:04.100 …", "10:12:00:04.200 …", "bs.log:123:12:00:05.100 …"):                                     "12:00:04.1 1s",
		stamped("[ 1234.567890] lab bs[42]: …", "[ 1247.567890] lab bs[42]: …"):                                           "00:20:34.567 13s",
		stamped("7:[86399.500000] …", "12:[259200.000000 <    0.000123 >] …"):                                             "23:59:59.5 48h0m0.5s",
		stamped("[ 1234.567890] lab bs: 09:30:00.250 …"):                                                                  "09:30:00.25 0s",
		stamped("[1767605400.250000] …"):                                                                                  "2026-01-05T09:30:00.25Z 0s",
		stamped("20260301T120000 …", "20260302T120001.5 …"):                                                               "12:00:00 24h0m1.5s",
		stamped("20260301T120000Z …", "[20260301T130002+0100] …"):                                                         "2026-03-01T12:00:00Z 2s",
		stamped("20260301T120000+01:00 bs: 11:00:00.250 …"):                                                               "2026-03-01T11:00:00.25Z 0s",
		stamped("20260301T120000Z.log:09:30:00.250 …"):                                                                    "09:30:00.25 0s",
		lines(journalBytes(submitLine)):                                                                                   "2026-01-05T09:30:00.25Z 0s",
		strings.NewReplacer("<", `\u003c`, ">", `\u003e`).Replace(stamped(`{"log":"…\n","time":"2026-01-05T09:30:00Z"}`)): "2026-01-05T09:30:00Z 0s",
		stamped("08:00:00.000 …", "21:00:00.000 …"):                                                                       "08:00:00 13h0m0s",
		stamped("2026-01-05 09:30:00,5 …", "2026-02-05 09:30:00,5 …"):                                                     "09:30:00.5 744h0m0s",
		stamped("2026-01-05T09:30:00+0100 lab bs: …", "2026-01-05T09:30:02+01:00 …"):                                      "2026-01-05T08:30:00Z 2s",
		stamped("2026-01-05T09:30:00.123456789Z …"):                                                                       "2026-01-05T09:30:00.123456789Z 0s",
		stamped("Mon 2026-01-05 09:30:00 UTC lab bs: …"):                                                                  "2026-01-05T09:30:00Z 0s",
		stamped("Mon 2026-01-05 09:30:00 CET lab bs: …"):                                                                  "2026-01-05T08:30:00Z 0s",
		stamped("Sun 2026-03-29 01:59:59 CET lab bs: …", "Sun 2026-03-29 03:00:01 CEST lab bs: …"):                        "2026-03-29T00:59:59Z 2s",
		stamped("Mon 2026-01-05 09:30:00 -03 lab bs: …"):                                                                  "2026-01-05T12:30:00Z 0s",
		stamped("Mon 2026-01-05 09:30:00 NST lab bs: …"):                                                                  "2026-01-05T13:00:00Z 0s",
		stamped("Mon 2026-01-05 09:30:00 IST lab bs: …"):                                                                  "09:30:00 0s",
		stamped("Jan 05 09:30:00 bs: 0/15/03/1 …", "Jan 05 09:30:01 bs: 0/15/06/1 …"):                                     "09:30:00 170ms",
		stamped("Jan 05 09:30:00 bs: 0/15/03/1 …", "Jan 05 09:30:01 bs: 0/15/06/1 …", "Jan 05 09:30:01 bs: …"):            "09:30:00 170ms",
		stamped("1767605400.250000 lab bs: …"):                                                                            "2026-01-05T09:30:00.25Z 0s",
		stamped(`{"log":"…\n","time":"2026-01-05T09:30:00.5Z"}`):                                                          "2026-01-05T09:30:00.5Z 0s",
		stamped(`{"MESSAGE":"…","__REALTIME_TIMESTAMP":"1767605400250000"}`):                                              "2026-01-05T09:30:00.25Z 0s",
		stamped("2026-01-05T09:30:00-05:00 lab bs: 14:29:59.990 …"):                                                       "2026-01-05T14:29:59.99Z 0s",
		stamped("Jan 05 09:30:00 bs: 0/01/01/1 …", "Jan 05 09:30:01 bs: 0/02/07/1 …"):                                     "09:30:00 1.36s",
		stamped("Jan 05 09:30:00 bs: 9/01/01/1 …", "Jan 05 09:30:20 bs: 0/01/01/1 …"):                                     "09:30:00 20s",
	}
}

func TestTimesOfLogs(t *testing.T) {
	for text, want := range logTimes() {
		blocks := read(strings.NewReader(text)).blocks
		if len(blocks) != strings.Count(text, "\n") {
			t.Fatalf("%d blocks from\n%s", len(blocks), text)
		}
		layout := "15:04:05.999"
		if blocks[0].HasTime {
			layout = time.RFC3339Nano
		}
		got := fmt.Sprint(time.Unix(0, blocks[0].Time).UTC().Format(layout), " ", time.Duration(blocks[len(blocks)-1].Time-blocks[0].Time))
		if got != want || blocks[0].HasTime == blocks[0].HasTimeOfDay {
			t.Errorf("got %s, want %s, from\n%s", got, want, text)
		}
	}
}

func TestANameOrAQuotedNumberIsNoTime(t *testing.T) {
	for _, prefix := range []string{"bs-20260301T120000:", "20260301T120000.log:", "20261301T120000", "took about [1.250000]", "[1234]"} {
		if b := read(strings.NewReader(stamped(prefix + " …"))).blocks[0]; b.HasTime || b.HasTimeOfDay {
			t.Errorf("%s gives the time %d", prefix, b.Time)
		}
	}
}

func TestOtherClocksAndZones(t *testing.T) {
	for prefix, want := range map[string]string{
		"2026-03-01 03:00:04 PM CET bs:": "14:00:04 zoned",
		"2026-03-01 12:00:04 AM":         "00:00:04",
		"03/01/2026 12:00:04.5 PM":       "12:00:04",
		"[01:00:04pm]":                   "13:00:04",
		"Mar 01 03:00:04 pm-1 bs:":       "03:00:04",
		"Mar 01 03:00:04 pmr bs:":        "03:00:04",
		"[2026-03-01 13:00:04 CET]":      "12:00:04 zoned",
		"[2026-03-01 13:00:04 +03]":      "10:00:04 zoned",
		"2026-03-01 13:00:04 UTC+2":      "11:00:04 zoned",
		"2026-03-01 13:00:04 GMT-5:30":   "18:30:04 zoned",
		"2026-03-01 13:00:04 GMT+0100":   "12:00:04 zoned",
		"2026-03-01 13:00:04 -1 bs:":     "13:00:04",
		"2026-03-01 13:00:04 WEST-1 bs:": "13:00:04",
	} {
		b := read(strings.NewReader(stamped(prefix + " …"))).blocks[0]
		got := time.Unix(0, b.Time).UTC().Format(time.TimeOnly)
		if b.HasTime {
			got += " zoned"
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", prefix, got, want)
		}
	}
}

func TestAnAmbiguousZoneIsNamedAndKeepsItsDate(t *testing.T) {
	var remarks []string
	text := stamped("Sun 2026-03-01 23:59:58 CST bs: …", "Mon 2026-03-02 00:00:00 CST bs: 05:59:59.900 …", "Mon 2026-03-02 00:00:01 CST bs: …")
	got := read(strings.NewReader(text), func(r *capture.Reader) { r.OnRemark = func(text string) { remarks = append(remarks, text) } })
	if len(remarks) != 1 || !strings.Contains(remarks[0], "CST") {
		t.Errorf("got the remarks %q", remarks)
	}
	for i, want := range []string{"2026-03-01 23:59:58", "2026-03-01 23:59:59.9", "2026-03-02 00:00:01"} {
		if b := got.blocks[i]; b.HasTime || b.AsWritten().Format("2006-01-02 15:04:05.999") != want {
			t.Errorf("got %v, want %s with no zone", b.AsWritten(), want)
		}
	}
}

func TestARequestTakesItsCountFromTheNextLine(t *testing.T) {
	counted := func(count string) string { return "DEBUG " + count + " [entities/llc] llc.rs:9: <- BlData { ns: 0 }" }
	blocks := read(strings.NewReader(stamped("Jan 05 09:30:00 bs: 0/01/01/1 …") + lines("Jan 05 09:30:09 bs: "+upLine,
		"Jan 05 09:30:09 bs: "+counted("0/10/07/1")) + stamped("Jan 05 09:30:10 bs: 0/10/10/1 …"))).blocks
	if got := time.Duration(blocks[2].Time - blocks[1].Time); got != 170*time.Millisecond {
		t.Errorf("three frames took %v", got)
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

func FuzzStackLog(f *testing.F) {
	for text := range stackLogs() {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got := read(strings.NewReader(text))
		accounted(t, got)
		if !slices.IsSortedFunc(got.blocks, func(a, b capture.Block) int { return a.Frame - b.Frame }) {
			t.Errorf("the frames are out of order: %s", got.pdus())
		}
	})
}

func FuzzLogTimes(f *testing.F) {
	for text := range logTimes() {
		f.Add(strings.ReplaceAll(text, submitLine, "…"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, b := range read(strings.NewReader(strings.ReplaceAll(text, "…", submitLine))).blocks {
			if at, _ := b.TimeOfDay(); b.Packet == nil && b.HasTime && (b.HasTimeOfDay || b.Time < 0) || at < 0 || at >= int64(24*time.Hour) {
				t.Errorf("got %+v", b.Origin)
			}
		}
	})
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

func TestAChangeOfSummerTimeIsNamed(t *testing.T) {
	for text, want := range map[string]bool{
		stamped("Mar 29 01:59:48 bs: …", "Mar 29 03:00:02 bs: …"):                          true,
		stamped("Oct 25 02:59:40 bs: …", "Oct 25 02:59:48 bs: …", "Oct 25 02:00:02 bs: …"): true,
		stamped("Mar 29 01:59:48 bs: …", "Mar 29 02:00:02 bs: …"):                          false,
		stamped("Mar 29 13:59:48 bs: …", "Mar 29 15:00:02 bs: …"):                          false,
		stamped("Jan 29 01:59:48 bs: …", "Jan 29 03:00:02 bs: …"):                          false,
		stamped("2026-03-29T01:59:48+01:00 …", "2026-03-29T03:00:02+02:00 …"):              false,
	} {
		named := false
		got := read(strings.NewReader(text), func(r *capture.Reader) {
			r.OnBadLine = func(_ int, err error) { named = strings.Contains(err.Error(), "summer time") }
		})
		if named != want || len(got.blocks) != strings.Count(text, "\n") {
			t.Errorf("named: %v, with %s, from\n%s", named, got, text)
		}
	}
}
