package defs

import (
	"slices"

	"ppcdump/dissect/internal/yamlfile"
	ie "ppcdump/ieformat"
)

func maxValue(f *ie.Field) uint32 { return uint32(uint64(1)<<f.Bits - 1) }

// configureNumber gives f its meanings, summary, default and role. It returns how f counts, in case it is used as a count.
func configureNumber(m yamlfile.Map, f *ie.Field) ie.Counting {
	const maxValues = 1024
	var meanings []ie.Meaning
	for _, e := range m.Get("values").Entries() {
		lo, hi := e.Key.Span(maxValue(f))
		if len(meanings) == maxValues {
			e.Key.Failf("a field has more than %d named values", maxValues)
			break
		}
		if slices.ContainsFunc(meanings, func(o ie.Meaning) bool { return o.Lo <= hi && lo <= o.Hi }) {
			e.Key.Failf("%s overlaps a value that is already named", e.Key.Text())
		}
		meanings = append(meanings, loadMeaning(ie.Span(lo, hi, ""), e.Value))
	}
	f.Named(meanings...)
	if m.Get("others").OneOf("allowed", "reserved") == 1 {
		f.Closed()
	}
	if m.Get("summary").Bool() {
		f.InSummary(f.Key + " {n}")
		if meanings != nil {
			f.InSummary(f.Key + " {n} ({m})")
		}
	}
	if value := m.Get("default"); value.Present() {
		f.Default(value.Uint(0, maxValue(f)))
	}
	count := m.Get("count").Map("plus", "least", "range")
	counting := ie.Counting{Plus: int(count.Get("plus").Uint(0, 255)), Least: int(count.Get("least").Uint(0, 255)), Range: count.Get("range").Uint(0, maxValue(f))}
	f.Counts(counting).Given()
	if m.Get("derived").Bool() {
		allowOnly(m, "fields of up to 8 bits", f.Bits <= 8, "derived")
		f.Selector()
	}
	return counting
}

func loadMeaning(m ie.Meaning, n yamlfile.Node) ie.Meaning {
	if !n.IsMap() {
		if m.Text = n.Text(); ie.SameName(m.Text, "reserved") {
			m.Class = ie.Reserved
		}
		return m
	}
	keys := n.Map("name", "class", "alert")
	m.Text, m.Alert = keys.Require("name").Text(), keys.Get("alert").Bool()
	return m.As(ie.Class(keys.Get("class").OneOf("allowed", "reserved", "not-allowed", "downlink-only")))
}
