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

// An Edit sets a field wherever a record has it or could have it.
type Edit struct {
	name  *Name
	key   string
	shape ie.Shape
	text  string
	// Applied reports whether any record has had a place for the field.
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

// nameToSet is like Name, but also accepts a field without its prefix if only one settable field has that name.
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

// Apply encodes r again with the edits, and decodes the result into r. Edits of inner forms are applied last, to the result
// of the others.
func (c *Catalog) Apply(edits []*Edit, r *Record) error {
	var outer, inner []*Edit
	for _, e := range edits {
		if e.name.inTree {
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
	changed, ssIndex := false, -1
	for i := range t.Nodes {
		if t.Nodes[i].Kind != ie.PDUNode {
			continue
		}
		pdu := t.PDU(i)
		object := d.root.Get(pdu.Layer)
		if pdu.Layer == capture.LayerSS {
			// A sequel shares its outer PDU's object, and is not in Heads.
			if slices.Contains(t.Heads, i) {
				ssIndex++
			}
			object = object.Members[ssIndex]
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
			mac.ClearSize(object)
		}
	}
	return c.Realize(d, r)
}

func (e *Edit) apply(pdu *ie.PDU, object *ie.Datum) bool {
	if !slices.ContainsFunc(pdu.Fields(), func(f *ie.Field) bool { return f.Name == e.name.Name }) {
		return false
	}
	// A user-defined service may have the same prefix as an inner layer. The name then means only the service's field.
	if e.name.ofService != (pdu.Layer == capture.LayerSS) {
		return false
	}
	if e.name.Name == llc.FCS.Name {
		object.SetNumber(e.key+ie.VerbatimSuffix, 1)
	}
	e.keepTextOnRecode(pdu, object)
	if e.replace(object, scalarLists(pdu, e.name.Name)) {
		return true
	}
	// A MAC PDU always has an address, so one without an SSI has another kind of address, and an SSI cannot be added.
	if !pdu.Has(e.key) || e.name.Name == mac.SSI.Name {
		return false
	}
	object.Add(e.key, e.shape, e.text)
	e.dropBits(object)
	return true
}

// keepTextOnRecode removes the bits of each text whose coding scheme this edit changes, so that its characters are kept.
func (e *Edit) keepTextOnRecode(pdu *ie.PDU, object *ie.Datum) {
	for _, f := range pdu.Fields() {
		if f.IsText() && f.Scheme() != nil && f.Scheme().Name == e.name.Name {
			e.dropRecodedBits(object, f)
		}
	}
}

func (e *Edit) dropRecodedBits(d *ie.Datum, text *ie.Field) {
	if scheme := d.Get(e.key); scheme != nil && scheme.Text != e.text && d.Get(text.Key) != nil {
		d.Delete(text.BitsKey())
	}
	for _, m := range d.Members {
		e.dropRecodedBits(m, text)
	}
}

// scalarLists returns the keys of the arrays that hold the named field as bare numbers.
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

// dropBits removes the bits of a text that has been set, because the encoder would use them instead.
func (e *Edit) dropBits(object *ie.Datum) {
	if f := e.name.Fields[0]; f.IsText() {
		object.Delete(f.BitsKey())
	}
}
