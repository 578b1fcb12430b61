package ieformat

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Class reports whether a value may be sent.
type Class uint8

const (
	Allowed Class = iota
	Reserved
	NotAllowed
	DownlinkOnly
)

// A Meaning names the values Lo to Hi. In Text, "{n}" stands for the value.
type Meaning struct {
	Lo, Hi uint32
	Text   string
	// Short, if set, replaces Text in summaries.
	Short string
	Class Class
	Alert bool // an emergency or a pre-emption
	// Emergency is set if an Alert is an emergency rather than a pre-emption.
	Emergency bool
	// Notable values are the ones that a Brief of "{x}" puts in summaries.
	Notable bool
	// Unassigned values have no use in the standard, whether or not they draw a warning.
	Unassigned bool
	// Size is set if the values are the length of another part of the PDU.
	Size bool

	numberAt int // the index of "{n}" in Text, or -1
}

// Value names one value.
func Value(v uint32, text string) Meaning { return Span(v, v, text) }

// Span names a range of values.
func Span(lo, hi uint32, text string) Meaning { return Meaning{Lo: lo, Hi: hi, Text: text} }

// Names names the values from 0 upwards. An empty name leaves a gap.
func Names(texts ...string) []Meaning {
	all := make([]Meaning, 0, len(texts))
	for v, text := range texts {
		if text != "" {
			all = append(all, Value(uint32(v), text))
		}
	}
	return all
}

// As gives the values a class.
func (m Meaning) As(c Class) Meaning { m.Class = c; return m }

// Alerting highlights the values in the output.
func (m Meaning) Alerting() Meaning { m.Alert = true; return m }

// ForEmergency highlights the values in the colour of an emergency.
func (m Meaning) ForEmergency() Meaning { m.Alert, m.Emergency = true, true; return m }

// Briefly sets Short.
func (m Meaning) Briefly(short string) Meaning { m.Short = short; return m }

// Noted makes the values notable.
func (m Meaning) Noted() Meaning { m.Notable = true; return m }

// Sizing sets Size.
func (m Meaning) Sizing() Meaning { m.Size = true; return m }

// Spare marks a value of f as Unassigned, without making it draw a warning.
func (f *Field) Spare(v uint32) *Field {
	f.Meaning(v).Unassigned = true
	return f
}

// Named adds meanings, which must not overlap.
func (f *Field) Named(meanings ...Meaning) *Field {
	f.Meanings = append(f.Meanings, meanings...)
	slices.SortFunc(f.Meanings, func(a, b Meaning) int { return cmp.Compare(a.Lo, b.Lo) })
	if f.Bits <= 6 {
		f.meaningByValue = make([]*Meaning, 1<<f.Bits)
	}
	for i := range f.Meanings {
		m := &f.Meanings[i]
		m.numberAt = strings.Index(m.Text, "{n}")
		if m.Class != Allowed && f.meaningByValue == nil {
			f.checkMask = ^uint64(0)
		}
		for v := m.Lo; v <= m.Hi && int(v) < len(f.meaningByValue); v++ {
			f.meaningByValue[v] = m
			if m.Class != Allowed {
				f.checkMask |= 1 << v
			}
		}
	}
	return f
}

// Closed marks every value that has no meaning yet as reserved.
func (f *Field) Closed() *Field {
	var gaps []Meaning
	next := uint64(0)
	gap := func(end uint64) {
		if next < end {
			gaps = append(gaps, Meaning{Lo: uint32(next), Hi: uint32(end - 1), Text: "Reserved", Class: Reserved, Unassigned: true})
		}
	}
	for _, m := range f.Meanings {
		gap(uint64(m.Lo))
		next = uint64(m.Hi) + 1
	}
	gap(1 << f.Bits)
	return f.Named(gaps...)
}

// Lenient allows every value, as for a field that only repeats what another PDU had.
func (f *Field) Lenient() *Field {
	for i := range f.Meanings {
		f.Meanings[i].Class = Allowed
	}
	return f
}

// Meaning returns what v means, or nil for a plain number.
func (f *Field) Meaning(v uint32) *Meaning {
	if int(v) < len(f.meaningByValue) {
		return f.meaningByValue[v]
	}
	for i := range f.Meanings {
		if m := &f.Meanings[i]; m.Lo <= v && v <= m.Hi {
			return m
		}
	}
	return nil
}

func (f *Field) allows(v uint32) bool {
	m := f.Meaning(v)
	return m == nil || m.Class == Allowed
}

// AppendMeaning appends what v means, if anything.
func (f *Field) AppendMeaning(dst []byte, v uint32) []byte {
	m := f.Meaning(v)
	if m == nil {
		return dst
	}
	if m.numberAt < 0 {
		return append(dst, m.Text...)
	}
	dst = strconv.AppendUint(append(dst, m.Text[:m.numberAt]...), uint64(v), 10)
	return append(dst, m.Text[m.numberAt+len("{n}"):]...)
}
