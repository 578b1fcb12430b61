package dissect

import (
	"slices"
	"strings"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// This file has the names that apply to a record as a whole, rather than to one field.

const keySSI = "ssi"

// everyPDU appends the record's name, and those of the PDUs that it holds above the LLC or in an inner form.
func everyPDU(dst []Value, r *Record) []Value {
	dst = append(dst, Value{Text: r.Name()})
	if r.IsNull() {
		return append(dst, Value{Text: nullName})
	}
	t, main := r.Unfolded(), r.Main()
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.Kind != ie.PDUNode || i == main {
			continue
		}
		// Of the MLE PDUs that carry CMCE, those that restore a call have a name of their own.
		restores := n.Field.PDU.Layer == capture.LayerMLE && n.Field.PDU.Dir != ie.Either
		if i > main || restores {
			dst = append(dst, Value{Text: n.Field.Title})
		}
	}
	return dst
}

func isSSI(f *ie.Field) bool {
	const bits = 24
	return f.Bits == bits && (strings.HasSuffix(f.Key, keySSI) || f.Key == "temporary_address")
}

// everySSI appends each SSI and each range of them, once.
func everySSI(dst []Value, r *Record) []Value {
	start := len(dst)
	add := func(v Value) {
		if !slices.Contains(dst[start:], v) {
			dst = append(dst, v)
		}
	}
	if r.HasSSI {
		add(Value{Number: int64(r.SSI)})
	}
	nodes := r.Unfolded().Nodes
	for i := 0; i < len(nodes); i++ {
		switch n := &nodes[i]; {
		case n.Kind != ie.Number:
		case n.Field.AnnouncesRange(n.Value) && i+1 < len(nodes) && nodes[i+1].Kind == ie.List:
			list := r.Unfolded().Inside(i + 1)
			if lo, hi, ok := rangeBounds(list); ok {
				add(Value{Number: lo, UpTo: hi})
				i += 1 + len(list)
			}
		case isSSI(n.Field):
			add(Value{Number: int64(n.Value)})
		}
	}
	return dst
}

// rangeBounds returns the two SSIs of a list, if it has exactly two and the first is the lower.
func rangeBounds(list ie.Nodes) (lo, hi int64, ok bool) {
	var ssis []int64
	for i := range list {
		if n := &list[i]; n.Kind == ie.Number && isSSI(n.Field) {
			ssis = append(ssis, int64(n.Value))
		}
	}
	if len(ssis) != 2 || ssis[0] >= ssis[1] {
		return 0, 0, false
	}
	return ssis[0], ssis[1], true
}

func numberValue(get func(*Record) (int64, bool)) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		if v, ok := get(r); ok {
			dst = append(dst, Value{Number: v})
		}
		return dst
	}
}

func textValue(get func(*Record) string) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		if s := get(r); s != "" {
			dst = append(dst, Value{Text: s})
		}
		return dst
	}
}

func frequencyName(name, title string, get func(Frequency) int) *Name {
	return &Name{Name: name, Title: title, values: func(dst []Value, r *Record) []Value {
		for _, f := range r.Frequencies(make([]Frequency, 0, 8)) {
			if get(f) != 0 {
				dst = append(dst, Value{Number: int64(get(f))})
			}
		}
		return dst
	}}
}

func diagnosticValues(get func(*ie.Diagnostic) string) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		all := r.Unfolded().Diagnostics
		for i := range all {
			dst = append(dst, Value{Text: get(&all[i])})
		}
		return dst
	}
}

// reservedServiceNames lists the names of a record as a whole, which a user-defined service may not have.
func reservedServiceNames() []string {
	words := []string{"summary"}
	for _, n := range recordNames(nil) {
		words = append(words, n.Name)
	}
	return words
}

func recordNames(titles []string) []*Name {
	var codes, channels []string
	for _, c := range ie.Codes() {
		codes = append(codes, c.Name)
	}
	for c := capture.SCHF; c <= capture.AACH; c++ {
		channels = append(channels, c.String())
	}
	frame := numberValue(func(r *Record) (int64, bool) { return int64(r.Frame), true })
	timestamp := numberValue(func(r *Record) (int64, bool) { return r.Time, r.HasTime })
	code := diagnosticValues(func(d *ie.Diagnostic) string { return d.Code.Name })
	return []*Name{
		{Name: keyFrame, Title: "Number of the packet, line or argument", values: frame},
		{Name: "frame.number", Title: "The same as frame", values: frame},
		{Name: "frames", Title: "Frames of a reassembled SDU", values: func(dst []Value, r *Record) []Value {
			for _, frame := range r.Frames {
				dst = append(dst, Value{Number: int64(frame)})
			}
			return dst
		}},
		{Name: keyTime, Title: "Time of capture", Type: TimeType, values: timestamp},
		{Name: FrameTime, Title: "The same as time, in tshark's form", Type: TimeType, values: timestamp},
		{Name: "frame.time_epoch", Title: "Seconds since 1970", Type: SecondsType, values: timestamp},
		{Name: TimeOfDay, Title: "Time of day, in UTC or as a log gives it", Type: TimeOfDayType, values: numberValue((*Record).TimeOfDay)},
		{Name: "frame.time_relative", Title: "Seconds since the first frame", Type: SecondsType,
			values: numberValue(func(r *Record) (int64, bool) { return int64(r.SinceFirst), r.HasClock })},
		{Name: "frame.time_delta", Title: "Seconds since the frame before", Type: SecondsType,
			values: numberValue(func(r *Record) (int64, bool) { return int64(r.SincePrevious), r.HasClock })},
		{Name: keyTimeslot, Title: "Timeslot, as written", values: numberValue(func(r *Record) (int64, bool) { return int64(r.Timeslot), r.HasTimeslot })},
		{Name: keyCarrier, Title: "Carrier of the capture", values: numberValue(func(r *Record) (int64, bool) { return int64(r.Carrier), r.Carrier != 0 })},
		{Name: "bit_length", Title: "Number of bits", values: numberValue(func(r *Record) (int64, bool) { return int64(r.Tree.Bits.Len), true })},
		{Name: "hex", Title: "The bits in hex", Type: TextType, values: textValue(func(r *Record) string { return string(r.Tree.Bits.AppendHex(nil)) })},
		{Name: keyDirection, Title: "Direction", Type: TextType, Choices: []string{"down", "up"}, values: textValue(func(r *Record) string { return r.Dir.String() })},
		{Name: keyLayer, Title: "Layer at which the bits start", Type: TextType, Choices: StartLayers(), values: textValue((*Record).Layer)},
		{Name: keyChannel, Title: "Logical channel", Type: TextType, Choices: channels, values: textValue(func(r *Record) string { return r.Channel.String() })},
		{Name: keyPDU, Title: "Name of the record's main PDU; in a filter, also of any that it carries", Type: TextType, Choices: titles,
			values: textValue((*Record).Name), filterValues: everyPDU},
		{Name: "diag", Title: "Any diagnostic", Type: PresenceType, values: code},
		{Name: "diag.code", Title: "Code of a diagnostic", Type: TextType, Choices: codes, values: code},
		{Name: "diag.severity", Title: "Severity of a diagnostic", Type: TextType, Choices: []string{"note", "warning", "error"},
			values: diagnosticValues(func(d *ie.Diagnostic) string { return d.Code.Severity.String() })},
		{Name: "diag.message", Title: "Message of a diagnostic", Type: TextType, values: diagnosticValues((*ie.Diagnostic).Message)},
	}
}
