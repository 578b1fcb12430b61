package dissect_test

import (
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"pgregory.net/rapid"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
	"ppcdump/output"
)

func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1500", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// holds decodes bits, which verifies each record, and checks that the records are the bits.
func holds(t testkit.T, kit *testkit.Kit, bits string) {
	t.Helper()
	joined := ""
	for _, r := range kit.Decode(t, "0b"+bits) {
		if r.Frames == nil {
			joined += r.Bits
		}
	}
	if joined != bits {
		t.Fatalf("the records hold\n%s, not\n%s", joined, bits)
	}
}

var nestedRecords = []string{
	`{"mm":{"pdu":"D-LOCATION UPDATE ACCEPT","location_update_accept_type":3,"registered_areas":[{"la_timer":1,"location_area":2,"lanc":3}],
		"location_accept":{"groups_rejected":0,"groups":[{"attachment_lifetime":1,"class_of_usage":2,"gssi":3}]},
		"cell_type_control":{"required_cell_types":[0,1],"preferred_cell_types":[]},"proprietary":[{"owner":1,"proprietary_information":"1"}]}}`,
	`{"mm":{"pdu":"U-LOCATION UPDATE DEMAND","location_update_type":3,"append_la":0,"group_report_response":0,
		"location_demand":{"detach_all":1,"groups":[{"class_of_usage":2,"gssi":3},{"detachment_reason":2,"vgssi":4}]},
		"extended_capabilities":{"air_to_ground":0,"cell_type_request":0,"conventional_access":1,"direct_access":0,"reserved_2":5}}}`,
	`{"mle":{"pdu":"D-NEW-CELL","channel_command":1},"mm":{"pdu":"D-LOCATION UPDATE ACCEPT","location_update_accept_type":0,"ssi":5}}`,
	`{"mle":{"pdu":"U-CHANNEL CLASS ADVICE","channel_class_identifiers":[1,2]},"sndcp":{"pdu":"SN-DATA","body":"1"}}`,
}

// templates returns the bits of every PDU's template, by layer.
func templates(t testing.TB) map[string][]string {
	kit, all := testkit.New("", ie.Either), map[string][]string{}
	for _, p := range kit.Catalog.PDUs() {
		text, err := kit.Catalog.Template(p, ie.Either).MarshalJSON()
		testkit.Must(t, err)
		bits, err := kit.Encode(string(text))
		if err != nil {
			t.Fatalf("the template of %s: %v: %s", p.Head.Title, err, text)
		}
		if !dissect.Generic(p) || p.Service == "CRT" {
			all[startOf(p)] = append(all[startOf(p)], bits)
		}
	}
	// A template has no type 3 or type 4 element.
	for _, record := range nestedRecords {
		bits, err := kit.Encode(record)
		testkit.Must(t, err)
		all["mle"] = append(all["mle"], bits)
	}
	return all
}

// startOf returns the layer at which the template of a PDU starts.
func startOf(p *ie.PDU) string {
	switch p.Layer {
	case "mm", "sndcp":
		return "mle"
	case "sds", "lip":
		return "cmce"
	}
	return p.Layer
}

func TestTemplatesDecodeAsTheirPDU(t *testing.T) {
	catalog := dissect.NewCatalog()
	for _, p := range catalog.PDUs() {
		text, _ := catalog.Template(p, ie.Either).MarshalJSON()
		draft, err := catalog.ParseRecord(text, dissect.Options{})
		var r dissect.Record
		if err == nil {
			err = catalog.Realize(draft, &r)
		}
		if err != nil {
			t.Fatalf("%s: %v from %s", p.Head.Title, err, text)
		}
		tree := r.Unfolded()
		if r.Tree.PDU(0) == p {
			tree = &r.Tree // the template of a mere carrier has one bit for its body
		}
		isPDU := func(n ie.Node) bool { return n.Kind == ie.PDUNode && n.Field.Title == p.Head.Title }
		if !slices.ContainsFunc(tree.Nodes, isPDU) || tree.Worst() > ie.Note && p.Service != "RESERVED" || tree.Find(ie.Nonconforming) != nil {
			t.Errorf("%s: %+v from %s", p.Head.Title, tree.Diagnostics, text)
		}
	}
}

// Random bits seldom get far, so most cases are real PDUs with bits flipped, cut off or added.
func TestAnyBitsComeBackUnchanged(t *testing.T) {
	seeds := templates(t)
	for _, layer := range dissect.Layers() {
		t.Run(layer, rapid.MakeCheck(func(t *rapid.T) {
			bit := rapid.SampledFrom([]byte("001"))
			bits := []byte(rapid.SampledFrom(append(seeds[layer], "")).Draw(t, "seed"))
			bits = bits[:len(bits)-rapid.IntRange(0, len(bits)).Draw(t, "cut")]
			bits = append(bits, rapid.SliceOfN(bit, max(1-len(bits), 0), 200).Draw(t, "tail")...)
			for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(bits)-1), 0, 4).Draw(t, "flips") {
				bits[i] ^= 1
			}
			kit := testkit.New(layer, rapid.SampledFrom([]ie.Direction{ie.Down, ie.Up}).Draw(t, "direction"))
			kit.ISI = rapid.Bool().Draw(t, "isi")
			holds(t, kit, string(bits))
		}))
	}
}

func TestEveryCutOfEveryPDU(t *testing.T) {
	for layer, all := range templates(t) {
		for _, bits := range all {
			for n := 1; n < len(bits); n++ {
				holds(t, testkit.New(layer, ie.Either), bits[:n])
			}
		}
	}
}

// holdsInner checks random bits after a fixed start, which is how they get deep into an inner layer.
func holdsInner(t testkit.T, layer string, dir ie.Direction, bits string) {
	t.Helper()
	switch {
	case layer == "mm":
		holds(t, testkit.New("mle", dir), "001"+bits)
	case dir == ie.Down:
		holds(t, testkit.New("cmce", dir), fmt.Sprintf("0111101%024b11%011b%s0", 1, len(bits), bits))
	default:
		holds(t, testkit.New("cmce", dir), fmt.Sprintf("01111000001%024b11%011b%s0", 1, len(bits), bits))
	}
}

func TestAnyTextComesBackUnchanged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		start := rapid.SampledFrom([]string{"\x02", "\x82\x00\x09"}).Draw(t, "protocol")
		scheme := rapid.SampledFrom([]byte{0, 0, 26, 26, 1, 3, 7, 14, 15, 27}).Draw(t, "scheme")
		octets := rapid.SliceOfN(rapid.OneOf(rapid.Byte(), rapid.SampledFrom([]byte{0, 0x1B, 0xD8, 0xDC})), 0, 16).Draw(t, "text")
		data := ie.Bits{Data: slices.Concat([]byte(start), []byte{scheme}, octets)}
		data.Len = 8*len(data.Data) - rapid.SampledFrom([]int{0, 0, 0, 3}).Draw(t, "cut")
		holdsInner(t, "sds", ie.Down, data.String())
	})
}

func fuzzInner(f *testing.F, layer string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed), uint8(0))
		f.Add([]byte(seed), uint8(11))
	}
	f.Fuzz(func(t *testing.T, data []byte, mode uint8) {
		if len(data) == 0 || len(data) > 250 {
			t.Skip()
		}
		holdsInner(t, layer, ie.Down+ie.Direction(mode>>3&1), ie.Bits{Data: data, Len: 8*len(data) - int(mode&7)}.String())
	})
}

func FuzzMM(f *testing.F) {
	fuzzInner(f, "mm", "\x57\x05\x41\xd1\xb8\x26\x05\xc2\x00\x00\x04\x80", "\x20\x41\x30\x70\x70\x12\x02\x80\x00\x03\x40", "\xf3\xc1\x82\x60")
}

func FuzzSDS(f *testing.F) {
	fuzzInner(f, "sds", "\x82\x05\x09\x0b\x03\x12\x30\x81\x41\x08\x00Hi", "\x02\x00\xe8\x32\x9b\xfd\x46\x97\xd9", "\x09\x1a\xd8\x3d\xde\x92", "\xff\x01\x10\x00\x09")
}

func fuzzLayer(f *testing.F, layer string) {
	for _, text := range templates(f)[layer] {
		var bits ie.Bits
		bits.PutText([]byte(text))
		f.Add(bits.Data, uint8(-bits.Len&7))
		f.Add(bits.Data, uint8(-bits.Len&7|8))
	}
	f.Fuzz(func(t *testing.T, data []byte, mode uint8) {
		if len(data) == 0 || len(data) > 600 {
			t.Skip()
		}
		kit := testkit.New(layer, ie.Down+ie.Direction(mode>>3&1))
		kit.ISI = mode&16 != 0
		bits := ie.Bits{Data: data, Len: 8*len(data) - int(mode&7)}
		if layer == capture.LayerMAC && mode>>5 != 0 {
			kit.Channel = capture.Channel(mode >> 5)
		}
		holds(t, kit, bits.String())
	})
}

func FuzzSS(f *testing.F)   { fuzzLayer(f, "ss") }
func FuzzCMCE(f *testing.F) { fuzzLayer(f, "cmce") }
func FuzzMLE(f *testing.F)  { fuzzLayer(f, "mle") }
func FuzzLLC(f *testing.F)  { fuzzLayer(f, "llc") }
func FuzzMAC(f *testing.F)  { fuzzLayer(f, "mac") }

// FuzzText takes typed PDUs through the choice of reading and every format that shows a tree.
func FuzzText(f *testing.F) {
	f.Add("41FA80\nup 0x41,0x98\n# comment\n41FA80/18\n0b010000011110\n2800C400981241FA80\r\n")
	f.Add("SCH/F 07/02/1/000 type1: " + strings.Repeat("0010", 67))
	f.Add("down 7A0003EB850820409014761746520340\ndown 7A0003EB838021A4E2D001B0\nup 2399829C80")
	catalog := dissect.NewCatalog()
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 400 {
			t.Skip()
		}
		var table strings.Builder
		out, bulk := output.New(&table, false), output.New(io.Discard, true)
		var writers []func(*dissect.Record) error
		for format, to := range map[string]*output.Out{"table": out, "tree": bulk, "summary": bulk} {
			write, err := to.Records(catalog, output.RecordOptions{Format: format})
			testkit.Must(t, err)
			writers = append(writers, write)
		}
		stream := catalog.NewStream(dissect.Options{}, func(r *dissect.Record) error {
			for _, write := range writers {
				testkit.Must(t, write(r))
			}
			if bits, err := catalog.Reencode(r); err != nil || bits.String() != r.Tree.Bits.String() {
				t.Fatalf("encoded again: %s (%v), want %s", bits, err, r.Tree.Bits)
			}
			return nil
		})
		reader := capture.Reader{OnBlock: stream.Add, OnBadLine: func(int, error) {}}
		if reader.Read(strings.NewReader(text)) == nil {
			testkit.Must(t, stream.Close())
		}
		testkit.Must(t, out.Flush())
		for line := range strings.Lines(table.String()) {
			if strings.ContainsFunc(strings.TrimSuffix(line, "\n"), unicode.IsControl) {
				t.Fatalf("a line of the table has a control character: %q", line)
			}
			if twwidth.Width(strings.TrimSuffix(line, "\n")) > 100 {
				t.Fatalf("a line of the table is wider than 100 columns:\n%s", line)
			}
		}
	})
}

// FuzzJSON checks that whatever encodes also decodes and packs.
func FuzzJSON(f *testing.F) {
	catalog := dissect.NewCatalog()
	for _, p := range catalog.PDUs() {
		if text, _ := catalog.Template(p, ie.Either).MarshalJSON(); !dissect.Generic(p) {
			f.Add(string(text))
		}
	}
	f.Add(`[{"cmce":{"pdu":"D-RELEASE","call_identifier":1,"disconnect_cause":9,"rest":"1","rest_at":31,"framing":[1,0,1,3]}},` + "\n" +
		`{"time":"2026-01-01T00:00:00Z","frame":1,"channel":"STCH","mac":{"pdu":"MAC-END","fill":1,"length":9,"fill_bits":"1","block_fill":"10","sdu":"1"}}]`)
	f.Fuzz(func(t *testing.T, text string) {
		packer := catalog.NewPacker(func(capture.Frame) error { return nil })
		_ = capture.SplitRecords(strings.NewReader(text), func(_ int, record []byte, unreadable error) error {
			if unreadable != nil {
				return nil
			}
			draft, err := catalog.ParseRecord(record, dissect.Options{})
			var r dissect.Record
			if err != nil || catalog.Realize(draft, &r) != nil {
				return nil
			}
			if bits, err := catalog.Reencode(&r); err != nil || bits.String() != r.Tree.Bits.String() {
				t.Fatalf("encoded again: %s (%v), want %s", bits, err, r.Tree.Bits)
			}
			return packer.Add(draft)
		})
		_ = packer.Flush()
	})
}

func TestDecodingAllocatesNothing(t *testing.T) {
	catalog := dissect.NewCatalog()
	for layer, all := range templates(t) {
		for _, text := range all {
			for _, cut := range []int{0, 3} {
				b := capture.Block{Origin: capture.Origin{Dir: ie.Down, Channel: capture.SCHF}, Layer: layer}
				b.Bits.PutText([]byte(text[:len(text)-cut]))
				stream := catalog.NewStream(dissect.Options{}, func(r *dissect.Record) error {
					r.Unfolded()
					return nil
				})
				if n := testing.AllocsPerRun(3, func() { _ = stream.Add(&b) }); n != 0 {
					t.Errorf("%s %s: %v allocations", layer, b.Bits, n)
				}
			}
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	block := capture.Block{Origin: capture.Origin{Dir: ie.Down}, Layer: "cmce", Bits: ie.Bits{Data: []byte("\x28\x00\xC4\x00\x98\x12\x41\xFA\x80"), Len: 67}}
	stream := dissect.NewCatalog().NewStream(dissect.Options{}, func(*dissect.Record) error { return nil })
	b.ReportAllocs()
	for b.Loop() {
		_ = stream.Add(&block)
	}
}

func TestParallelGivesTheSameText(t *testing.T) {
	kit := testkit.New("", ie.Either)
	var records []string
	for i := range 3000 {
		switch {
		case i%700 == 699:
			records = append(records, `{"mac":{"pdu":"MAC-RESOURCE","ssi":5,"length":63,"sdu":"0010"}}`)
		case i%97 == 0:
			records = append(records, fmt.Sprintf(`{"mac":{"ssi":7},"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":1,"user_defined_data_4":"%0400b"}}`, i))
		case i%41 == 0:
			records = append(records, fmt.Sprintf(`{"mac":{"pdu":"MAC-RESOURCE","event_label":3%s},"llc":{"pdu":"BL-ACK"}}`, [...]string{"", `,"ssi":9`}[i%2]))
		default:
			records = append(records, fmt.Sprintf(`{"mac":{"ssi":%d},"cmce":{"pdu":"D-RELEASE","call_identifier":%d,"disconnect_cause":%d}}`, i, i, i%32))
		}
	}
	pcap := kit.Pack(t, records...).String()
	text := func(parallel, formatted bool) string {
		var all strings.Builder
		format := func() func([]byte, *dissect.Record) []byte {
			return output.New(nil, false).Appender(output.RecordOptions{Format: "json"})
		}
		if kit.Parallel, kit.Formatter = parallel, nil; formatted {
			kit.Formatter = &dissect.Formatter{New: format, Count: func(int) {}, Out: &all}
		}
		own := format()
		kit.Each(t, strings.NewReader(pcap), func(r *dissect.Record) { all.Write(own(nil, r)) })
		return all.String()
	}
	if want := text(false, false); text(true, false) != want || text(true, true) != want || strings.Count(want, "\n") < len(records) {
		t.Error("the records differ")
	}
}
