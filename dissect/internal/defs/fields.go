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

// A place is where in a PDU a list of fields stands.
type place struct {
	object  *object
	visible *[]*number // what conditions and counts may refer to
	conds   []ie.Cond
	depth   int
	prefix  string
	clause  string
	ofPDU   bool // the PDU's own list
	inType3 bool
	atEnd   bool // nothing follows within the enclosing type 3 element
}

// An object is the keys of one JSON object, each with the conditions of its occurrences.
type object struct{ keys map[string][][]ie.Cond }

func newObject(taken []string) *object {
	o := &object{map[string][][]ie.Cond{}}
	for _, key := range taken {
		o.keys[key] = [][]ie.Cond{nil}
	}
	return o
}

// claim lets a key occur again only where a condition rules the other occurrence out.
func (p place) claim(at yamlfile.Node, key string) {
	for _, other := range p.object.keys[key] {
		if !slices.ContainsFunc(other, func(c ie.Cond) bool { return slices.ContainsFunc(p.conds, c.Excludes) }) {
			at.Failf("the name %q is reserved, or in use here; rename the field, or give the element a prefix", key)
		}
	}
	p.object.keys[key] = append(p.object.keys[key], p.conds)
}

// A number is a field that later ones can depend on.
type number struct {
	field    *ie.Field
	counting ie.Counting
	// list is set while the field is always sent with the rest of that list, and counts nothing yet.
	list *built
	// marked tells that the file gives the field's privacy.
	marked bool
}

// size is the least that a layout takes, and how many values one instance of it has at the least.
type size struct{ least, values int }

func (s size) times(n int) size { return size{min(s.least*n, 1<<20), min(s.values*max(n, 1), 1<<20)} }

// built is a list of fields as parts and options.
type built struct {
	parts   ie.Layout
	options []ie.Option
	size    size
	ids     [16]bool
}

var fieldKeys = []string{"name", "title", "clause", "bits", "values", "others", "default", "derived", "count", "summary",
	"raw", "length", "unit", "text", "undecoded", "fields", "use", "prefix", "repeat", "if", "unless", "type", "id", "repeatable", "privacy"}

func (l *loader) list(n yamlfile.Node, p place) *built {
	if p.depth++; p.depth > maxDepth {
		n.Failf("elements are nested more than %d deep", maxDepth)
	}
	if p.visible == nil {
		p.visible = new([]*number)
	}
	b, items, stage := new(built), n.List(), uint32(1)
	for i, item := range items {
		if l.fields++; l.fields > maxFields {
			item.Failf("the file expands to more than %d fields", maxFields)
		}
		m := item.Map(fieldKeys...)
		kind := m.Get("type").Uint(1, 3)
		if kind < stage {
			m.Failf("a type %d element cannot follow one of type %d", kind, stage)
		}
		if stage = kind; l.file.Err != nil {
			break
		}
		inner := p
		inner.ofPDU, inner.atEnd = false, p.atEnd && kind == 1 && i == len(items)-1
		switch kind {
		case 1:
			only(m, "type 3 elements", false, "id", "repeatable")
			parts, s := l.conditional(m, inner, b)
			b.parts, b.size = append(b.parts, parts...), size{b.size.least + s.least, b.size.values + s.values}
		case 2:
			only(m, "type 3 elements", false, "id", "repeatable")
			only(m, "type 1 elements", false, "if", "unless")
			parts, s := l.repeated(m, inner, nil)
			b.options, b.size.values = append(b.options, ie.Optional(parts)), b.size.values+s.values
		case 3:
			only(m, "type 1 elements", false, "if", "unless")
			only(m, "a PDU's own list of fields", p.ofPDU, "type")
			b.options = append(b.options, l.type3(m, inner, b))
		}
	}
	return b
}

// only fails if m has one of keys where they are not allowed.
func only(m yamlfile.Map, where string, allowed bool, keys ...string) {
	for _, key := range keys {
		if n := m.Get(key); n.Present() && !allowed {
			n.Failf("%s is only for %s", strings.Replace(key, "type", "type 3", 1), where)
		}
	}
}

func (l *loader) conditional(m yamlfile.Map, p place, in *built) (ie.Layout, size) {
	var conds []ie.Cond
	for _, key := range []string{"if", "unless"} {
		for _, e := range m.Get(key).Entries() {
			on, values := p.find(e.Key), []yamlfile.Node{e.Value}
			if e.Value.IsList() {
				values = e.Value.List()
			}
			if on == nil {
				return nil, size{}
			}
			var spans []ie.Meaning
			for _, v := range values {
				lo, hi := v.Span(most(on.field))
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
		return l.repeated(m, p, in)
	}
	p.conds = slices.Concat(p.conds, conds)
	parts, s := l.repeated(m, p, nil)
	for _, cond := range slices.Backward(conds) {
		parts = ie.Seq(ie.If(cond, parts))
	}
	return parts, size{0, s.values}
}

// find returns the earlier number that n names.
func (p place) find(n yamlfile.Node) *number {
	var found *number
	var names []string
	for _, key := range []string{p.prefix + n.Text(), n.Text()} {
		for _, v := range *p.visible {
			if names = append(names, v.field.Key); v.field.Key != key {
				continue
			}
			if found != nil {
				n.Failf("%q is the name of several earlier fields", key)
			}
			found = v
		}
		if found != nil {
			found.steers()
			return found
		}
	}
	n.Failf("%q is not an earlier number field that is in reach here%s", n.Text(), ie.Suggest(n.Text(), names))
	return nil
}

// counter returns the number that n names, as a count. The encoder can derive one that is always
// sent together with the one thing that it counts; any other stays in JSON.
func (p place) counter(n yamlfile.Node, in *built) *number {
	count := p.find(n)
	if count == nil {
		return nil
	}
	if in != nil && count.list == in {
		count.field.Counts(count.counting)
	}
	count.list = nil
	return count
}

// enclosed returns the place inside a list entry or type 3 element, whose numbers end with it.
func (p place) enclosed(ownObject bool) place {
	visible := slices.Clone(*p.visible)
	if p.visible = &visible; ownObject {
		p.object, p.conds = newObject(nil), nil
	}
	return p
}

// toEnd is the word for "as far as the type 3 element's length goes".
const toEnd = "rest"

func (p place) checkToEnd(n yamlfile.Node) {
	if !p.atEnd {
		n.Failf("%q is only for the last field of a type 3 element, as nothing else has a known end", toEnd)
	}
}

func (l *loader) repeated(m yamlfile.Map, p place, in *built) (ie.Layout, size) {
	repeat := m.Get("repeat")
	if !repeat.Present() {
		return l.content(m, p, in, true)
	}
	heading := l.heading(m, p)
	p.claim(m.Node, heading.Key)
	var count *number
	times := 0
	switch text := repeat.Text(); {
	case text == toEnd:
		p.checkToEnd(repeat)
	case text != "" && text[0] <= '9':
		times = int(repeat.Uint(1, maxBits))
	default:
		count = p.counter(repeat, in)
	}
	inner := p.enclosed(true)
	inner.atEnd = false
	body, s := l.content(m, inner, nil, false)
	if s.least == 0 {
		repeat.Failf("an entry of %s can be empty, so it could repeat for ever; give it a field that is always sent", heading.Key)
	}
	switch {
	case times > 0:
		return ie.Seq(ie.Times(heading, times, body)), s.times(times)
	case count != nil:
		return ie.Seq(ie.Repeat(heading, count.field, body)), size{0, s.times(max(count.counting.Plus, count.counting.Least)).values}
	}
	return ie.Seq(ie.Repeat(heading, nil, body)), size{0, s.values}
}

func (l *loader) type3(m yamlfile.Map, p place, in *built) ie.Type3 {
	id, heading, repeatable := m.Need("id").Uint(1, 15), l.heading(m, p), m.Get("repeatable").Bool()
	if in.ids[id] {
		m.Get("id").Failf("identifier %d is in use in this PDU", id)
	}
	if in.ids[id] = true; repeatable {
		p.claim(m.Node, heading.Key)
	}
	p = p.enclosed(repeatable)
	p.inType3, p.atEnd = true, true
	var parts ie.Layout
	if m.Get("repeat").Present() {
		parts, _ = l.repeated(m, p, nil)
	} else {
		parts, _ = l.content(m, p, nil, false)
	}
	if repeatable {
		return ie.Element(id, heading, parts).Repeatable()
	}
	return ie.Element(id, heading, parts)
}

// describe returns a field's key, title and clause.
func describe(m yamlfile.Map, p place) (key, title, clause string) {
	if key = identifier(m.Get("name")); key == "" {
		if key = m.Get("use").Text(); key == "" {
			m.Need("name")
			key = "unnamed"
		}
	}
	title = strings.ToUpper(key[:1]) + strings.ReplaceAll(key[1:], "_", " ")
	return p.prefix + key, cmp.Or(m.Get("title").Text(), title), cmp.Or(m.Get("clause").Text(), p.clause)
}

func (l *loader) heading(m yamlfile.Map, p place) *ie.Field { return l.space.Group(describe(m, p)) }

// content builds a field without its condition, repetition or type. A composite one gets a heading if headed.
func (l *loader) content(m yamlfile.Map, p place, in *built, headed bool) (ie.Layout, size) {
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
	only(m, "number fields", has("bits") && !raw, "values", "others", "default", "derived", "count")
	only(m, "number fields and texts", has("bits") && !raw || has("text"), "summary")
	only(m, "raw fields", raw, "text")
	only(m, "fields with bits or a length", raw || has("bits"), "privacy")
	only(m, "fields with a length", has("length"), "unit")
	only(m, "elements with fields or use", has("use") || has("fields"), "prefix")
	if has("prefix") {
		p.prefix += identifier(m.Get("prefix")) + "_"
	}
	switch {
	case l.file.Err != nil:
		return nil, size{}
	case has("use"):
		return l.use(m, p, in, headed)
	case has("fields"):
		return l.group(m, m.Get("fields"), p, headed)
	}
	key, title, clause := describe(m, p)
	p.claim(m.Node, key)
	switch {
	case undecoded:
		only(m, "fields outside type 3 elements; inside one, use length: rest", !p.inType3, "undecoded")
		return ie.Seq(ie.Opaque(l.space.Raw(key, title, clause), "the definition gives no layout from "+title+" on")), size{0, 1}
	case raw:
		return l.raw(m, l.withText(m, withPrivacy(m, l.space.Raw(key, title, clause)), p), p, in)
	}
	f := withPrivacy(m, l.space.Number(key, int(m.Get("bits").Uint(1, 32)), title, clause))
	n := &number{field: f, counting: describeNumber(m, f), list: in, marked: has("privacy")}
	*p.visible = append(*p.visible, n)
	return ie.Seq(f), size{f.Bits, 1}
}

func (l *loader) group(m yamlfile.Map, fields yamlfile.Node, p place, headed bool) (ie.Layout, size) {
	p.clause = cmp.Or(m.Get("clause").Text(), p.clause)
	b := l.list(fields, p)
	if b.options != nil {
		b.parts, b.size.least = append(b.parts, l.space.SubOptions(b.options...)), b.size.least+1
	} else if len(b.parts) == 0 {
		fields.Failf("the element has no fields")
	}
	if headed {
		return ie.Seq(ie.Group(l.heading(m, p), b.parts)), b.size
	}
	return b.parts, b.size
}

func (l *loader) use(m yamlfile.Map, p place, in *built, headed bool) (ie.Layout, size) {
	use := m.Get("use")
	name := use.Text()
	if build := shared[name]; build != nil {
		return build(l, use, p, in, headed)
	}
	fields, known := l.elements[name]
	switch {
	case !known:
		names := slices.Concat(slices.Sorted(maps.Keys(shared)), slices.Sorted(maps.Keys(l.elements)))
		use.Failf("unknown element %q%s", name, ie.Suggest(name, names))
	case slices.Contains(l.using, name):
		use.Failf("element %q contains itself, so it would loop: %s", name, strings.Join(append(l.using, name), " > "))
	default:
		l.using = append(l.using, name)
		defer func() { l.using = l.using[:len(l.using)-1] }()
		return l.group(m, fields, p, headed)
	}
	return nil, size{}
}

// withText gives a raw field its characters, if it has a coding scheme: a number, or an earlier field.
func (l *loader) withText(m yamlfile.Map, f *ie.Field, p place) *ie.Field {
	scheme := m.Get("text")
	if !scheme.Present() {
		return f
	}
	coding := ie.Coding{Alphabets: charset.Schemes{}}
	if word := scheme.Text(); word != "" && word[0] <= '9' {
		if coding.Fixed = scheme.Uint(0, 127); !coding.Alphabets.Knows(coding.Fixed) {
			scheme.Failf("ppcdump has no alphabet for coding scheme %d", coding.Fixed)
		}
	} else if n := p.find(scheme); n != nil {
		coding.Scheme = n.field
	}
	text := l.space.Text(f.Key+"_text", f.Title+" as text", f.Clause, coding)
	// The encoder looks for a text before it knows which conditions hold, so the key may occur only once.
	p.conds = nil
	p.claim(m.Node, text.Key)
	if m.Get("summary").Bool() {
		text.InSummary("{t}")
	}
	return f.MadeOf(text)
}

func (l *loader) raw(m yamlfile.Map, f *ie.Field, p place, in *built) (ie.Layout, size) {
	length := m.Get("length")
	if !length.Present() {
		bits := int(m.Need("bits").Uint(1, maxBits))
		return ie.Seq(ie.Fixed(f, bits)), size{bits, 1}
	}
	if length.Text() == toEnd {
		p.checkToEnd(length)
		return ie.Seq(f), size{0, 1}
	}
	if count := p.counter(length, in); count != nil {
		return ie.Seq(ie.Sized(f, count.field, int(m.Get("unit").Uint(1, 64)))), size{0, 1}
	}
	return nil, size{}
}
