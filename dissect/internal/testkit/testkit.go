// Package testkit is what the tests of dissect and its subpackages share.
package testkit

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
	"ppcdump/output"
)

// T is the part of testing.T that rapid.T has too.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
	Skipf(format string, args ...any)
}

// A Record is a JSON record as a user gets it.
type Record struct {
	Frame                          int
	Frames                         []int
	Time                           string
	Direction, Layer, Channel, PDU string
	Summary, Hex                   string
	BitLength                      int `json:"bit_length"`
	MAC, LLC, MLE, CMCE            map[string]json.RawMessage
	MM, SDS, SNDCP, LIP            map[string]json.RawMessage
	SS                             []map[string]json.RawMessage
	Fields                         []Leaf
	Diagnostics                    []Diagnostic

	// JSON is the line itself, and Bits the bits that were decoded.
	JSON []byte `json:"-"`
	Bits string `json:"-"`
}

// A Leaf is an entry of "fields".
type Leaf struct {
	Name, Bits, Meaning, Clause string
	Offset, Width               int
	Value                       uint64
	Text                        string
	Parts                       []Leaf
}

// A Diagnostic is an entry of "diagnostics".
type Diagnostic struct {
	Code, Severity, Field, Message, Clause string
	Offset                                 int
}

// Codes returns the codes of the diagnostics, joined by spaces.
func (r Record) Codes() string {
	var codes []string
	for _, d := range r.Diagnostics {
		codes = append(codes, d.Code)
	}
	return strings.Join(codes, " ")
}

// Has tells whether a diagnostic has that severity.
func (r Record) Has(severity string) bool {
	return slices.ContainsFunc(r.Diagnostics, func(d Diagnostic) bool { return d.Severity == severity })
}

// Leaf returns the first leaf or part of that name, or nil.
func (r Record) Leaf(name string) *Leaf { return findLeaf(r.Fields, name) }

func findLeaf(leaves []Leaf, name string) *Leaf {
	for i := range leaves {
		if leaves[i].Name == name {
			return &leaves[i]
		}
		if part := findLeaf(leaves[i].Parts, name); part != nil {
			return part
		}
	}
	return nil
}

// A Kit decodes with one catalog and one set of options.
type Kit struct {
	Catalog *dissect.Catalog
	dissect.Options
}

var builtIn = dissect.NewCatalog()

// New returns a kit of the built-in PDUs. An empty layer and Either are left to be worked out.
func New(layer string, dir ie.Direction) *Kit {
	return &Kit{builtIn, dissect.Options{Layer: layer, Dir: dir}}
}

// Each hands fn the records of any input, and returns the stream when it has ended.
func (k *Kit) Each(t T, in io.Reader, fn func(*dissect.Record)) *dissect.Stream {
	t.Helper()
	stream := k.Catalog.NewStream(k.Options, func(r *dissect.Record) error {
		fn(r)
		return nil
	})
	Feed(t, stream, in)
	return stream
}

// Feed reads an input into a stream, and closes the stream.
func Feed(t T, stream *dissect.Stream, in io.Reader) {
	t.Helper()
	reader := capture.Reader{OnBlock: stream.Add, OnBadLine: func(_ int, err error) { t.Fatalf("%v", err) }}
	Must(t, reader.Read(in))
	Must(t, stream.Close())
}

// Must fails on an error.
func Must(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// Read returns the records of any input, each of which has passed Verify.
func (k *Kit) Read(t T, in io.Reader) []Record {
	t.Helper()
	format := output.New(nil, false).Appender(output.RecordOptions{Format: "json", Detail: true})
	var all []Record
	k.Each(t, in, func(r *dissect.Record) {
		record := Record{JSON: format(nil, r), Bits: r.Tree.Bits.String()}
		if err := json.Unmarshal(record.JSON, &record); err != nil {
			t.Fatalf("%v in %s", err, record.JSON)
		}
		k.Verify(t, &record)
		all = append(all, record)
	})
	return all
}

// Decode returns the records of typed PDUs.
func (k *Kit) Decode(t T, lines ...string) []Record {
	t.Helper()
	return k.Read(t, strings.NewReader(strings.Join(lines, "\n")))
}

// One returns the first record of a typed PDU.
func (k *Kit) One(t T, line string) Record {
	t.Helper()
	return k.Decode(t, line)[0]
}

// Encode returns the bits of a JSON record. A warning counts as an error, and comes with the bits.
func (k *Kit) Encode(record string) (string, error) {
	draft, err := k.Catalog.ParseRecord([]byte(record), dissect.Options{})
	if err != nil {
		return "", err
	}
	bits, err := k.Catalog.Encode(draft)
	return bits.String(), cmp.Or(err, draft.Warning())
}

// Verify checks what holds of every record: its leaves are its bits, and its JSON encodes to them,
// both from the raw forms and from the decoded ones.
func (k *Kit) Verify(t T, r *Record) {
	t.Helper()
	if joined := join(t, r, r.Fields, 0); joined != r.Bits || r.BitLength != len(r.Bits) {
		t.Fatalf("the leaves give\n%s, not\n%s, in %s", joined, r.Bits, r.JSON)
	}
	for _, record := range slices.Compact([]string{string(r.JSON), r.Decoded(t)}) {
		if bits, err := k.Encode(record); err != nil || bits != r.Bits {
			t.Fatalf("encoding gives %v\n%s, not\n%s, from %s", err, bits, r.Bits, record)
		}
	}
}

// join returns the bits of leaves that start at an offset, and checks that their parts are their bits too.
func join(t T, r *Record, leaves []Leaf, offset int) string {
	t.Helper()
	var joined strings.Builder
	for _, l := range leaves {
		if l.Offset != offset+joined.Len() {
			t.Fatalf("leaf %s is at %d, after %d bits, in %s", l.Name, l.Offset, offset+joined.Len(), r.JSON)
		}
		if l.Bits == "" {
			l.Bits = fmt.Sprintf("%0*b", l.Width, l.Value)
		}
		if l.Parts != nil && join(t, r, l.Parts, l.Offset) != l.Bits {
			t.Fatalf("the parts of %s are not its bits, in %s", l.Name, r.JSON)
		}
		joined.WriteString(l.Bits)
	}
	return joined.String()
}

// Decoded returns the record's JSON without the raw forms that it has decoded ones for.
func (r *Record) Decoded(t T) string {
	t.Helper()
	if !slices.ContainsFunc(r.Fields, func(l Leaf) bool { return l.Parts != nil }) {
		return string(r.JSON)
	}
	root, err := ie.ParseJSON(r.JSON, "fields", "diagnostics")
	Must(t, err)
	for _, l := range withParts(r.Fields) {
		layer, key, _ := strings.Cut(l.Name, ".")
		object := root.Get(layer)
		// A PDU of a reserved type has no decoded form beside the body of its carrier.
		nameless := object.Get("name") == nil && (layer == capture.LayerLLC || r.PDU == "MLE")
		if object != nil && !nameless {
			object.Delete(key)
		}
		for i := 0; layer == capture.LayerSS && i < len(object.Members); i++ {
			if object.Members[i].Get("pdu") != nil && string(r.SS[i]["service"]) == `"DGNA"` {
				object.Members[i].Delete(key)
			}
		}
	}
	text, err := root.MarshalJSON()
	Must(t, err)
	return string(text)
}

// withParts returns the leaves that have parts, at any depth.
func withParts(leaves []Leaf) []Leaf {
	var all []Leaf
	for _, l := range leaves {
		if l.Parts != nil {
			all = append(append(all, l), withParts(l.Parts)...)
		}
	}
	return all
}

// Pack returns the pcap that encode -w makes of JSON records.
func (k *Kit) Pack(t T, records ...string) *bytes.Buffer {
	t.Helper()
	var pcap bytes.Buffer
	w := capture.NewWriter(&pcap)
	packer := k.Catalog.NewPacker(w.Write)
	for _, record := range records {
		draft, err := k.Catalog.ParseRecord([]byte(record), dissect.Options{})
		Must(t, err)
		Must(t, packer.Add(draft))
	}
	Must(t, packer.Flush())
	Must(t, w.Start())
	return &pcap
}

type row struct {
	key, bits string
	value     uint64
}

// parse reads a table written as "key:width=value …". "O", "P" and "M" with a digit are the framing bits,
// and "key=0101" is a raw field.
func parse(table string) []row {
	var rows []row
	for _, word := range strings.Fields(table) {
		if key, framing := map[byte]string{'O': "o_bit", 'P': "p_bit", 'M': "m_bit"}[word[0]]; framing {
			word = key + ":1=" + word[1:]
		}
		left, text, _ := strings.Cut(word, "=")
		key, width, sized := strings.Cut(left, ":")
		if !sized {
			rows = append(rows, row{key: key, bits: text})
			continue
		}
		n, err1 := strconv.Atoi(width)
		value, err2 := strconv.ParseUint(text, 0, n)
		if err1 != nil || err2 != nil {
			panic("bad row in a test's table: " + word)
		}
		rows = append(rows, row{key, fmt.Sprintf("%0*b", n, value), value})
	}
	return rows
}

// Bits returns the bits of a table.
func Bits(table string) string {
	var bits strings.Builder
	for _, r := range parse(table) {
		bits.WriteString(r.bits)
	}
	return bits.String()
}

// rowsOf returns the leaves, with their parts in place of those that the table has no row for.
func rowsOf(leaves []Leaf, table []row) []Leaf {
	var all []Leaf
	for _, l := range leaves {
		if at := len(all); l.Parts == nil || at < len(table) && strings.HasSuffix(l.Name, "."+table[at].key) {
			all = append(all, l)
		} else {
			all = append(all, rowsOf(l.Parts, table[min(at, len(table)):])...)
		}
	}
	return all
}

// Table decodes the bits of a table, and checks the name of the record or that which its summary
// starts with, the diagnostics and every row.
func (k *Kit) Table(t T, name, codes, table string) Record {
	t.Helper()
	r, rows := k.One(t, "0b"+Bits(table)), parse(table)
	leaves := rowsOf(r.Fields, rows)
	named := r.PDU == name || strings.HasPrefix(r.Summary+":", name+":") || strings.HasPrefix(r.Summary, name+";")
	if !named || r.Codes() != codes || len(leaves) != len(rows) {
		t.Fatalf("want %s with %d leaves and diagnostics %q, got %s", name, len(rows), codes, r.JSON)
	}
	for i, want := range rows {
		if l := leaves[i]; !strings.HasSuffix(l.Name, "."+want.key) || l.Width != len(want.bits) || l.Value != want.value || l.Meaning == "" {
			t.Fatalf("%s: row %d: want %+v, got %+v", name, i, want, l)
		}
	}
	return r
}

// Root returns the project's top folder.
func Root(t T) string {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatalf("no go.mod above the test")
	return ""
}

// Outside returns a file of the outside data, and skips the test where there is none.
func Outside(t T, name string) *bytes.Reader {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(Root(t), "..", "shared", "data", name))
	if os.IsNotExist(err) {
		t.Skipf("no outside data: %s", name)
	}
	Must(t, err)
	return bytes.NewReader(data)
}

// Lines reads a JSON object from each line.
func Lines[V any](t T, in io.Reader) []V {
	t.Helper()
	var all []V
	for lines := bufio.NewScanner(in); lines.Scan(); {
		var v V
		Must(t, json.Unmarshal(lines.Bytes(), &v))
		all = append(all, v)
	}
	return all
}
