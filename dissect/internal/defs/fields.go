package defs

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"ppcdump/dissect/internal/charset"
	"ppcdump/dissect/internal/yamlfile"
	ie "ppcdump/ieformat"
)

// minSize is the least number of bits, and of values, in one instance of a layout.
type minSize struct{ bits, values int }

func (s minSize) times(n int) minSize {
	return minSize{min(s.bits*n, 1<<20), min(s.values*max(n, 1), 1<<20)}
}

// A fieldList is a loaded list of fields: its type 1 parts, and its type 2 and 3 options.
type fieldList struct {
	parts   ie.Layout
	options []ie.Option
	size    minSize
	usedIDs [16]bool
}

var fieldKeys = []string{"name", "title", "clause", "bits", "values", "others", "default", "derived", "count", "summary",
	"raw", "length", "unit", "text", "undecoded", "fields", "use", "prefix", "repeat", "if", "unless", "type", "id", "repeatable", "privacy"}

func (l *loader) loadFields(n yamlfile.Node, p scope) *fieldList {
	if p.depth++; p.depth > maxDepth {
		n.Failf("elements are nested more than %d deep", maxDepth)
	}
	if p.visible == nil {
		p.visible = new([]*numberField)
	}
	b, items, lastType := new(fieldList), n.List(), uint32(1)
	for i, item := range items {
		if l.fieldCount++; l.fieldCount > maxFields {
			item.Failf("the file expands to more than %d fields", maxFields)
		}
		m := item.Map(fieldKeys...)
		kind := m.Get("type").Uint(1, 3)
		if kind < lastType {
			m.Failf("a type %d element cannot follow one of type %d", kind, lastType)
		}
		lastType = kind
		if l.file.Err != nil {
			break
		}
		inner := p
		inner.topLevel, inner.atEnd = false, p.atEnd && kind == 1 && i == len(items)-1
		switch kind {
		case 1:
			allowOnly(m, "type 3 elements", false, "id", "repeatable")
			parts, s := l.loadConditional(m, inner, b)
			b.parts, b.size = append(b.parts, parts...), minSize{b.size.bits + s.bits, b.size.values + s.values}
		case 2:
			allowOnly(m, "type 3 elements", false, "id", "repeatable")
			allowOnly(m, "type 1 elements", false, "if", "unless")
			parts, s := l.loadRepeated(m, inner, nil)
			b.options, b.size.values = append(b.options, ie.Optional(parts)), b.size.values+s.values
		case 3:
			allowOnly(m, "type 1 elements", false, "if", "unless")
			allowOnly(m, "a PDU's own list of fields", p.topLevel, "type")
			b.options = append(b.options, l.loadType3(m, inner, b))
		}
	}
	return b
}

// allowOnly fails if m has one of the keys and allowed is false. where says in the error where they belong.
func allowOnly(m yamlfile.Map, where string, allowed bool, keys ...string) {
	for _, key := range keys {
		if n := m.Get(key); n.Present() && !allowed {
			n.Failf("%s is only for %s", strings.Replace(key, "type", "type 3", 1), where)
		}
	}
}

func (l *loader) loadConditional(m yamlfile.Map, p scope, in *fieldList) (ie.Layout, minSize) {
	var conds []ie.Cond
	for _, key := range []string{"if", "unless"} {
		for _, e := range m.Get(key).Entries() {
			on, values := p.findNumber(e.Key), []yamlfile.Node{e.Value}
			if e.Value.IsList() {
				values = e.Value.List()
			}
			if on == nil {
				return nil, minSize{}
			}
			var spans []ie.Meaning
			for _, v := range values {
				lo, hi := v.Span(maxValue(on.field))
				spans = append(spans, ie.Span(lo, hi, ""))
			}
			cond := ie.Within(on.field, spans...)
			if key == "unless" {
				cond = ie.Not(cond)
			}
			conds = append(conds, cond)
		}
	}
	if conds == nil {
		return l.loadRepeated(m, p, in)
	}
	p.conds = slices.Concat(p.conds, conds)
	parts, s := l.loadRepeated(m, p, nil)
	for _, cond := range slices.Backward(conds) {
		parts = ie.Seq(ie.If(cond, parts))
	}
	return parts, minSize{0, s.values}
}

func (l *loader) loadRepeated(m yamlfile.Map, p scope, in *fieldList) (ie.Layout, minSize) {
	repeat := m.Get("repeat")
	if !repeat.Present() {
		return l.loadContent(m, p, in, true)
	}
	heading := l.heading(m, p)
	p.addKey(m.Node, heading.Key)
	var count *numberField
	times := 0
	switch text := repeat.Text(); {
	case text == toEnd:
		p.checkToEnd(repeat)
	case text != "" && text[0] <= '9':
		times = int(repeat.Uint(1, maxBits))
	default:
		count = p.findCount(repeat, in)
	}
	inner := p.nested(true)
	inner.atEnd = false
	body, s := l.loadContent(m, inner, nil, false)
	if s.bits == 0 {
		repeat.Failf("an entry of %s can be empty, so it could repeat for ever; give it a field that is always sent", heading.Key)
	}
	switch {
	case times > 0:
		return ie.Seq(ie.Times(heading, times, body)), s.times(times)
	case count != nil:
		return ie.Seq(ie.Repeat(heading, count.field, body)), minSize{0, s.times(max(count.counting.Plus, count.counting.Least)).values}
	}
	return ie.Seq(ie.Repeat(heading, nil, body)), minSize{0, s.values}
}

func (l *loader) loadType3(m yamlfile.Map, p scope, in *fieldList) ie.Type3 {
	id, heading, repeatable := m.Require("id").Uint(1, 15), l.heading(m, p), m.Get("repeatable").Bool()
	if in.usedIDs[id] {
		m.Get("id").Failf("identifier %d is in use in this PDU", id)
	}
	in.usedIDs[id] = true
	if repeatable {
		p.addKey(m.Node, heading.Key)
	}
	p = p.nested(repeatable)
	p.inType3, p.atEnd = true, true
	var parts ie.Layout
	if m.Get("repeat").Present() {
		parts, _ = l.loadRepeated(m, p, nil)
	} else {
		parts, _ = l.loadContent(m, p, nil, false)
	}
	if repeatable {
		return ie.Element(id, heading, parts).Repeatable()
	}
	return ie.Element(id, heading, parts)
}

// fieldNames returns a field's key, title and clause.
func fieldNames(m yamlfile.Map, p scope) (key, title, clause string) {
	if key = identifier(m.Get("name")); key == "" {
		if key = m.Get("use").Text(); key == "" {
			m.Require("name")
			key = "unnamed"
		}
	}
	title = strings.ToUpper(key[:1]) + strings.ReplaceAll(key[1:], "_", " ")
	return p.prefix + key, cmp.Or(m.Get("title").Text(), title), cmp.Or(m.Get("clause").Text(), p.clause)
}

func (l *loader) heading(m yamlfile.Map, p scope) *ie.Field { return l.space.Group(fieldNames(m, p)) }

// loadContent builds a field, apart from its condition, repetition and type. A composite field gets a heading if withHeading is set.
func (l *loader) loadContent(m yamlfile.Map, p scope, in *fieldList, withHeading bool) (ie.Layout, minSize) {
	has := func(key string) bool { return m.Get(key).Present() }
	raw, undecoded := m.Get("raw").Bool() || has("length"), m.Get("undecoded").Bool()
	kinds := 0
	for _, is := range []bool{has("fields"), has("use"), undecoded, raw || has("bits")} {
		if is {
			kinds++
		}
	}
	if kinds != 1 || has("bits") && has("length") {
		m.Failf("a field needs exactly one of bits, length, fields, use and undecoded")
	}
	allowOnly(m, "number fields", has("bits") && !raw, "values", "others", "default", "derived", "count")
	allowOnly(m, "number fields and texts", has("bits") && !raw || has("text"), "summary")
	allowOnly(m, "raw fields", raw, "text")
	allowOnly(m, "fields with bits or a length", raw || has("bits"), "privacy")
	allowOnly(m, "fields with a length", has("length"), "unit")
	allowOnly(m, "elements with fields or use", has("use") || has("fields"), "prefix")
	if has("prefix") {
		p.prefix += identifier(m.Get("prefix")) + "_"
	}
	switch {
	case l.file.Err != nil:
		return nil, minSize{}
	case has("use"):
		return l.loadUse(m, p, in, withHeading)
	case has("fields"):
		return l.loadGroup(m, m.Get("fields"), p, withHeading)
	}
	key, title, clause := fieldNames(m, p)
	p.addKey(m.Node, key)
	switch {
	case undecoded:
		allowOnly(m, "fields outside type 3 elements; inside one, use length: rest", !p.inType3, "undecoded")
		return ie.Seq(ie.Opaque(l.space.Raw(key, title, clause), "the definition gives no layout from "+title+" on")), minSize{0, 1}
	case raw:
		return l.loadRaw(m, l.withText(m, withPrivacy(m, l.space.Raw(key, title, clause)), p), p, in)
	}
	f := withPrivacy(m, l.space.Number(key, int(m.Get("bits").Uint(1, 32)), title, clause))
	n := &numberField{field: f, counting: configureNumber(m, f), list: in, hasPrivacy: has("privacy")}
	*p.visible = append(*p.visible, n)
	return ie.Seq(f), minSize{f.Bits, 1}
}

func (l *loader) loadGroup(m yamlfile.Map, fields yamlfile.Node, p scope, withHeading bool) (ie.Layout, minSize) {
	p.clause = cmp.Or(m.Get("clause").Text(), p.clause)
	b := l.loadFields(fields, p)
	if b.options != nil {
		b.parts, b.size.bits = append(b.parts, l.space.SubOptions(b.options...)), b.size.bits+1
	} else if len(b.parts) == 0 {
		fields.Failf("the element has no fields")
	}
	if withHeading {
		return ie.Seq(ie.Group(l.heading(m, p), b.parts)), b.size
	}
	return b.parts, b.size
}

func (l *loader) loadUse(m yamlfile.Map, p scope, in *fieldList, withHeading bool) (ie.Layout, minSize) {
	use := m.Get("use")
	name := use.Text()
	if build := sharedElements[name]; build != nil {
		return build(l, use, p, in, withHeading)
	}
	fields, known := l.elements[name]
	switch {
	case !known:
		names := slices.Concat(slices.Sorted(maps.Keys(sharedElements)), slices.Sorted(maps.Keys(l.elements)))
		use.Failf("unknown element %q%s", name, ie.Suggest(name, names))
	case slices.Contains(l.expanding, name):
		use.Failf("element %q contains itself, so it would loop: %s", name, strings.Join(append(l.expanding, name), " > "))
	default:
		l.expanding = append(l.expanding, name)
		defer func() { l.expanding = l.expanding[:len(l.expanding)-1] }()
		return l.loadGroup(m, fields, p, withHeading)
	}
	return nil, minSize{}
}

// withText declares that a raw field holds text, if the file gives a coding scheme as a number or as an earlier field.
func (l *loader) withText(m yamlfile.Map, f *ie.Field, p scope) *ie.Field {
	scheme := m.Get("text")
	if !scheme.Present() {
		return f
	}
	coding := ie.Coding{Alphabets: charset.Schemes{}}
	if word := scheme.Text(); word != "" && word[0] <= '9' {
		if coding.Fixed = scheme.Uint(0, 127); !coding.Alphabets.Knows(coding.Fixed) {
			scheme.Failf("ppcdump has no alphabet for coding scheme %d", coding.Fixed)
		}
	} else if n := p.findNumber(scheme); n != nil {
		coding.Scheme = n.field
	}
	text := l.space.Text(f.Key+"_text", f.Title+" as text", f.Clause, coding)
	// The encoder looks for a text before it knows which conditions hold, so the key may occur only once.
	p.conds = nil
	p.addKey(m.Node, text.Key)
	if m.Get("summary").Bool() {
		text.InSummary("{t}")
	}
	return f.MadeOf(text)
}

func (l *loader) loadRaw(m yamlfile.Map, f *ie.Field, p scope, in *fieldList) (ie.Layout, minSize) {
	length := m.Get("length")
	if !length.Present() {
		bits := int(m.Require("bits").Uint(1, maxBits))
		return ie.Seq(ie.Fixed(f, bits)), minSize{bits, 1}
	}
	if length.Text() == toEnd {
		p.checkToEnd(length)
		return ie.Seq(f), minSize{0, 1}
	}
	if count := p.findCount(length, in); count != nil {
		return ie.Seq(ie.Sized(f, count.field, int(m.Get("unit").Uint(1, 64)))), minSize{0, 1}
	}
	return nil, minSize{}
}
