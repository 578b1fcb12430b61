package output

import (
	"strconv"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// jsonWriter appends JSON without reflection. It is the ieformat.Sink that a PDU's values go to.
// Keys are written as they are, so they must need no escaping.
type jsonWriter struct {
	*Out
	comma bool
}

func (j *jsonWriter) key(key string) { j.buf = j.withKey(key) }

// withKey returns the buffer with a key appended, for the caller to add the value and store it once.
func (j *jsonWriter) withKey(key string) []byte {
	buf := j.buf
	if j.comma {
		buf = append(buf, ',')
	}
	if j.comma = true; key != "" {
		buf = append(append(append(buf, '"'), key...), '"', ':')
	}
	return buf
}

func (j *jsonWriter) Number(key string, v uint32) { j.buf = appendInt(j.withKey(key), int(v)) }

func (j *jsonWriter) Decimal(key string, v float64) {
	j.key(key)
	j.decimal(v)
}

func (o *Out) decimal(v float64) { o.buf = strconv.AppendFloat(o.buf, v, 'f', -1, 64) }

func (j *jsonWriter) count(key string, v int) { j.buf = appendInt(j.withKey(key), v) }

func (j *jsonWriter) counts(key string, all []int) {
	j.Open(key, true)
	for _, v := range all {
		j.count("", v)
	}
	j.Close(true)
}

func (j *jsonWriter) bool(key string, v bool) {
	j.key(key)
	if v {
		j.text("true")
	} else {
		j.text("false")
	}
}

func (j *jsonWriter) Text(key, s string) {
	start := j.beginText(key)
	j.text(s)
	j.endText(start)
}

// Name is Text for a declared name, which has nothing to escape.
func (j *jsonWriter) Name(key, s string) {
	j.buf = append(append(append(j.withKey(key), '"'), s...), '"')
}

func (j *jsonWriter) timestamp(key string, nanos int64) {
	j.beginText(key)
	j.time(nanos)
	j.char('"')
}

func (j *jsonWriter) Bits(key string, b ie.Bits, from, to int) {
	j.beginText(key)
	j.buf = append(b.AppendBinary(j.buf, from, to), '"')
}

// Characters writes the text of a message. Whatever a terminal might act on is escaped, though JSON would allow it.
func (j *jsonWriter) Characters(key string, t *ie.Tree, n *ie.Node) {
	j.beginText(key)
	for _, c := range string(j.characters(t, n)) {
		switch {
		case c == '"' || c == '\\':
			j.buf = append(j.buf, '\\', byte(c))
		case unicode.IsPrint(c):
			j.buf = utf8.AppendRune(j.buf, c)
		case utf16.RuneLen(c) == 2:
			high, low := utf16.EncodeRune(c)
			j.printf(`\u%04x\u%04x`, high, low)
		default:
			j.printf(`\u%04x`, c)
		}
	}
	j.char('"')
}

func (j *jsonWriter) Open(key string, array bool) {
	j.key(key)
	if j.comma = false; array {
		j.char('[')
	} else {
		j.char('{')
	}
}

func (j *jsonWriter) Close(array bool) {
	if j.comma = true; array {
		j.char(']')
	} else {
		j.char('}')
	}
}

// endLine closes a top-level object.
func (j *jsonWriter) endLine() {
	j.text("}\n")
	j.comma = false
}

// beginText opens a string that the caller appends to, and returns where its contents start.
func (j *jsonWriter) beginText(key string) int {
	j.buf = append(j.withKey(key), '"')
	return len(j.buf)
}

var needsEscape = func() (table [256]bool) {
	for c := range ' ' {
		table[c] = true
	}
	table['"'], table['\\'] = true, true
	return table
}()

func (j *jsonWriter) endText(start int) {
	for i, c := range j.buf[start:] {
		if needsEscape[c] {
			j.escapeFrom(start + i)
			break
		}
	}
	j.char('"')
}

func (j *jsonWriter) escapeFrom(at int) {
	rest := string(j.buf[at:])
	j.buf = j.buf[:at]
	for i := range len(rest) {
		switch c := rest[i]; {
		case c < ' ':
			j.printf(`\u%04x`, c)
		case c == '"' || c == '\\':
			j.buf = append(j.buf, '\\', c)
		default:
			j.char(c)
		}
	}
}

type jsonFormat struct {
	jsonWriter
	detail bool
}

func (j *jsonFormat) record(r *dissect.Record) {
	t := r.Unfolded()
	j.Open("", false)
	j.place(r)
	j.Name("pdu", r.Name())
	start := j.beginText("summary")
	j.brief(r, false)
	j.endText(start)
	j.beginText("hex")
	j.buf = append(t.Bits.AppendHex(j.buf), '"')
	j.count("bit_length", t.Bits.Len)
	j.layers(r)
	if j.detail {
		j.fields("fields", r, 0, len(t.Nodes))
	}
	j.diagnostics(t)
	j.endLine()
}

func (j *jsonFormat) place(r *dissect.Record) {
	if j.count("frame", r.Frame); r.Frames != nil {
		j.counts("frames", r.Frames)
	}
	if r.HasTime {
		j.timestamp("time", r.Time)
	} else if at, known := r.TimeOfDay(); known {
		if r.Date != 0 {
			j.Name("date", r.AsWritten().Format(time.DateOnly))
		}
		j.Name("time_of_day", j.textOf(func() { j.timeOfDay(at) }))
	}
	if j.Name("direction", r.Dir.String()); r.Channel != capture.NoChannel {
		j.Name("channel", r.Channel.String())
	}
	if r.HasTimeslot {
		j.count("timeslot", int(r.Timeslot))
	}
	if r.Carrier != 0 {
		j.count("carrier", int(r.Carrier))
	}
	if j.Name("layer", r.Layer()); r.Variant&ie.ISI != 0 {
		j.bool("isi", true)
	}
}

func (j *jsonFormat) layers(r *dissect.Record) {
	t, inList := r.Unfolded(), false
	if r.HasSSI && r.Layer() != capture.LayerMAC {
		j.Open(capture.LayerMAC, false)
		j.Number("ssi", r.SSI)
		j.Close(false)
	}
	// The SS PDUs are the innermost, so they come last and together.
	for _, i := range t.Heads {
		key := t.PDU(i).Layer
		if key == capture.LayerSS {
			if !inList {
				j.Open(key, true)
			}
			key, inList = "", true
		}
		j.Open(key, false)
		if t.Values(i, &j.jsonWriter); key == capture.LayerMAC && r.HasSSI && !r.SSIOnWire() {
			j.Number("ssi", r.SSI)
		}
		j.Close(false)
	}
	if inList {
		j.Close(true)
	}
}

// fields lists the leaves among the nodes [from, to). Those of a leaf's inner form are its parts.
func (j *jsonFormat) fields(key string, r *dissect.Record, from, to int) {
	t := r.Unfolded()
	j.Open(key, true)
	for i := from; i < to; i++ {
		if n := &t.Nodes[i]; n.Kind == ie.Inner {
			i = int(n.Value) - 1
		} else if n.Leaf() {
			j.leaf(r, t, i)
		}
	}
	j.Close(true)
}

func (j *jsonFormat) leaf(r *dissect.Record, t *ie.Tree, i int) {
	n := &t.Nodes[i]
	j.Open("", false)
	j.Name("name", n.Field.Name)
	j.count("offset", int(n.Offset))
	if j.count("width", int(n.Width)); n.Kind == ie.Number {
		j.Number("value", n.Value)
	} else {
		j.Bits("bits", t.Bits, int(n.Offset), n.End())
	}
	if n.Field.IsText() {
		j.Characters("text", t, n)
	}
	// A field with no meaning of its own, such as a plain number, gets its title.
	start := j.beginText("meaning")
	if j.buf = r.AppendMeaning(j.buf, t.Nodes[i:]); len(j.buf) == start {
		j.text(n.Field.Title)
	}
	j.endText(start)
	j.Text("clause", n.Field.Clause)
	if parts := t.Parts(i); parts != nil {
		j.fields("parts", r, i+2, i+2+len(parts))
	}
	j.Close(false)
}

func (j *jsonFormat) diagnostics(t *ie.Tree) {
	j.Open("diagnostics", true)
	for i := range t.Diagnostics {
		d := &t.Diagnostics[i]
		j.Open("", false)
		j.Name("code", d.Code.Name)
		j.Name("severity", d.Code.Severity.String())
		j.count("offset", d.Offset)
		j.Name("field", d.Field.Name)
		start := j.beginText("message")
		j.buf = d.AppendMessage(j.buf)
		j.endText(start)
		j.Text("clause", d.Clause())
		j.Close(false)
	}
	j.Close(true)
}
