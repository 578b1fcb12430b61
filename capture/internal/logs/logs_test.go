package logs

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/logtime"
	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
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
	request     = "TmaUnitdataReq(TmaUnitdataReq { carrier_num: Some(1521), pdu: " + buffer("^0010010"+release) + ", main_address: " + address + " })"
	submitLine  = "DEBUG [entities/llc] llc.rs:9: submitting udata msg to umac: " + request
	macLine     = "DEBUG [entities/umac] umac_bs.rs:9: rx_prim: SapMsg { msg: " + request + " }"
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

// A result is all that a Log made of a text.
type result struct {
	blocks                 []PDU
	order, faults, remarks []string // order has the frame of each PDU, and "FRAME DIRECTION TIME" of each tick
	lost                   [skip.NumReasons]int
	err                    error
}

func read(in io.Reader, radioSide ...bool) *result {
	r := new(result)
	l := Log{RadioSide: radioSide != nil, Calendar: new(logtime.Calendar), OnRemark: func(text string) { r.remarks = append(r.remarks, text) }}
	l.OnPDU = func(p *PDU) error {
		r.blocks, r.order = append(r.blocks, *p), append(r.order, fmt.Sprint(p.Frame))
		r.blocks[len(r.blocks)-1].Bits.Data = p.Bits.Bytes()
		return nil
	}
	l.OnTick = func(o *Origin) error {
		at := time.Duration(o.Time)
		if !o.HasTimeOfDay {
			at = tetra.Elapsed(o.Hyperframe, o.TDMA).Truncate(time.Millisecond)
		}
		r.order = append(r.order, fmt.Sprintf("%d %s %v", o.Frame, o.Dir, at))
		return nil
	}
	l.OnFault = func(_, lost int, err error) {
		r.lost[skip.UnreadPDU] += lost
		r.faults = append(r.faults, fmt.Sprint(err))
	}
	lines := input.NewLines(in)
	lines.Head()
	ordered, err := InOrder(lines)
	for frame := 1; err == nil; frame++ {
		line, unread := ordered.Next()
		if unread != nil && unread != input.ErrLongLine {
			err = cmp.Or(l.Flush(frame, true), l.Close(r.blocks == nil))
			break
		}
		pdu, why, _ := l.Add(Unwrap(line), frame)
		if r.lost[why]++; why != skip.BadLine {
			err = l.Flush(frame, why == skip.None)
		}
		if why == skip.None {
			_ = l.OnPDU(pdu)
		}
	}
	r.err = err
	return r
}

// String gives "FRAME DIRECTION LAYER SSI" of each PDU, and then the losses.
func (r *result) String() string {
	var all []string
	for _, b := range r.blocks {
		all = append(all, fmt.Sprintf("%d %s %s %d", b.Frame, b.Dir, [...]string{MAC: "mac", LLC: "llc", MLE: "mle", CMCE: "cmce"}[b.Layer], b.SSI))
	}
	for why, n := range r.lost {
		if why := skip.Reason(why); why.Loss() && n > 0 {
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
			if got.String() != want || got.err != nil {
				t.Errorf("got %s (%v), want %s, from\n%s", got, got.err, want, text)
			}
		}
	}
	b := read(strings.NewReader(lines(linkLine, submitLine)), true).blocks[0]
	if b.Carrier != 1521 || b.Hyperframe != 3 || b.TDMA != 20*18+1 || b.Dir.String() != "up" {
		t.Errorf("got %+v", b)
	}
}

func TestALongLogLosesNoPDU(t *testing.T) {
	for _, round := range []string{lines(entityLine), lines(linkLine, llcLine), lines(mleLine, llcLine, submitLine, queueLine), lines(blockLine)} {
		got := read(strings.NewReader(strings.Repeat(round, 500)))
		if len(got.blocks) != 500 || !slices.IsSortedFunc(got.blocks, func(a, b PDU) int { return a.Frame - b.Frame }) {
			t.Errorf("got %s from\n%s", got, round)
		}
	}
}

func FuzzStackLog(f *testing.F) {
	for text := range stackLogs() {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got := read(strings.NewReader(text))
		if !slices.IsSortedFunc(got.blocks, func(a, b PDU) int { return a.Frame - b.Frame }) {
			t.Errorf("the frames are out of order: %s", got)
		}
	})
}
