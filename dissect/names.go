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
	// PresenceType is that of a layer, a service or a composite element, which is either present or absent.
	PresenceType
	// SecondsType is a duration, and TimeOfDayType the time since midnight. Like TimeType, they count nanoseconds.
	SecondsType
	TimeOfDayType
	// DecimalType is a number with a fraction, such as degrees. It counts billionths.
	DecimalType
)

// The names of a record's time that have their own formats for input and output.
const (
	FrameTime = "frame.time"
	TimeOfDay = "frame.time_of_day"
)

// matchesKind reports whether a node of that kind can be an occurrence of a name of this type.
func (t Type) matchesKind(k ie.Kind) bool {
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
	// Fields are the declarations that have this name, if it is that of an element.
	Fields []*ie.Field
	// Choices, if not nil, lists every text that the name can have.
	Choices []string
	// NeedsSDU tells that only a record with an SDU can have the name.
	NeedsSDU bool

	values func(dst []Value, r *Record) []Value
	// filterValues, if set, gives a filter more values than a column shows.
	filterValues func(dst []Value, r *Record) []Value
	// inTree and inInnerForm tell whether it occurs in a record's Tree, and in an inner form.
	inTree, inInnerForm bool
	ofService           bool
}

// Values appends the name's occurrences in r.
func (n *Name) Values(dst []Value, r *Record) []Value {
	if n.values != nil {
		return n.values(dst, r)
	}
	t := &r.Tree
	if n.inInnerForm {
		t = r.Unfolded()
	}
	for i := range t.Nodes {
		switch node := &t.Nodes[i]; {
		case node.Field.Name != n.Name || !n.Type.matchesKind(node.Kind):
		case n.Type != TextType:
			dst = append(dst, Value{Number: int64(node.Value), Node: node})
		case node.Field.IsText():
			dst = append(dst, Value{Text: string(t.AppendText(nil, node)), Node: node})
		}
	}
	return dst
}

// Tested appends the values that a filter compares. They are the Values, except that pdu also has the names of carried PDUs.
func (n *Name) Tested(dst []Value, r *Record) []Value {
	if n.filterValues != nil {
		return n.filterValues(dst, r)
	}
	return n.Values(dst, r)
}

// Widest returns the width in bits of the widest of the name's Fields.
func (n *Name) Widest() int {
	return slices.MaxFunc(n.Fields, func(a, b *ie.Field) int { return a.Bits - b.Bits }).Bits
}

// Name looks a name up. The error suggests the nearest one.
func (c *Catalog) Name(name string) (*Name, error) {
	if c.names == nil {
		c.collectNames()
	}
	// Building the inner tables takes time, so do it only for a name that they may have.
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
	advice := c.tsharkAdvice(key)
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
				n.inTree, n.inInnerForm, n.ofService = n.inTree || !f.IsPart(), n.inInnerForm || f.IsPart(), p.Layer == capture.LayerSS
			}
		}
	}
	var services []string
	for _, s := range c.services.Services {
		services = append(services, s.Name)
		if s.Name != ss.Reserved && s.Name != ss.Proprietary {
			c.addLayerNames(s.SpaceName(), "Service "+s.Name, pduNames, treeWithSSNames, func(p *ie.PDU) bool { return p.Service == s.Name })
		}
	}
	for _, layer := range Layers() {
		c.addLayerNames(layer, "Layer "+strings.ToUpper(layer), pduNames, treeWithSSNames, func(p *ie.PDU) bool { return p.Layer == layer })
	}
	c.addName(&Name{Name: "ss.service", Title: "Supplementary service", Type: TextType, Choices: services, NeedsSDU: true,
		values: pduValues(foldedTree, func(p *ie.PDU) string { return p.Service })})
	c.names[mac.SSI.Name].values = numberValue(func(r *Record) (int64, bool) { return int64(r.SSI), r.HasSSI })
	c.addName(frequencyName("mac.downlink_hz", "Downlink frequency of a carrier that the record names, in hertz", func(f Frequency) int { return f.Down }))
	c.addName(frequencyName("mac.uplink_hz", "Uplink frequency of a carrier that the record names, in hertz", func(f Frequency) int { return f.Up }))
	for _, n := range recordNames(append(titles, nullName)) {
		c.addName(n)
	}
	if c.names[keySSI] == nil { // unless the user has defined a service of that name
		c.addName(&Name{Name: keySSI, Title: "Any SSI in the record, also inside a range", values: everySSI})
	}
}

// collectInnerNames adds the names of the inner PDUs, except those that a user-defined service has.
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
			c.addLayerNames(layer, "Layer "+strings.ToUpper(layer), pduNames, (*Record).Unfolded, func(p *ie.PDU) bool { return p.Layer == layer })
		}
	}
	for _, layer := range []string{capture.LayerMLE, capture.LayerLLC} {
		c.addName(&Name{Name: layer + "." + ie.NameKey, Title: "Name of the PDU that is decoded from " + layer + ".body", Type: TextType,
			NeedsSDU: true, Choices: pduNames[layer], values: textValue(func(r *Record) string { return sequelName(r.Unfolded(), layer) })})
	}
}

// addInnerField adds the name of a field of an inner form. If a user-defined service has that name, it is added only if f
// belongs to that service and has the same type.
func (c *Catalog) addInnerField(f *ie.Field, ofService bool) {
	if n := c.names[f.Name]; n != nil && n.ofService && (!ofService || n.inTree && !n.Type.matchesKind(f.Kind)) {
		return
	}
	n := c.addField(f)
	n.inInnerForm, n.ofService = true, ofService
	if key := f.ScaledKey(); key != "" {
		c.addName(scaledName(strings.TrimSuffix(f.Name, f.Key)+key, f))
	}
}

// scaledName returns the name for the decimal quantity of a Scaled field.
func scaledName(name string, f *ie.Field) *Name {
	return &Name{Name: name, Title: f.Title + ", as a decimal number", Type: DecimalType, NeedsSDU: true, values: func(dst []Value, r *Record) []Value {
		if v, given := r.Unfolded().Nodes.Value(f); given {
			dst = append(dst, Value{Number: int64(math.Round(f.ScaledValue(v) * 1e9))})
		}
		return dst
	}}
}

// sequelName returns the name of the sequel in a layer, or "".
func sequelName(t *ie.Tree, layer string) string {
	for i := 1; i < len(t.Nodes); i++ {
		if t.Nodes[i].Kind == ie.PDUNode && t.Nodes[i-1].Kind == ie.Inner && t.PDU(i).Layer == layer {
			return t.PDU(i).Name
		}
	}
	return ""
}

func (c *Catalog) addName(n *Name) { c.names[n.Name] = n }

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
		c.addName(n)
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

// addLayerNames adds the name of a layer or service, and the name "NAME.pdu".
func (c *Catalog) addLayerNames(name, title string, pduNames map[string][]string, tree func(*Record) *ie.Tree, has func(*ie.PDU) bool) {
	needsSDU := name != capture.LayerMAC
	c.addName(&Name{Name: name, Title: title, Type: PresenceType, NeedsSDU: needsSDU, values: pduValues(tree, func(p *ie.PDU) string {
		if has(p) {
			return name
		}
		return ""
	})})
	c.addName(&Name{Name: name + ".pdu", Title: "Name of the PDU", Type: TextType, NeedsSDU: needsSDU, Choices: pduNames[name],
		values: pduValues(tree, func(p *ie.PDU) string {
			if has(p) {
				return p.Name
			}
			return ""
		})})
}

func foldedTree(r *Record) *ie.Tree { return &r.Tree }

// treeWithSSNames returns the record's tree, unfolded if an inner form may give an SS PDU its name.
func treeWithSSNames(r *Record) *ie.Tree {
	if r.Tree.Folded() && r.Tree.Layer(capture.LayerSS) >= 0 {
		return r.Unfolded()
	}
	return &r.Tree
}

func pduValues(tree func(*Record) *ie.Tree, text func(*ie.PDU) string) func([]Value, *Record) []Value {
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
