package dissect_test

import (
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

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
			all[p.Layer] = append(all[p.Layer], bits)
		}
	}
	return all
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
		if err != nil || r.Tree.PDU(0).Head.Title != p.Head.Title || r.Tree.Worst() > ie.Note && p.Service != "RESERVED" {
			t.Errorf("%s: %v %+v from %s", p.Head.Title, err, r.Tree.Diagnostics, text)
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
			if len(line) > 101 {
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
	for layer, all := range templates(t) {
		for _, text := range all {
			for _, cut := range []int{0, 3} {
				b := capture.Block{Origin: capture.Origin{Dir: ie.Down, Channel: capture.SCHF}, Layer: layer}
				b.Bits.PutText([]byte(text[:len(text)-cut]))
				stream := dissect.NewCatalog().NewStream(dissect.Options{}, func(*dissect.Record) error { return nil })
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
