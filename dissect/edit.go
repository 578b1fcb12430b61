package dissect

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/llc"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// An Edit gives a field a new value wherever a record has it, or has a place for it.
type Edit struct {
	name  *Name
	key   string
	shape ie.Shape
	text  string
	// Applied tells whether any record has had a place for the field.
	Applied bool
}

// Field returns the field's name.
func (e *Edit) Field() string { return e.name.Name }

// ParseEdit reads FIELD=VALUE.
func (c *Catalog) ParseEdit(text string) (*Edit, error) {
	field, value, found := strings.Cut(text, "=")
	if !found {
		return nil, fmt.Errorf("%q is not FIELD=VALUE", text)
	}
	name, err := c.nameToSet(strings.TrimSpace(field))
	if err != nil {
		return nil, err
	}
	if !name.settable() {
		return nil, fmt.Errorf("%s cannot be set: it follows from other fields", name.Name)
	}
	e := &Edit{name: name, key: name.Fields[0].Key, shape: ie.TextShape, text: strings.TrimPrefix(strings.TrimSpace(value), "0b")}
	if name.Fields[0].IsText() {
		e.text = value
	}
	if name.Fields[0].Kind == ie.Raw {
		return e, nil
	}
	v, err := ie.ParseNumber(strings.TrimSpace(value))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name.Name, err)
	}
	if widest := name.Widest(); v>>widest != 0 {
		return nil, fmt.Errorf("%s: %d does not fit in %d bits", name.Name, v, widest)
	}
	e.shape, e.text = ie.NumberShape, strconv.FormatUint(v, 10)
	return e, nil
}

func (n *Name) settable() bool {
	return len(n.Fields) > 0 && n.Fields[0].Kind <= ie.Raw && !n.Fields[0].Derived()
}

// nameToSet is Name, but also takes a field without its prefix where only one field that can be set is called so.
func (c *Catalog) nameToSet(field string) (*Name, error) {
	name, err := c.Name(field)
	if err == nil && name.settable() {
		return name, nil
	}
	var matches []string
	for _, n := range c.Names() {
		if n.settable() && strings.HasSuffix(n.Name, "."+strings.ToLower(field)) {
			matches = append(matches, n.Name)
		}
	}
	switch len(matches) {
	case 0:
		return name, err
	case 1:
		return c.Name(matches[0])
	}
	return nil, fmt.Errorf("several fields are called %s: name one of %s", field, strings.Join(matches, ", "))
}

// Apply encodes r again with the edits, and decodes the result into r. The edits of
// inner forms come last, so that they apply to what the others have left.
func (c *Catalog) Apply(edits []*Edit, r *Record) error {
	var outer, inner []*Edit
	for _, e := range edits {
		if e.name.outer {
			outer = append(outer, e)
		} else {
			inner = append(inner, e)
		}
	}
	if err := c.applyTo(&r.Tree, outer, r); err != nil {
		return err
	}
	return c.applyTo(r.Unfolded(), inner, r)
}

// applyTo edits the values of t, which is one of r's trees.
func (c *Catalog) applyTo(t *ie.Tree, edits []*Edit, r *Record) error {
	if edits == nil {
		return nil
	}
	d := &Draft{Origin: r.Origin, root: datumOf(t), layer: r.Layer(), variant: r.Variant}
	changed, service := false, -1
	for i := range t.Nodes {
		if t.Nodes[i].Kind != ie.PDUNode {
			continue
		}
		pdu := t.PDU(i)
		object := d.root.Get(pdu.Layer)
		if pdu.Layer == capture.LayerSS {
			// A sequel shares its carrier's object.
			if slices.Contains(t.Heads, i) {
				service++
			}
			object = object.Members[service]
		}
		for _, e := range edits {
			if e.apply(pdu, object) {
				e.Applied, changed = true, true
			}
		}
	}
	if !changed {
		return nil
	}
	if object := d.root.Get(capture.LayerMAC); object != nil {
		// The old length and fill are kept as long as the PDU keeps its size.
		if bits, err := c.Encode(d); err != nil || bits.Len != r.Tree.Bits.Len {
			mac.Refit(object)
		}
	}
	return c.Realize(d, r)
}

func (e *Edit) apply(pdu *ie.PDU, object *ie.Datum) bool {
	if !slices.ContainsFunc(pdu.Fields(), func(f *ie.Field) bool { return f.Name == e.name.Name }) {
		return false
	}
	// A service of the user's may have the prefix of an inner layer, and keeps its names.
	if e.name.ofService != (pdu.Layer == capture.LayerSS) {
		return false
	}
	if e.name.Name == llc.FCS.Name {
		object.SetNumber(e.key+ie.VerbatimSuffix, 1)
	}
	e.recode(pdu, object)
	if e.replace(object, scalarLists(pdu, e.name.Name)) {
		return true
	}
	// An address is not optional, so a MAC PDU without this one has another kind.
	if !pdu.Has(e.key) || e.name.Name == mac.SSI.Name {
		return false
	}
	object.Add(e.key, e.shape, e.text)
	e.dropBits(object)
	return true
}

// recode removes the bits of a text whose coding scheme is about to change, so that its characters stay.
func (e *Edit) recode(pdu *ie.PDU, object *ie.Datum) {
	for _, f := range pdu.Fields() {
		if f.IsText() && f.Scheme() != nil && f.Scheme().Name == e.name.Name {
			e.dropRecoded(object, f)
		}
	}
}

func (e *Edit) dropRecoded(d *ie.Datum, text *ie.Field) {
	if scheme := d.Get(e.key); scheme != nil && scheme.Text != e.text && d.Get(text.Key) != nil {
		d.Delete(text.BitsKey())
	}
	for _, m := range d.Members {
		e.dropRecoded(m, text)
	}
}

// scalarLists returns the keys of the arrays whose bare numbers are the field.
func scalarLists(pdu *ie.PDU, name string) []string {
	var keys []string
	rows := pdu.Outline()
	for i, row := range rows[:max(len(rows)-1, 0)] {
		if row.Field.Kind == ie.List && rows[i+1].Field.Name == name {
			keys = append(keys, row.Field.Key)
		}
	}
	return keys
}

func (e *Edit) replace(d *ie.Datum, lists []string) (done bool) {
	for _, m := range d.Members {
		if m.Shape == e.shape && (m.Key == e.key || d.Shape == ie.ArrayShape && slices.Contains(lists, d.Key)) {
			m.Text, done = e.text, true
		} else if e.replace(m, lists) {
			done = true
		}
	}
	if d.Get(e.key) != nil {
		e.dropBits(d)
	}
	return done
}

// dropBits removes the bits of a text that has been set, as the encoder would prefer them.
func (e *Edit) dropBits(object *ie.Datum) {
	if f := e.name.Fields[0]; f.IsText() {
		object.Delete(f.BitsKey())
	}
}
