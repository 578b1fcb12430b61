package filter

import (
	"slices"
	"time"

	"ppcdump/dissect"
)

type expression interface {
	match(*dissect.Record) bool
	// needsSDU reports that no record without an SDU can match.
	needsSDU() bool
}

type anyOf []expression

func (e anyOf) match(r *dissect.Record) bool {
	return slices.ContainsFunc(e, func(x expression) bool { return x.match(r) })
}

func (e anyOf) needsSDU() bool {
	return !slices.ContainsFunc(e, func(x expression) bool { return !x.needsSDU() })
}

type allOf []expression

func (e allOf) match(r *dissect.Record) bool {
	return !slices.ContainsFunc(e, func(x expression) bool { return !x.match(r) })
}

func (e allOf) needsSDU() bool { return slices.ContainsFunc(e, expression.needsSDU) }

type not struct{ expression }

func (e not) match(r *dissect.Record) bool { return !e.expression.match(r) }

func (e not) needsSDU() bool { return false }

// A valueTest is a condition on one value of a name.
type valueTest func(*dissect.Record, *dissect.Value) bool

// A comparison matches if the name occurs and one of its values passes a test. If negated, it matches if the name occurs and
// no value passes.
type comparison struct {
	name      *dissect.Name
	tests     []valueTest
	negated   bool
	neverIdle bool // no idle block can match, although the name does not need an SDU
	// mask is the operand of "&", if masked is set.
	mask   int64
	masked bool
	// localTime is set if a time of day is in the local zone.
	localTime bool
	values    []dissect.Value
}

func (c *comparison) needsSDU() bool { return c.name.NeedsSDU || c.neverIdle }

func (c *comparison) match(r *dissect.Record) bool {
	c.values = c.name.Tested(c.values[:0], r)
	if c.localTime && r.HasTime {
		c.values[0].Number = sinceMidnight(time.Unix(0, r.Time))
	}
	return c.matchValues(r)
}

func (c *comparison) matchValues(r *dissect.Record) bool {
	if c.tests == nil || len(c.values) == 0 {
		return len(c.values) > 0
	}
	for i := range c.values {
		if c.masked {
			c.values[i] = dissect.Value{Number: c.values[i].Number & c.mask}
		}
		for _, passes := range c.tests {
			if passes(r, &c.values[i]) {
				return !c.negated
			}
		}
	}
	return c.negated
}
