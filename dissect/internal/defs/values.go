package defs

import (
	"slices"

	"ppcdump/dissect/internal/ss"
	"ppcdump/dissect/internal/yamlfile"
	ie "ppcdump/ieformat"
)

func most(f *ie.Field) uint32 { return uint32(uint64(1)<<f.Bits - 1) }

// describeNumber gives f its meanings and its role, and returns how it counts, should anything use it so.
func describeNumber(m yamlfile.Map, f *ie.Field) ie.Counting {
	const mostValues = 1024
	var meanings []ie.Meaning
	for _, e := range m.Get("values").Entries() {
		lo, hi := e.Key.Span(most(f))
		if len(meanings) == mostValues {
			e.Key.Failf("a field has more than %d named values", mostValues)
			break
		}
		if slices.ContainsFunc(meanings, func(o ie.Meaning) bool { return o.Lo <= hi && lo <= o.Hi }) {
			e.Key.Failf("%s overlaps a value that is already named", e.Key.Text())
		}
		meanings = append(meanings, meaning(ie.Span(lo, hi, ""), e.Value))
	}
	if f.Named(meanings...); m.Get("others").OneOf("allowed", "reserved") == 1 {
		f.Closed()
	}
	if m.Get("summary").Bool() {
		if f.InSummary(f.Key + " {n}"); meanings != nil {
			f.InSummary(f.Key + " {n} ({m})")
		}
	}
	if value := m.Get("default"); value.Present() {
		f.Default(value.Uint(0, most(f)))
	}
	count := m.Get("count").Map("plus", "least", "range")
	counting := ie.Counting{Plus: int(count.Get("plus").Uint(0, 255)), Least: int(count.Get("least").Uint(0, 255)), Range: count.Get("range").Uint(0, most(f))}
	if f.Counts(counting).Given(); m.Get("derived").Bool() {
		only(m, "fields of up to 8 bits", f.Bits <= 8, "derived")
		f.Selector()
	}
	return counting
}

func meaning(m ie.Meaning, n yamlfile.Node) ie.Meaning {
	if !n.IsMap() {
		if m.Text = n.Text(); ie.SameName(m.Text, "reserved") {
			m.Class = ie.Reserved
		}
		return m
	}
	keys := n.Map("name", "class", "alert")
	m.Text, m.Alert = keys.Need("name").Text(), keys.Get("alert").Bool()
	return m.As(ie.Class(keys.Get("class").OneOf("allowed", "reserved", "not-allowed", "downlink-only")))
}

type sharedElement func(l *loader, at yamlfile.Node, p place, in *built, headed bool) (ie.Layout, size)

// shared holds the elements of EN 300 392-9 that a file may use by name.
var shared = map[string]sharedElement{
	"identity": func(l *loader, at yamlfile.Node, p place, _ *built, headed bool) (ie.Layout, size) {
		id := ss.NewIdentity(l.space, p.prefix)
		if headed {
			return p.take(at, 25, ie.Group(id.Heading, id.Parts))
		}
		return p.take(at, 25, id.Parts)
	},
	"identities": func(l *loader, at yamlfile.Node, p place, _ *built, _ bool) (ie.Layout, size) {
		return p.take(at, 4, ss.NewIdentity(l.space, p.prefix).List(ss.NewRangeType(l.space, p.prefix, ie.NotAllowed)))
	},
	"range_type": func(l *loader, at yamlfile.Node, p place, in *built, _ bool) (ie.Layout, size) {
		f := ss.NewRangeType(l.space, p.prefix, ie.Allowed).Given()
		*p.visible = append(*p.visible, &number{field: f, counting: ie.Counting{Range: ss.RangeValue}, list: in})
		return p.take(at, f.Bits, f)
	},
	"mni": func(l *loader, at yamlfile.Node, p place, _ *built, _ bool) (ie.Layout, size) {
		return p.take(at, 24, ss.NewMNI(l.space, p.prefix, "12-16 5.5.14").Layout())
	},
	"external_number": func(l *loader, at yamlfile.Node, p place, _ *built, _ bool) (ie.Layout, size) {
		element, count := ss.NewExternalNumber(l.space, p.prefix)
		return p.take(at, count.Bits, element)
	},
	"external_number_parameter": func(l *loader, at yamlfile.Node, p place, _ *built, _ bool) (ie.Layout, size) {
		return p.take(at, 9, ss.NewExternalNumberParameter(l.space, p.prefix))
	},
}

// take claims the keys of a shared element.
func (p place) take(at yamlfile.Node, least int, part ie.Part) (ie.Layout, size) {
	layout := ie.Seq(part)
	for _, key := range slices.Compact(slices.Sorted(slices.Values(layout.Keys()))) {
		p.claim(at, key)
	}
	return layout, size{least, 1}
}
