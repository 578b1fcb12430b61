package ieformat

import (
	"fmt"
	"strconv"
	"strings"
)

// A Row is a line of a PDU's table.
type Row struct {
	Depth int
	Field *Field
	// Bits is the width as a number, or in words if it varies.
	Bits string
	// Presence says when the field is there; "" means always.
	Presence string
}

// Outline returns p's layout as the rows of a table.
func (p *PDU) Outline() []Row {
	var o outliner
	o.add(p.body, 0, "")
	return o.rows
}

// Fields returns every field that can occur in p's own nodes, some more than once.
func (p *PDU) Fields() []*Field {
	return appendFields(append(make([]*Field, 0, 32), p.Space.rest), p.body)
}

func appendFields(all []*Field, items []Item) []*Field {
	for i := range items {
		switch it := &items[i]; it.kind {
		case failItem:
		case embedItem:
			if it.counter != nil {
				all = append(all, it.counter)
			}
		case optionsItem:
			all = it.options.appendFields(all)
		default:
			if it.field != nil {
				all = append(all, it.field)
			}
			if it.field != nil && it.field.inner != nil {
				all = appendFields(all, it.field.inner.body)
			}
			all = appendFields(all, it.body)
		}
	}
	return all
}

func (o *options) appendFields(all []*Field) []*Field {
	all = append(all, o.space.oBit)
	for _, t := range o.type2 {
		all = appendFields(append(all, t.pBit), t.body)
	}
	for _, el := range o.type3 {
		if el != nil {
			all = appendFields(append(all, el.heading), el.body)
		}
	}
	if o.mBit {
		all = append(all, o.space.mBit, o.id, o.space.elementLength, o.space.contents)
	}
	return all
}

type outliner struct{ rows []Row }

func (o *outliner) addRow(depth int, f *Field, bits, presence string) {
	if f.Kind == Number {
		bits = strconv.Itoa(f.Bits)
	}
	o.rows = append(o.rows, Row{depth, f, bits, presence})
	if f.inner != nil && f.Kind <= Raw {
		o.add(f.inner.body, depth+1, "")
	}
}

func joinConditions(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + ", " + b
}

func (o *outliner) add(items []Item, depth int, presence string) {
	for i := range items {
		switch it := &items[i]; it.kind {
		case numberItem:
			o.addRow(depth, it.field, "", presence)
		case typeItem:
			o.addRow(depth, it.field, "", "= "+Is(it.field, it.codes...).valuesText())
		case rawItem, opaqueItem:
			o.addRow(depth, it.field, it.widthText(), presence)
		case ifItem:
			o.add(it.body, depth, joinConditions(presence, it.cond.String()))
		case hookItem:
			o.hook(it.hook, depth, presence)
		case groupItem:
			o.addRow(depth, it.field, "", presence)
			o.add(it.body, depth+1, "")
		case repeatItem:
			o.addRow(depth, it.field, "", joinConditions(presence, it.repeatText()))
			o.add(it.body, depth+1, "")
		case embedItem:
			if it.counter != nil {
				o.addRow(depth, it.counter, "", presence)
			}
			o.addRow(depth, &Field{Title: strings.ToUpper(it.protocol.Layer) + " PDU", Kind: Composite}, "varies", presence)
		case optionsItem:
			o.options(it.options, depth, presence)
		}
	}
}

func (o *outliner) hook(h *Hook, depth int, presence string) {
	if h.down == nil {
		o.add(h.Parts, depth, joinConditions(presence, h.When))
		return
	}
	o.add(h.down, depth, joinConditions(presence, "on the downlink"))
	o.add(h.up, depth, joinConditions(presence, "on the uplink"))
}

func (o *outliner) options(opt *options, depth int, presence string) {
	o.addRow(depth, opt.space.oBit, "", presence)
	for _, t := range opt.type2 {
		when := "type 2"
		if t.variant == ISI {
			when = "type 2, over the ISI"
		}
		o.add(t.body, depth, when)
	}
	for _, el := range opt.type3 {
		if el == nil || el.foreign {
			continue
		}
		when := fmt.Sprintf("type 3, identifier %d", el.id)
		if el.type4 {
			when = fmt.Sprintf("type 4, identifier %d", el.id)
		}
		if el.heading.mayRepeat() {
			when += ", may repeat"
		}
		o.addRow(depth, el.heading, "", when)
		o.add(el.body, depth+1, "")
	}
	if opt.mBit {
		o.addRow(depth, opt.space.mBit, "", "if o_bit is 1")
	}
}

func (it *Item) widthText() string {
	switch {
	case it.counter == nil && it.size > 0:
		return strconv.Itoa(it.size)
	case it.counter != nil && it.size > 1:
		return fmt.Sprintf("%d x %s", it.size, it.counter.Key)
	}
	return "varies"
}

func (it *Item) repeatText() string {
	switch {
	case it.counter != nil:
		return "repeats by " + it.counter.Key
	case it.size > 0:
		return fmt.Sprintf("%d times", it.size)
	}
	return "repeats to the end"
}

func (c Cond) String() string {
	if c.negate {
		return fmt.Sprintf("if %s is not %s", c.field.Key, c.valuesText())
	}
	return fmt.Sprintf("if %s is %s", c.field.Key, c.valuesText())
}

func (c Cond) valuesText() string {
	texts := make([]string, len(c.spans))
	for i, s := range c.spans {
		texts[i] = s.Values()
	}
	return strings.Join(texts, " or ")
}

// Values returns the values that m covers: "3" or "1-11".
func (m Meaning) Values() string {
	if m.Lo == m.Hi {
		return fmt.Sprint(m.Lo)
	}
	return fmt.Sprintf("%d-%d", m.Lo, m.Hi)
}
