package filter

import (
	"slices"
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

const callPrefix = "call."

// CallNames lists the call.* names.
func CallNames() []*dissect.Name {
	var names []*dissect.Name
	for _, key := range calls.Keys() {
		names = append(names, callName(&key))
	}
	return names
}

func callName(key *calls.Key) *dissect.Name {
	name := &dissect.Name{Name: callPrefix + key.Name, Title: key.Title, Type: key.Type, Choices: key.Choices, NeedsSDU: true}
	switch {
	case key.Flag:
		name.Fields = []*ie.Field{ie.NewSpace("call", "").Number(key.Name, 1, key.Title, "").Named(ie.Names("false", "true")...)}
	case key.Field != nil:
		name.Fields = []*ie.Field{key.Field}
	}
	return name
}

// A callComparison is a comparison on a call.* name. It never matches a single PDU.
type callComparison struct {
	*comparison
	key   calls.Key
	nodes []ie.Node
}

func (p *parser) parseCallComparison(field token) (expression, error) {
	keys := calls.Keys()
	i := slices.IndexFunc(keys, func(k calls.Key) bool { return strings.EqualFold(callPrefix+k.Name, field.text) })
	switch {
	case i < 0:
		var names []string
		for _, key := range keys {
			names = append(names, callPrefix+key.Name)
		}
		if j := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, field.text+"_") }); j >= 0 {
			return nil, errorAt(p.text, field.at, "unknown field %q; did you mean %q?", field.text, names[j])
		}
		return nil, errorAt(p.text, field.at, "unknown field %.60q%s", field.text, ie.Suggest(field.text, names))
	case !p.withCalls:
		return nil, errorAt(p.text, field.at, "%s is a field of a whole call, and not of a PDU; use it with ppcdump calls or check", field.text)
	}
	c, err := p.parseOperator(callName(&keys[i]))
	return &callComparison{comparison: c, key: keys[i]}, err
}

func (c *callComparison) match(*dissect.Record) bool { return false }

func (c *callComparison) matchCall(call *calls.Call) bool {
	if c.name.Type == dissect.TimeOfDayType {
		at, known := c.key.Mark(call).TimeOfDay()
		c.values = append(c.values[:0], dissect.Value{Number: at})
		return known && c.matchValues(nil)
	}
	c.values = c.key.Values(c.values[:0], call)
	if c.key.Flag {
		// A flag with no operator tests whether it is set. "refused" has no value when it is false, so supply a 0.
		if len(c.values) == 0 && c.key.Name == "refused" {
			c.values = append(c.values, dissect.Value{})
		}
		if c.tests == nil {
			return len(c.values) > 0 && c.values[0].Number == 1
		}
	}
	// Comparing a number with the name of a value needs a node, which links the value to its field.
	if len(c.name.Fields) > 0 && len(c.values) == 1 {
		c.nodes = append(c.nodes[:0], ie.Node{Field: c.name.Fields[0], Value: uint32(c.values[0].Number)})
		c.values[0].Node = &c.nodes[0]
	}
	return c.matchValues(nil)
}

// AboutCalls reports whether the filter has a call.* name, and so selects calls rather than PDUs.
func (f *Filter) AboutCalls() bool { return hasCallName(f.root) }

func hasCallName(e expression) bool {
	switch e := e.(type) {
	case anyOf:
		return slices.ContainsFunc(e, hasCallName)
	case allOf:
		return slices.ContainsFunc(e, hasCallName)
	case not:
		return hasCallName(e.expression)
	}
	_, is := e.(*callComparison)
	return is
}
