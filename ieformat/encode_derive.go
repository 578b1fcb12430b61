package ieformat

import "slices"

// Has reports whether the current object holds any element of a layout.
func (e *Encoder) Has(items Layout) bool { return e.countPresent(items) > 0 }

func (e *Encoder) countPresent(items []Item) int {
	n := 0
	visit(items, func(it *Item) bool {
		for _, key := range it.appendKeys(make([]string, 0, 8)) {
			if e.object.Get(key) != nil {
				n++
			}
		}
		return true
	})
	return n
}

// countMissing counts the elements that a layout always needs and the current object lacks.
func (e *Encoder) countMissing(items []Item) int {
	n := 0
	for i := range items {
		switch it := &items[i]; {
		case it.kind == groupItem:
			n += e.countMissing(it.body)
		case it.kind == numberItem && (it.field.role != roleGiven || it.field.hasDefault):
		case it.kind == numberItem, it.kind == rawItem, it.kind == repeatItem:
			if e.object.Get(it.field.Key) == nil {
				n++
			}
		}
	}
	return n
}

// chooseSelector returns the value of f whose conditional elements best match those in the record. Without candidates it
// tries the default, and then every allowed value.
func (e *Encoder) chooseSelector(f *Field, candidates []uint32) uint32 {
	if len(candidates) == 1 {
		return candidates[0]
	}
	if candidates == nil {
		candidates = append(make([]uint32, 0, 16), f.defaultValue)
		for v := range min(f.maxValue(), 255) + 1 {
			if f.allows(v) {
				candidates = append(candidates, v)
			}
		}
	}
	scores := make([]int, len(candidates))
	visit(e.layout, func(it *Item) bool {
		if it.kind != ifItem || it.cond.field != f {
			return true
		}
		score := 4*e.countPresent(it.body) - e.countMissing(it.body)
		for i, v := range candidates {
			if it.cond.holds(v) {
				scores[i] += score
			}
		}
		return true
	})
	return candidates[slices.Index(scores, slices.Max(scores))]
}

// deriveCount derives a count or length from the list or raw field that it governs.
func (e *Encoder) deriveCount(f *Field) uint32 {
	var counted *Item
	visit(e.layout, func(it *Item) bool {
		if it.counter == f {
			counted = it
		}
		return counted == nil
	})
	if counted == nil {
		e.failMissing(f.Key)
		return 0
	}
	member, n, unit := e.object.Get(counted.field.Key), 0, "entries"
	switch {
	case counted.field.omitFromJSON:
		p := embeddedProtocol(counted.body)
		member, n = e.record.Get(p.Layer), e.remaining(p)
	case member == nil:
		e.failMissing(counted.field.Key)
		return 0
	case counted.kind == rawItem:
		n, unit = len(member.Text)/counted.size, "units"
	case e.expect(member, ArrayShape) != nil:
		n = len(member.Members)
	}
	v, ok := f.counting.valueFor(n)
	if !ok || v > f.maxValue() {
		e.Fail(member.Errorf("%d %s cannot be announced in the %d bits of %s", n, unit, f.Bits, f.Key))
	}
	return v
}
