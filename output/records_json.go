package output

import (
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// jsonFormat writes one JSON object per record.
type jsonFormat struct {
	jsonWriter
	detail bool
	// Each core has its own jsonFormat and sets needComma for every member, so two must not share a cache line.
	_ [64]byte
}

func (j *jsonFormat) writeRecord(r *dissect.Record) {
	t := r.Unfolded()
	j.Open("", false)
	j.writeFrameInfo(r)
	j.Name("pdu", r.Name())
	start := j.beginText("summary")
	j.writeBrief(r, false)
	j.endText(start)
	j.beginText("hex")
	j.buf = append(t.Bits.AppendHex(j.buf), '"')
	j.intMember("bit_length", t.Bits.Len)
	j.writeLayers(r)
	if j.detail {
		j.writeFields("fields", r, 0, len(t.Nodes))
	}
	j.writeDiagnostics(t)
	j.endRecord()
}

func (j *jsonFormat) writeFrameInfo(r *dissect.Record) {
	j.intMember("frame", r.Frame)
	if r.Frames != nil {
		j.intArrayMember("frames", r.Frames)
	}
	if r.HasTime {
		j.timeMember("time", r.Time)
	} else if at, known := r.TimeOfDay(); known {
		if r.Date != 0 {
			j.Name("date", r.AsWritten().Format(time.DateOnly))
		}
		j.Name("time_of_day", j.captureText(func() { j.writeTimeOfDay(at) }))
	}
	j.Name("direction", r.Dir.String())
	if r.Channel != capture.NoChannel {
		j.Name("channel", r.Channel.String())
	}
	if r.HasTimeslot {
		j.intMember("timeslot", int(r.Timeslot))
	}
	if r.Carrier != 0 {
		j.intMember("carrier", int(r.Carrier))
	}
	j.Name("layer", r.Layer())
	if r.Variant&ie.ISI != 0 {
		j.boolMember("isi", true)
	}
}

func (j *jsonFormat) writeLayers(r *dissect.Record) {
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
		t.Values(i, &j.jsonWriter)
		if key == capture.LayerMAC && r.HasSSI && !r.SSIOnWire() {
			j.Number("ssi", r.SSI)
		}
		j.Close(false)
	}
	if inList {
		j.Close(true)
	}
}

// writeFields writes the leaves among nodes [from, to) as an array.
// The leaves of an inner form go in the "parts" of the raw field that holds it.
func (j *jsonFormat) writeFields(key string, r *dissect.Record, from, to int) {
	t := r.Unfolded()
	j.Open(key, true)
	for i := from; i < to; i++ {
		if n := &t.Nodes[i]; n.Kind == ie.Inner {
			i = int(n.Value) - 1
		} else if n.Leaf() {
			j.writeLeaf(r, t, i)
		}
	}
	j.Close(true)
}

func (j *jsonFormat) writeLeaf(r *dissect.Record, t *ie.Tree, i int) {
	n := &t.Nodes[i]
	j.Open("", false)
	j.Name("name", n.Field.Name)
	j.intMember("offset", int(n.Offset))
	j.intMember("width", int(n.Width))
	if n.Kind == ie.Number {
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
		j.writeString(n.Field.Title)
	}
	j.endText(start)
	j.Text("clause", n.Field.Clause)
	if parts := t.Parts(i); parts != nil {
		j.writeFields("parts", r, i+2, i+2+len(parts))
	}
	j.Close(false)
}

func (j *jsonFormat) writeDiagnostics(t *ie.Tree) {
	j.Open("diagnostics", true)
	for i := range t.Diagnostics {
		d := &t.Diagnostics[i]
		j.Open("", false)
		j.Name("code", d.Code.Name)
		j.Name("severity", d.Code.Severity.String())
		j.intMember("offset", d.Offset)
		j.Name("field", d.Field.Name)
		start := j.beginText("message")
		j.buf = d.AppendMessage(j.buf)
		j.endText(start)
		j.Text("clause", d.Clause())
		j.Close(false)
	}
	j.Close(true)
}
