package dissect

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/dgna"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// A Type tells what a Name's values are.
type Type uint8

const (
	NumberType Type = iota
	TextType
	BitsType
	TimeType
	// PresenceType is that of a layer, a service or a composite element, which can only be there or not.
	PresenceType
	// SecondsType is a span of time, and TimeOfDayType one since midnight. Like TimeType, they count nanoseconds.
	SecondsType
	TimeOfDayType
	// DecimalType is a number with a fraction, such as degrees. It counts billionths.
	DecimalType
)

// The names of a record's time that are read or written in a way of their own.
const (
	FrameTime = "frame.time"
	TimeOfDay = "frame.time_of_day"
)

// covers tells whether a node of that kind is an occurrence of a name of this type.
func (t Type) covers(k ie.Kind) bool {
	return t == NumberType && k == ie.Number || (t == BitsType || t == TextType) && k == ie.Raw || t == PresenceType && k != ie.Entry
}

// A Value is one occurrence of a Name in a record.
type Value struct {
	Number int64
	// UpTo, unless 0, makes the value stand for every number from Number up to it.
	UpTo int64
	Text string
	// Node is the field's occurrence, if the value is in the tree.
	Node *ie.Node
}

// A Name is anything that a filter can test or a column can show.
type Name struct {
	Name  string
	Title string
	Type  Type
	// Fields are the declarations that go by the name, if it is that of an element.
	Fields []*ie.Field
	// Choices, if not nil, lists every text that the name can have.
	Choices []string
	// NeedsSDU tells that only a record with an SDU can have the name.
	NeedsSDU bool

	values func(dst []Value, r *Record) []Value
	// tested, if set, gives a filter more values than a column shows.
	tested func(dst []Value, r *Record) []Value
	// outer and inner tell whether it occurs in a record's Tree, and among the inner forms.
	outer, inner bool
	ofService    bool
}

// Values appends the name's occurrences in r.
func (n *Name) Values(dst []Value, r *Record) []Value {
	if n.values != nil {
		return n.values(dst, r)
	}
	t := &r.Tree
	if n.inner {
		t = r.Unfolded()
	}
	for i := range t.Nodes {
		switch node := &t.Nodes[i]; {
		case node.Field.Name != n.Name || !n.Type.covers(node.Kind):
		case n.Type != TextType:
			dst = append(dst, Value{Number: int64(node.Value), Node: node})
		case node.Field.IsText():
			dst = append(dst, Value{Text: string(t.AppendText(nil, node)), Node: node})
		}
	}
	return dst
}

// Tested appends the values that a filter compares. They are the Values, but for pdu, which has those of carried PDUs too.
func (n *Name) Tested(dst []Value, r *Record) []Value {
	if n.tested != nil {
		return n.tested(dst, r)
	}
	return n.Values(dst, r)
}

// Widest returns the most bits that a number among the name's Fields has.
func (n *Name) Widest() int {
	return slices.MaxFunc(n.Fields, func(a, b *ie.Field) int { return a.Bits - b.Bits }).Bits
}

// Name looks a name up. The error suggests the nearest one.
func (c *Catalog) Name(name string) (*Name, error) {
	if c.names == nil {
		c.collectNames()
	}
	// The inner tables are built only for a name that they may have.
	key := strings.ToLower(name)
	if prefix, _, dotted := strings.Cut(key, "."); c.names[key] == nil || key == keyPDU || key == "ss.pdu" ||
		dotted && (prefix == capture.LayerMLE || prefix == capture.LayerLLC || prefix == dgna.Space) {
		c.collectInnerNames()
	}
	if n := c.names[key]; n != nil {
		return n, nil
	}
	if key == "summary" {
		return nil, errors.New("summary is only a column, for -e; filter by pdu, sds.text or another field")
	}
	advice := c.insteadOfTshark(key)
	if advice == "" {
		advice = ie.Suggest(name, slices.Sorted(maps.Keys(c.names)))
	}
	return nil, fmt.Errorf("unknown field %.60q%s", name, advice)
}

// Names lists every name in order.
func (c *Catalog) Names() []*Name {
	if c.names == nil {
		c.collectNames()
	}
	c.collectInnerNames()
	return slices.SortedFunc(maps.Values(c.names), func(a, b *Name) int { return strings.Compare(a.Name, b.Name) })
}

func (c *Catalog) collectNames() {
	c.names = map[string]*Name{}
	var titles []string
	pduNames := map[string][]string{}
	for _, t := range c.tables() {
		for _, p := range append([]*ie.PDU{t.Fallback()}, t.PDUs...) {
			titles = append(titles, p.Head.Title)
			for _, group := range []string{p.Layer, strings.ToLower(p.Service)} {
				pduNames[group] = append(pduNames[group], p.Name)
			}
			for _, f := range p.Fields() {
				n := c.addField(f)
				n.outer, n.inner, n.ofService = n.outer || !f.IsPart(), n.inner || f.IsPart(), p.Layer == capture.LayerSS
			}
		}
	}
	var services []string
	for _, s := range c.services.Services {
		services = append(services, s.Name)
		if s.Name != ss.Reserved && s.Name != ss.Proprietary {
			c.addGroup(s.SpaceName(), "Service "+s.Name, pduNames, withServices, func(p *ie.PDU) bool { return p.Service == s.Name })
		}
	}
	for _, layer := range Layers() {
		c.addGroup(layer, "Layer "+strings.ToUpper(layer), pduNames, withServices, func(p *ie.PDU) bool { return p.Layer == layer })
	}
	c.add(&Name{Name: "ss.service", Title: "Supplementary service", Type: TextType, Choices: services, NeedsSDU: true,
		values: eachPDU(outerPDUs, func(p *ie.PDU) string { return p.Service })})
	c.names[mac.SSI.Name].values = number(func(r *Record) (int64, bool) { return int64(r.SSI), r.HasSSI })
	c.add(hertz("mac.downlink_hz", "Downlink frequency of a carrier that the record names, in hertz", func(f Frequency) int { return f.Down }))
	c.add(hertz("mac.uplink_hz", "Uplink frequency of a carrier that the record names, in hertz", func(f Frequency) int { return f.Up }))
	for _, n := range recordNames(append(titles, nullName)) {
		c.add(n)
	}
	if c.names[keySSI] == nil { // which a service of the user's may be called
		c.add(&Name{Name: keySSI, Title: "Any SSI in the record, also inside a range", values: everySSI})
	}
}

// collectInnerNames adds the names of the inner PDUs, but for those that a service of the user's has taken.
func (c *Catalog) collectInnerNames() {
	if c.hasInnerNames {
		return
	}
	c.hasInnerNames = true
	pduNames := map[string][]string{}
	for _, t := range c.innerTables() {
		for _, p := range append([]*ie.PDU{t.Fallback()}, t.PDUs...) {
			pduNames[p.Layer] = append(pduNames[p.Layer], p.Name)
			c.names[keyPDU].Choices = append(c.names[keyPDU].Choices, p.Head.Title)
			for _, f := range p.Fields() {
				c.addInnerField(f, p.Layer == capture.LayerSS)
			}
		}
	}
	for _, name := range []string{"ss.pdu", dgna.Space + ".pdu"} {
		c.names[name].Choices = slices.Concat(c.names[name].Choices, pduNames[capture.LayerSS])
	}
	for _, layer := range innerLayers {
		if c.names[layer] == nil {
			c.addGroup(layer, "Layer "+strings.ToUpper(layer), pduNames, (*Record).Unfolded, func(p *ie.PDU) bool { return p.Layer == layer })
		}
	}
	for _, layer := range []string{capture.LayerMLE, capture.LayerLLC} {
		c.add(&Name{Name: layer + "." + ie.NameKey, Title: "Name of the PDU that is decoded from " + layer + ".body", Type: TextType,
			NeedsSDU: true, Choices: pduNames[layer], values: text(func(r *Record) string { return sequelName(r.Unfolded(), layer) })})
	}
}

// addInnerField leaves a name to a service of the user's, unless f is of that service and of the same type.
func (c *Catalog) addInnerField(f *ie.Field, ofService bool) {
	if n := c.names[f.Name]; n != nil && n.ofService && (!ofService || n.outer && !n.Type.covers(f.Kind)) {
		return
	}
	n := c.addField(f)
	n.inner, n.ofService = true, ofService
	if key := f.ScaledKey(); key != "" {
		c.add(scaled(strings.TrimSuffix(f.Name, f.Key)+key, f))
	}
}

// scaled is the name of what a field's coded value stands for.
func scaled(name string, f *ie.Field) *Name {
	return &Name{Name: name, Title: f.Title + ", as a decimal number", Type: DecimalType, NeedsSDU: true, values: func(dst []Value, r *Record) []Value {
		if v, given := r.Unfolded().Nodes.Value(f); given {
			dst = append(dst, Value{Number: int64(math.Round(f.ScaledValue(v) * 1e9))})
		}
		return dst
	}}
}

// sequelName returns the name of the PDU that continues the one of a layer, or "".
func sequelName(t *ie.Tree, layer string) string {
	for i := 1; i < len(t.Nodes); i++ {
		if t.Nodes[i].Kind == ie.PDUNode && t.Nodes[i-1].Kind == ie.Inner && t.PDU(i).Layer == layer {
			return t.PDU(i).Name
		}
	}
	return ""
}

func (c *Catalog) add(n *Name) { c.names[n.Name] = n }

func typeOf(f *ie.Field) Type {
	switch {
	case f.IsText():
		return TextType
	case f.Kind == ie.Raw:
		return BitsType
	}
	return NumberType
}

func (c *Catalog) addField(f *ie.Field) *Name {
	n := c.names[f.Name]
	if n == nil {
		n = &Name{Name: f.Name, Title: f.Title, Type: PresenceType, NeedsSDU: !strings.HasPrefix(f.Name, capture.LayerMAC+".")}
		c.add(n)
	}
	switch {
	case slices.Contains(n.Fields, f):
	case f.Kind > ie.Raw && n.Type != PresenceType:
		// A type 3 element may have the name of its one field, and the field is what users mean.
	case f.Kind <= ie.Raw && n.Type == PresenceType:
		n.Fields, n.Type = []*ie.Field{f}, typeOf(f)
	default:
		n.Fields = append(n.Fields, f)
	}
	return n
}

// addGroup adds the name of a layer or service, and that of its PDU.
func (c *Catalog) addGroup(name, title string, pduNames map[string][]string, tree func(*Record) *ie.Tree, has func(*ie.PDU) bool) {
	needsSDU := name != capture.LayerMAC
	c.add(&Name{Name: name, Title: title, Type: PresenceType, NeedsSDU: needsSDU, values: eachPDU(tree, func(p *ie.PDU) string {
		if has(p) {
			return name
		}
		return ""
	})})
	c.add(&Name{Name: name + ".pdu", Title: "Name of the PDU", Type: TextType, NeedsSDU: needsSDU, Choices: pduNames[name],
		values: eachPDU(tree, func(p *ie.PDU) string {
			if has(p) {
				return p.Name
			}
			return ""
		})})
}

func outerPDUs(r *Record) *ie.Tree { return &r.Tree }

// withServices is the record's tree, unfolded if that may name an SS PDU.
func withServices(r *Record) *ie.Tree {
	if r.Tree.Folded() && r.Tree.Layer(capture.LayerSS) >= 0 {
		return r.Unfolded()
	}
	return &r.Tree
}

func eachPDU(tree func(*Record) *ie.Tree, text func(*ie.PDU) string) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		t := tree(r)
		for _, i := range t.Heads {
			if t.PDU(i).Name == "" {
				i = t.Sequel(i)
			}
			if s := text(t.PDU(i)); s != "" {
				dst = append(dst, Value{Text: s})
			}
		}
		return dst
	}
}

func number(get func(*Record) (int64, bool)) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		if v, ok := get(r); ok {
			dst = append(dst, Value{Number: v})
		}
		return dst
	}
}

func text(get func(*Record) string) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		if s := get(r); s != "" {
			dst = append(dst, Value{Text: s})
		}
		return dst
	}
}

func hertz(name, title string, get func(Frequency) int) *Name {
	return &Name{Name: name, Title: title, values: func(dst []Value, r *Record) []Value {
		for _, f := range r.Frequencies(make([]Frequency, 0, 8)) {
			if get(f) != 0 {
				dst = append(dst, Value{Number: int64(get(f))})
			}
		}
		return dst
	}}
}

func eachDiagnostic(get func(*ie.Diagnostic) string) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		all := r.Unfolded().Diagnostics
		for i := range all {
			dst = append(dst, Value{Text: get(&all[i])})
		}
		return dst
	}
}

// recordWords are the first words of the names below, which no service may take.
func recordWords() []string {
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
	frame := number(func(r *Record) (int64, bool) { return int64(r.Frame), true })
	instant := number(func(r *Record) (int64, bool) { return r.Time, r.HasTime })
	code := eachDiagnostic(func(d *ie.Diagnostic) string { return d.Code.Name })
	return []*Name{
		{Name: keyFrame, Title: "Number of the packet, line or argument", values: frame},
		{Name: "frame.number", Title: "The same as frame", values: frame},
		{Name: "frames", Title: "Frames of a reassembled SDU", values: func(dst []Value, r *Record) []Value {
			for _, frame := range r.Frames {
				dst = append(dst, Value{Number: int64(frame)})
			}
			return dst
		}},
		{Name: keyTime, Title: "Time of capture", Type: TimeType, values: instant},
		{Name: FrameTime, Title: "The same as time, in tshark's form", Type: TimeType, values: instant},
		{Name: "frame.time_epoch", Title: "Seconds since 1970", Type: SecondsType, values: instant},
		{Name: TimeOfDay, Title: "Time of day, in UTC or as a log gives it", Type: TimeOfDayType, values: number((*Record).TimeOfDay)},
		{Name: "frame.time_relative", Title: "Seconds since the first frame", Type: SecondsType,
			values: number(func(r *Record) (int64, bool) { return int64(r.SinceFirst), r.HasClock })},
		{Name: "frame.time_delta", Title: "Seconds since the frame before", Type: SecondsType,
			values: number(func(r *Record) (int64, bool) { return int64(r.SincePrevious), r.HasClock })},
		{Name: keyTimeslot, Title: "Timeslot, as written", values: number(func(r *Record) (int64, bool) { return int64(r.Timeslot), r.HasTimeslot })},
		{Name: keyCarrier, Title: "Carrier of the capture", values: number(func(r *Record) (int64, bool) { return int64(r.Carrier), r.Carrier != 0 })},
		{Name: "bit_length", Title: "Number of bits", values: number(func(r *Record) (int64, bool) { return int64(r.Tree.Bits.Len), true })},
		{Name: "hex", Title: "The bits in hex", Type: TextType, values: text(func(r *Record) string { return string(r.Tree.Bits.AppendHex(nil)) })},
		{Name: keyDirection, Title: "Direction", Type: TextType, Choices: []string{"down", "up"}, values: text(func(r *Record) string { return r.Dir.String() })},
		{Name: keyLayer, Title: "Layer at which the bits start", Type: TextType, Choices: StartLayers(), values: text((*Record).Layer)},
		{Name: keyChannel, Title: "Logical channel", Type: TextType, Choices: channels, values: text(func(r *Record) string { return r.Channel.String() })},
		{Name: keyPDU, Title: "Name of the record's main PDU; in a filter, also of any that it carries", Type: TextType, Choices: titles,
			values: text((*Record).Name), tested: everyPDU},
		{Name: "diag", Title: "Any diagnostic", Type: PresenceType, values: code},
		{Name: "diag.code", Title: "Code of a diagnostic", Type: TextType, Choices: codes, values: code},
		{Name: "diag.severity", Title: "Severity of a diagnostic", Type: TextType, Choices: []string{"note", "warning", "error"},
			values: eachDiagnostic(func(d *ie.Diagnostic) string { return d.Code.Severity.String() })},
		{Name: "diag.message", Title: "Message of a diagnostic", Type: TextType, values: eachDiagnostic((*ie.Diagnostic).Message)},
	}
}
