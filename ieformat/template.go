package ieformat

import (
	"slices"
	"strings"
)

// Template returns an object for p with every type 1 and type 2 element, for a user to edit.
func (p *PDU) Template() *Datum {
	object := NewObject()
	if p.Service != "" {
		object.SetText(keyService, p.Service)
	}
	object.SetText(keyPDU, p.Name)
	new(templater).fill(object, p.body)
	return object
}

type templater struct {
	scope
	entryCount int
}

// maxEntries keeps the template of a definition with huge counts from growing without bound.
const maxEntries = 4096

func (t *templater) fill(object *Datum, items []Item) {
	for i := range items {
		switch it := &items[i]; it.kind {
		case typeItem:
			t.bind(it.field, it.codes[0], 0)
			if it.shown {
				object.SetNumber(it.field.Key, it.codes[0])
			}
		case numberItem:
			v := exampleValue(it.field)
			t.bind(it.field, v, 0)
			// A count that can announce a range must be stated, because a range and a list of two have the same entries.
			if it.field.role == roleGiven || it.field.role == roleSelector || it.field.counting.Range != 0 {
				object.SetNumber(it.field.Key, v)
			}
		case rawItem, opaqueItem:
			if it.field.coding != nil {
				object.SetText(it.field.Key, "Text")
				continue
			}
			if form := it.field.inner; form != nil && form.exact && form.body != nil {
				t.fill(object, form.body)
				continue
			}
			width := max(it.size, 1)
			if it.counter != nil {
				width *= min(t.entries(it.counter), maxEntries)
			}
			object.SetText(it.field.Key, strings.Repeat("0", width))
		case ifItem:
			if t.Holds(&it.cond) {
				t.fill(object, it.body)
			}
		case groupItem:
			t.fill(object, it.body)
		case repeatItem:
			t.list(object, it)
		case optionsItem:
			for _, option := range it.options.type2 {
				if option.variant == 0 && !hasOpaque(option.body) {
					t.fill(object, option.body)
				}
			}
		}
	}
}

func (t *templater) list(object *Datum, it *Item) {
	if it.field.omitFromJSON {
		return
	}
	n := max(it.size, 1)
	if it.counter != nil {
		n = t.entries(it.counter)
	}
	list, scopeLen := object.Add(it.field.Key, ArrayShape, ""), len(t.bindings)
	for ; n > 0 && t.entryCount < maxEntries; n-- {
		t.entryCount++
		if it.field.scalar {
			list.SetNumber("", exampleValue(it.body[0].field))
		} else {
			t.fill(list.Add("", ObjectShape, ""), it.body)
		}
		t.bindings = t.bindings[:scopeLen]
	}
}

// exampleValue returns a value that draws no warning. For a count it returns the one for a single entry.
func exampleValue(f *Field) uint32 {
	if v, ok := f.counting.valueFor(1); f.role == roleCount && ok && f.allows(v) {
		return v
	}
	if f.hasDefault || f.role == roleCount || f.allows(0) {
		return f.defaultValue
	}
	if i := slices.IndexFunc(f.Meanings, func(m Meaning) bool { return m.Class == Allowed }); i >= 0 {
		return f.Meanings[i].Lo
	}
	return 0
}

func hasOpaque(items []Item) bool {
	return !visit(items, func(it *Item) bool { return it.kind != opaqueItem })
}
