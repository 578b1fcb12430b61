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
	made int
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
			v := example(it.field)
			t.bind(it.field, v, 0)
			// A count that can announce a range does not follow from the list, as a range has two entries too.
			if it.field.role == given || it.field.role == selector || it.field.counting.Range != 0 {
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
			if it.ref != nil {
				width *= min(t.entries(it.ref), maxEntries)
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
				if option.variant == 0 && !endsRaw(option.body) {
					t.fill(object, option.body)
				}
			}
		}
	}
}

func (t *templater) list(object *Datum, it *Item) {
	if it.field.silent {
		return
	}
	n := max(it.size, 1)
	if it.ref != nil {
		n = t.entries(it.ref)
	}
	list, known := object.Add(it.field.Key, ArrayShape, ""), len(t.known)
	for ; n > 0 && t.made < maxEntries; n-- {
		t.made++
		if it.field.scalar {
			list.SetNumber("", example(it.body[0].field))
		} else {
			t.fill(list.Add("", ObjectShape, ""), it.body)
		}
		t.known = t.known[:known]
	}
}

// example returns a value that draws no warning, and for a count one that gives one entry.
func example(f *Field) uint32 {
	if v, ok := f.counting.value(1); f.role == count && ok && f.allows(v) {
		return v
	}
	if f.hasDefault || f.role == count || f.allows(0) {
		return f.byDefault
	}
	if i := slices.IndexFunc(f.Meanings, func(m Meaning) bool { return m.Class == Allowed }); i >= 0 {
		return f.Meanings[i].Lo
	}
	return 0
}

func endsRaw(items []Item) bool {
	return !visit(items, func(it *Item) bool { return it.kind != opaqueItem })
}
