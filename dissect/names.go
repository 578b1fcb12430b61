package dissect

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"ppcdump/capture"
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
)

// covers tells whether a node of that kind is an occurrence of a name of this type.
func (t Type) covers(k ie.Kind) bool {
	return t == NumberType && k == ie.Number || t == BitsType && k == ie.Raw || t == PresenceType && k != ie.Entry
}

// A Value is one occurrence of a Name in a record.
type Value struct {
	Number int64
	Text   string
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
}

// Values appends the name's occurrences in r.
func (n *Name) Values(dst []Value, r *Record) []Value {
	if n.values != nil {
		return n.values(dst, r)
	}
	for i := range r.Tree.Nodes {
		if node := &r.Tree.Nodes[i]; node.Field.Name == n.Name && n.Type.covers(node.Kind) {
			dst = append(dst, Value{Number: int64(node.Value), Node: node})
		}
	}
	return dst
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
	if n := c.names[strings.ToLower(name)]; n != nil {
		return n, nil
	}
	return nil, fmt.Errorf("unknown field %.60q%s", name, ie.Suggest(name, slices.Sorted(maps.Keys(c.names))))
}

// Names lists every name in order.
func (c *Catalog) Names() []*Name {
	if c.names == nil {
		c.collectNames()
	}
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
				c.addField(f)
			}
		}
	}
	var services []string
	for _, s := range c.services.Services {
		services = append(services, s.Name)
		if s.Name != ss.Reserved && s.Name != ss.Proprietary {
			c.addGroup(s.SpaceName(), "Service "+s.Name, pduNames, func(p *ie.PDU) bool { return p.Service == s.Name })
		}
	}
	for _, layer := range Layers() {
		c.addGroup(layer, "Layer "+strings.ToUpper(layer), pduNames, func(p *ie.PDU) bool { return p.Layer == layer })
	}
	c.add(&Name{Name: "ss.service", Title: "Supplementary service", Type: TextType, Choices: services, NeedsSDU: true,
		values: eachPDU(func(p *ie.PDU) string { return p.Service })})
	c.names[mac.SSI.Name].values = number(func(r *Record) (int64, bool) { return int64(r.SSI), r.HasSSI })
	for _, n := range recordNames(titles) {
		c.add(n)
	}
}

func (c *Catalog) add(n *Name) { c.names[n.Name] = n }

func (c *Catalog) addField(f *ie.Field) {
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
		n.Fields, n.Type = []*ie.Field{f}, map[ie.Kind]Type{ie.Number: NumberType, ie.Raw: BitsType}[f.Kind]
	default:
		n.Fields = append(n.Fields, f)
	}
}

// addGroup adds the name of a layer or service, and that of its PDU.
func (c *Catalog) addGroup(name, title string, pduNames map[string][]string, has func(*ie.PDU) bool) {
	needsSDU := name != capture.LayerMAC
	c.add(&Name{Name: name, Title: title, Type: PresenceType, NeedsSDU: needsSDU, values: eachPDU(func(p *ie.PDU) string {
		if has(p) {
			return name
		}
		return ""
	})})
	c.add(&Name{Name: name + ".pdu", Title: "Name of the PDU", Type: TextType, NeedsSDU: needsSDU, Choices: pduNames[name],
		values: eachPDU(func(p *ie.PDU) string {
			if has(p) {
				return p.Name
			}
			return ""
		})})
}

func eachPDU(text func(*ie.PDU) string) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		for _, i := range r.Tree.Heads {
			if s := text(r.Tree.PDU(i)); s != "" {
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

func eachDiagnostic(get func(*ie.Diagnostic) string) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		for i := range r.Tree.Diagnostics {
			dst = append(dst, Value{Text: get(&r.Tree.Diagnostics[i])})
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
		{Name: keyTime, Title: "Time of capture", Type: TimeType, values: number(func(r *Record) (int64, bool) { return r.Time, r.HasTime })},
		{Name: keyTimeslot, Title: "Timeslot, as written", values: number(func(r *Record) (int64, bool) { return int64(r.Timeslot), r.HasTimeslot })},
		{Name: keyCarrier, Title: "Carrier of the capture", values: number(func(r *Record) (int64, bool) { return int64(r.Carrier), r.Carrier != 0 })},
		{Name: "bit_length", Title: "Number of bits", values: number(func(r *Record) (int64, bool) { return int64(r.Tree.Bits.Len), true })},
		{Name: "hex", Title: "The bits in hex", Type: TextType, values: text(func(r *Record) string { return string(r.Tree.Bits.AppendHex(nil)) })},
		{Name: keyDirection, Title: "Direction", Type: TextType, Choices: []string{"down", "up"}, values: text(func(r *Record) string { return r.Dir.String() })},
		{Name: keyLayer, Title: "Layer at which the bits start", Type: TextType, Choices: Layers(), values: text((*Record).Layer)},
		{Name: keyChannel, Title: "Logical channel", Type: TextType, Choices: channels, values: text(func(r *Record) string { return r.Channel.String() })},
		{Name: "pdu", Title: "Name of the record's main PDU", Type: TextType, Choices: titles, values: text((*Record).Name)},
		{Name: "diag", Title: "Any diagnostic", Type: PresenceType, values: code},
		{Name: "diag.code", Title: "Code of a diagnostic", Type: TextType, Choices: codes, values: code},
		{Name: "diag.severity", Title: "Severity of a diagnostic", Type: TextType, Choices: []string{"note", "warning", "error"},
			values: eachDiagnostic(func(d *ie.Diagnostic) string { return d.Code.Severity.String() })},
		{Name: "diag.message", Title: "Message of a diagnostic", Type: TextType, values: eachDiagnostic((*ie.Diagnostic).Message)},
	}
}
