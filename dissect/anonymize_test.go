package dissect_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/rules"
	"ppcdump/dissect/users"
	ie "ppcdump/ieformat"
	"ppcdump/output"
)

var allScenes = flag.Bool("all-scenes", false, "also anonymize the long scenes of the outside data")

// A memoryFile is a spool that is written, and then read.
type memoryFile struct {
	bytes.Reader
	data []byte
}

func (m *memoryFile) Write(p []byte) (int, error) {
	m.data = append(m.data, p...)
	m.Reset(m.data)
	return len(p), nil
}

type anonymized struct {
	dissect.Anonymized
	pcap, spool []byte
	table       []dissect.Replacement
}

func tryAnonymize(kit *testkit.Kit, input []byte, keepSSBodies bool) (result anonymized, err error) {
	var (
		a     *dissect.Anonymizer
		spool memoryFile
		pcap  bytes.Buffer
	)
	stream := kit.Catalog.NewStream(kit.Options, func(r *dissect.Record) error { return a.Keep(r) })
	reader := capture.Reader{OnBadLine: func(int, error) {}}
	a = stream.NewAnonymizer(&reader, &spool, keepSSBodies)
	if err := errors.Join(reader.Read(bytes.NewReader(input)), stream.Close()); err != nil {
		return result, err
	}
	w := capture.NewPcapngWriter(&pcap)
	result.Anonymized, err = a.Finish(w.Write)
	err = errors.Join(err, w.Start())
	result.pcap, result.spool, result.table = pcap.Bytes(), spool.data, slices.Collect(a.Replacements())
	return result, err
}

func anonymize(t *testing.T, kit *testkit.Kit, input []byte) anonymized {
	t.Helper()
	result, err := tryAnonymize(kit, input, false)
	testkit.Must(t, err)
	return result
}

func TestEveryWideFieldSaysWhetherItIsPrivate(t *testing.T) {
	named := regexp.MustCompile(`(ssi|smi|mcc|mnc|lacc|lanc|(\.|dtmf_)digit|short_number_address|event_label)$`)
	for _, name := range dissect.NewCatalog().Names() {
		for _, f := range name.Fields {
			if f.Kind == ie.Number && f.Privacy == ie.Unmarked && (f.Bits >= 24 || named.MatchString(f.Name)) {
				t.Errorf("%s has %d bits and no mark: give it Marked(ie.Public), or Private, Identity or Network", f.Name, f.Bits)
			}
		}
	}
}

// story returns all that calls, check and users say of an input.
func story(t *testing.T, input []byte) string {
	var (
		text     bytes.Buffer
		findings strings.Builder
		checker  *rules.Checker
		register *users.Register
	)
	out := output.New(&text, false)
	w, err := out.Calls("json")
	testkit.Must(t, err)
	tracker := calls.NewTracker(nil, calls.Events{Call: w.Call})
	stream := dissect.NewCatalog().NewStream(dissect.Options{SkipIdle: true}, func(r *dissect.Record) error {
		tracker.Add(r)
		checker.Add(r)
		register.Add(r)
		return nil
	})
	tracker.Listen(&stream.Seen)
	register = users.NewRegister(&stream.Seen)
	checker = rules.NewChecker(rules.Config{}, &stream.Seen, func(f *rules.Finding) {
		fmt.Fprintf(&findings, "frame %d %s: %s\n", f.Frame, f.Code, f.Message)
	})
	reader := capture.Reader{OnBlock: stream.Add, OnTick: stream.Tick, OnBadLine: func(int, error) {}}
	testkit.Must(t, errors.Join(reader.Read(bytes.NewReader(input)), stream.Close()))
	tracker.Close()
	checker.Close()
	testkit.Must(t, errors.Join(out.Users("json", register.Close()), out.Flush()))
	return text.String() + findings.String()
}

var (
	wholeNumber = regexp.MustCompile(`[\d.]*\d`)
	// What is meant to differ: names and positions and, from a log, the frames and the kind of time.
	blanked = regexp.MustCompile(`,?"\w*(name|latitude|longitude)\w*":("[^"]*"|[-\d.]+)|[\d.]+ [NSEW]\b`)
	ofLog   = regexp.MustCompile(`"(\w*frames?|\w*time|\w*time_of_day|start|end|at)":(\[[\d,]*\]|[\d.]+|"[^"]*"),?|frames? \d+|bit \d+|,`)
)

// sameStory anonymizes an input, and compares the stories under the old numbers.
func sameStory(t *testing.T, input []byte, isLog bool) {
	t.Helper()
	result := anonymize(t, testkit.New("", ie.Either), input)
	olds := map[string]string{}
	for _, r := range result.table {
		if r.Kind == "ssi" || r.Kind == "mcc" || r.Kind == "mnc" {
			olds[fmt.Sprint(r.New)] = fmt.Sprint(r.Old)
		}
	}
	plain := func(text string) []string {
		text = wholeNumber.ReplaceAllStringFunc(blanked.ReplaceAllString(text, ""), func(n string) string {
			if old, isNew := olds[n]; isNew {
				return old
			}
			return n
		})
		if isLog {
			text = ofLog.ReplaceAllString(text, "")
		}
		return strings.Split(text, "\n")
	}
	want, got := plain(story(t, input)), plain(story(t, result.pcap))
	for i := range max(len(want), len(got)) {
		if i == len(want) || i == len(got) || want[i] != got[i] {
			t.Fatalf("the stories part at line %d:\n%q\n%q", i+1, want[i:min(i+1, len(want))], got[i:min(i+1, len(got))])
		}
	}
}

func TestAnonymizedCapturesTellTheSameStory(t *testing.T) {
	root := testkit.Root(t)
	for _, pattern := range []string{
		"samples/*.pcap", "dissect/rules/testdata/scenarios/*.jsonl",
		"../shared/data/verdicts/*.jsonl", "../shared/data/users/*.jsonl", "../shared/data/testnet/*.gz", "../shared/data/stacks/*/*.zst",
		"../shared/data/inputs/*.pcap", "../shared/data/inputs/uplink-times-only.log", "../shared/data/inputs/two-identifiers.log",
		"../shared/data/bluestation.log",
	} {
		paths, _ := filepath.Glob(filepath.Join(root, pattern))
		if len(paths) == 0 && !strings.HasPrefix(pattern, "..") {
			t.Errorf("nothing matches %s", pattern)
		}
		for _, path := range paths {
			name := filepath.Base(path)
			t.Run(name, func(t *testing.T) {
				if strings.HasPrefix(name, "soak") && !*allScenes {
					t.Skip("a long scene; -all-scenes runs it")
				}
				input, err := os.ReadFile(path)
				testkit.Must(t, err)
				if strings.HasSuffix(name, ".jsonl") {
					input = testkit.New("", ie.Either).Pack(t, strings.Split(strings.TrimSpace(string(input)), "\n")...).Bytes()
				}
				sameStory(t, input, strings.Contains(name, ".log"))
			})
		}
	}
}

func defineRange(lo, hi int) string {
	return fmt.Sprintf(`0 9 {"ss":[{"service":"PPC","pdu":"DEFINE","range_type":15,"identities":[{"ssi":%d},{"ssi":%d}],"activation":0,`+
		`"definitions":[{"basic_service":0,"priority":13}],"delivery":1,"acknowledgement":1}]}`+"\n", lo, hi)
}

func TestARangeHoldsTheSameUsers(t *testing.T) {
	const seen = "1 999 request 3 70\n2 1000 request 3 70\n3 1005 request 3 70\n4 1256 request 3 70\n5 90000 request 3 70\n"
	kit := testkit.New("", ie.Either)
	for _, ranges := range []string{
		defineRange(1000, 1009), defineRange(1000, 1255), defineRange(1000, 1256), defineRange(1000, 80000), defineRange(1009, 1000),
		defineRange(1003, 5000) + defineRange(1000, 1009), defineRange(1, 1<<24-1), defineRange(0, 5000),
	} {
		sameStory(t, kit.Script(t, ranges+seen).Bytes(), false)
	}
	// A wide range says nothing of its size, nor of where in it a user lies.
	a := anonymize(t, kit, kit.Script(t, defineRange(1000, 5000)+"1 1001 request 3 70").Bytes())
	b := anonymize(t, kit, kit.Script(t, defineRange(800, 900000)+"1 77777 request 3 70").Bytes())
	if !bytes.Equal(a.pcap, b.pcap) {
		t.Errorf("the results differ: %v and %v", a.table, b.table)
	}
}

func TestNewNumbers(t *testing.T) {
	kit := testkit.New("", ie.Either)
	got := anonymize(t, kit, kit.Script(t, "0 700 request 3 16777215\n1 0 request 3 5\n2 16777214 request 3 700").Bytes()).table
	if want := "[{ssi 5 12340001} {ssi 700 12340002} {ssi 16777214 12340003}]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
	disable := `0 1 {"mm":{"pdu":"D-DISABLE","confirm":1,"disabling_type":0,"tei":"%060b"}}` + "\n"
	got = anonymize(t, kit, kit.Script(t, fmt.Sprintf(disable+disable+disable, 1<<50, 7, 1<<50)).Bytes()).table
	if want := "[{tei 7 1001} {tei 1125899906842624 1002} {ssi 1 12340001}]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
	// Where the usual new numbers are in use, others are taken.
	got = anonymize(t, kit, kit.Script(t, "0 12340001 request 3 12340002").Bytes()).table
	if len(got) != 2 || got[1].New != got[0].New+1 || 12340000 <= got[0].New && got[0].New <= 12340002 {
		t.Errorf("got %v", got)
	}
}

func TestAnFCSStaysRightOrWrong(t *testing.T) {
	kit := testkit.New("", ie.Either)
	const record = `{"mac":{"ssi":77},"llc":{"pdu":"BL-DATA","pdu_type":5%s},"cmce":{"pdu":"D-STATUS","calling_party_ssi":78,"pre_coded_status":0}}`
	result := anonymize(t, kit, kit.Pack(t, fmt.Sprintf(record, ""), fmt.Sprintf(record, `,"fcs":1234,"fcs_verbatim":1`)).Bytes())
	var codes []string
	for _, r := range kit.Read(t, bytes.NewReader(result.pcap)) {
		if r.Leaf("llc.fcs") != nil {
			codes = append(codes, r.Codes())
		}
	}
	if !slices.Equal(codes, []string{"", "bad-fcs"}) {
		t.Errorf("got %q", codes)
	}
}

func TestFieldsOfDefinitionFiles(t *testing.T) {
	kit := &testkit.Kit{Catalog: dissect.NewCatalog()}
	testkit.Must(t, kit.Catalog.Load("x.yaml", strings.NewReader(`
version: 1
services:
  - ss_type: 24
    pdus:
      - name: SET
        type: 5
        fields:
          - {name: who, bits: 24, privacy: identity}
          - {name: home, bits: 24, privacy: network}
          - {name: level, bits: 2, privacy: public}
          - {name: flags, bits: 4, raw: true, privacy: public}
          - {name: pin, bits: 14}
          - {name: kind, bits: 2, values: {1: A, 2: B}, others: reserved}
          - {name: size, bits: 8}
          - {name: label, length: size, text: 1}
          - {name: wide, bits: 24}
          - {name: more, bits: 3, if: {wide: 0-16777215}}
          - use: identity`)))
	result := anonymize(t, kit, kit.Pack(t, `{"mac":{"ssi":7},"ss":[{"service":"CRT","pdu":"SET","who":7,"home":4292609,"level":3,"flags":"1011",`+
		`"pin":1234,"kind":2,"label_text":"Al","wide":99,"more":5,"ssi":8}]}`).Bytes())
	got := string(kit.Read(t, bytes.NewReader(result.pcap))[0].JSON)
	want := fmt.Sprintf(`"who":12340001,"home":%d,"level":3,"flags":"1011","pin":0,"kind":1,"label":"%016b","label_text":"\u0000\u0000","wide":0,"more":0,"ssi":12340002`, 801<<14|8001, 0)
	if !strings.Contains(got, want) {
		t.Errorf("%s\nlacks %s", got, want)
	}
}

// withBlocks returns a capture of downlink blocks, each given by its first bits and the bit that repeats after them.
func withBlocks(t testkit.T, blocks ...string) []byte {
	var pcap bytes.Buffer
	w := capture.NewWriter(&pcap)
	for i, text := range blocks {
		b := capture.Block{Origin: capture.Origin{Channel: capture.SCHF, Dir: ie.Down, Timeslot: 1, TDMA: uint32(19 + i), Time: int64(i) * 57e6}}
		b.Bits.PutText([]byte((text + strings.Repeat(text[len(text)-1:], 268))[:268]))
		frame, err := capture.GSMTAPFrame(&b)
		testkit.Must(t, errors.Join(err, w.Write(frame)))
	}
	return pcap.Bytes()
}

func TestUnreadBitsAreZeroed(t *testing.T) {
	kit := testkit.New("", ie.Either)
	header := func(octets int) string { return fmt.Sprintf("0000000%06b001%024b000", octets, 77) }
	for name, block := range map[string]string{
		"after a null PDU":        "0000000000010000" + "1",
		"after a reserved length": header(60) + "1",
		// The SDU is longer than the length says, and its rest would pass for SYSINFO.
		"after a wrong length": header(8) + "0010" + "010" + "01111" + "01" + "0000000" + "1000" + "1",
		"a reserved SDS type":  header(33) + "0010" + "010" + "01111" + "01" + fmt.Sprintf("%024b", 78) + "11" + fmt.Sprintf("%011b", 169) + "10000010" + "0111" + "1",
	} {
		input := withBlocks(t, block)
		if ones := strings.Repeat("1", 24); !runsOf(t, kit, input)[ones] || bytes.Contains(anonymize(t, kit, input).pcap[100:], []byte{0xFF, 0xFF}) {
			t.Errorf("%s: the ones are left", name)
		}
	}
}

func TestBlocksOfOneSlotStayInOnePacket(t *testing.T) {
	kit := testkit.New("", ie.Either)
	var pcap bytes.Buffer
	w := capture.NewWriter(&pcap)
	for i, channels := range [][]capture.Channel{{capture.AACH, capture.SCHF}, {capture.AACH, capture.SCHHD, capture.SCHHD}, {capture.SCHHU, capture.SCHHU}} {
		var blocks []*capture.Block
		for j, c := range channels {
			b := &capture.Block{Origin: capture.Origin{Channel: c, Dir: max(c.Direction(), ie.Down), Carrier: 9, Timeslot: 2, TDMA: uint32(35 + i), Time: int64(i) * 57e6}}
			header := map[ie.Direction]string{ie.Down: "0010000000110001%024b0001", ie.Up: "00000%024b1000000"}[b.Dir]
			b.Bits.PutText([]byte(fmt.Sprintf(header+"%0268b", 500+j, 0)[:c.Bits()]))
			blocks = append(blocks, b)
		}
		frame, err := capture.WiresharkFrame(blocks)
		testkit.Must(t, errors.Join(err, w.Write(frame)))
	}
	want, result := outline(t, kit, pcap.Bytes()), anonymize(t, kit, pcap.Bytes())
	if got := outline(t, kit, result.pcap); len(want) != 7 || !slices.Equal(want, got) || len(result.table) != 3 || !strings.HasPrefix(want[6], "3 114000000 37 up SCH/HU") {
		t.Errorf("got\n%q, with %v, want\n%q", got, result.table, want)
	}
}

func TestALogKeepsItsAllocationsAndItsClock(t *testing.T) {
	kit := testkit.New("", ie.Either)
	const line = "12:00:%02d.000 DEBUG [entities/llc] llc.rs:9: rx_prim: SapMsg { msg: TmaUnitdataReq(TmaUnitdataReq { carrier_num: Some(1521), " +
		"pdu: BitBuffer { <0 ^0 >%d ^%s }, main_address: TetraAddress { ssi: 9001, ssi_type: Gssi }, stealing_permission: false, " +
		"chan_alloc: Some(CmceChanAllocReq { usage: Some(7), carrier: None, timeslots: [false, true, false, false] }) }) }\n"
	// These lengths pass those at which a second and a third fragment are needed.
	for size := 100; size < 520; size++ {
		sdu := "0010" + "110" + strings.Repeat("1", size-7)
		log := fmt.Sprintf(line, 1, size, sdu) + "12:00:40.000 INFO [entities/phy] demodulator.rs:9: idle\n"
		var got []string
		stream := kit.Each(t, bytes.NewReader(anonymize(t, kit, []byte(log)).pcap), func(r *dissect.Record) {
			if i := r.Tree.Layer("llc"); i >= 0 {
				got = append(got, fmt.Sprint(r.SSI, r.Carrier, r.ChannelAllocation(), r.Tree.Nodes[i].Width))
			}
		})
		if want := fmt.Sprintf("[12340001 1521 {1521 4 7 false true} %d]", size); fmt.Sprint(got) != want || stream.Seen.Clock != 12*time.Hour+40*time.Second {
			t.Fatalf("got %v up to %v, want %s", got, stream.Seen.Clock, want)
		}
	}
}

func TestOtherPacketsGoAndSpeechIsZeroed(t *testing.T) {
	kit := testkit.New("", ie.Either)
	var pcap bytes.Buffer
	w := capture.NewPcapngWriter(&pcap)
	speech, err := capture.GSMTAPFrame(&capture.Block{Origin: capture.Origin{Timeslot: 2}, Bits: ie.Bits{Data: []byte("SECRET speech"), Len: 104}})
	testkit.Must(t, errors.Join(err, w.Write(speech), w.Write(capture.Frame{Data: []byte("SECRET of another protocol")})))
	reader := capture.Reader{OnBlock: func(b *capture.Block) error {
		f, err := b.Packet.Frame()
		copy(f.Data, "SECRETSECRET")  // the Ethernet addresses
		copy(f.Data[26:], "SECRET..") // the IP addresses
		f.Data, f.Comments = append(f.Data, "SECRET trailer"...), []string{"SECRET comment"}
		return errors.Join(err, w.Write(f), w.Write(f))
	}}
	testkit.Must(t, reader.Read(kit.Script(t, "0 1001 request 3 9001\n1 1002 request 3 9001")))
	result := anonymize(t, kit, pcap.Bytes())
	var frames []int
	kit.Each(t, bytes.NewReader(result.pcap), func(r *dissect.Record) { frames = append(frames, r.Frame) })
	if bytes.Contains(result.pcap, []byte("SEC")) || result.Packets != 5 || result.Emptied != 3 || result.Dropped != 1 || !slices.Equal(slices.Compact(frames), []int{2, 4}) {
		t.Errorf("%+v, with PDUs in frames %v:\n%q", result.Anonymized, frames, result.pcap)
	}
}

// FuzzAnonymize takes its input as a file, and as the bits of blocks. Whatever is read as an SSI in the result must be a new number.
func FuzzAnonymize(f *testing.F) {
	kit := testkit.New("", ie.Either)
	for _, all := range templates(f) {
		for _, bits := range all {
			var b ie.Bits
			b.PutText([]byte(bits))
			f.Add([]byte("0b"+bits), b.Data)
		}
	}
	long := `{"mac":{"ssi":5},"llc":{"pdu":"BL-DATA","pdu_type":5},"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":6},"sds":{"pdu":"SDS-SIMPLE TEXT","text":"` + strings.Repeat("x", 70) + `"}}`
	var chain []byte
	reader := capture.Reader{OnBlock: func(b *capture.Block) error { chain = append(chain, b.Bits.Bytes()...); return nil }}
	testkit.Must(f, reader.Read(kit.Pack(f, long)))
	f.Add(kit.Pack(f, long).Bytes(), chain)
	f.Fuzz(func(t *testing.T, file, data []byte) {
		blocks := []string{"0"}
		for block := range slices.Chunk(data, 34) {
			blocks = append(blocks, ie.Bits{Data: block, Len: 8 * len(block)}.String())
		}
		for i, input := range [][]byte{file, withBlocks(t, blocks...)} {
			result, err := tryAnonymize(kit, input, false)
			if err != nil && i == 0 {
				continue
			}
			testkit.Must(t, err)
			if i == 1 && result.Packets != len(blocks) {
				t.Fatalf("%d packets have become %d", len(blocks), result.Packets)
			}
			kit.Each(t, bytes.NewReader(result.pcap), func(r *dissect.Record) {
				for _, n := range r.Unfolded().Nodes {
					isNew := func(r dissect.Replacement) bool { return r.New == uint64(n.Value) }
					if n.Kind == ie.Number && n.Field.Privacy == ie.Identity && n.Width == 24 && n.Value%(1<<24-1) != 0 && !slices.ContainsFunc(result.table, isNew) {
						t.Fatalf("frame %d has %s %d, and the table is %v", r.Frame, n.Field.Name, n.Value, result.table)
					}
				}
			})
		}
	})
}
