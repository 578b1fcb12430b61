package dissect

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/dgna"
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
