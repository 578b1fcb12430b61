package filter

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// A test is a condition on one occurrence of a name.
type test func(*dissect.Record, *dissect.Value) bool

// A comparison holds if the name occurs and any occurrence passes; negated, if none does.
type comparison struct {
	name    *dissect.Name
	tests   []test
	negated bool
	busy    bool // only PDUs that idle blocks never have can pass
	values  []dissect.Value
}

func (c *comparison) needsSDU() bool { return c.name.NeedsSDU || c.busy }

func (c *comparison) match(r *dissect.Record) bool {
	c.values = c.name.Values(c.values[:0], r)
	return c.holds(r)
}

func (c *comparison) holds(r *dissect.Record) bool {
	if c.tests == nil || len(c.values) == 0 {
		return len(c.values) > 0
	}
	for i := range c.values {
		for _, passes := range c.tests {
			if passes(r, &c.values[i]) {
				return !c.negated
			}
		}
	}
	return c.negated
}

func (p *parser) comparison() (expression, error) {
	if p.peek().kind != word {
		return nil, p.expected("a field's name")
	}
	field := p.next()
	name, err := p.catalog.Name(field.text)
	switch {
	case err != nil && strings.HasPrefix(strings.ToLower(field.text), callPrefix):
		return p.callComparison(field)
	case err != nil:
		return nil, errorAt(p.text, field.at, "%w", err)
	}
	return p.compare(name)
}

// compare reads what follows a name.
func (p *parser) compare(name *dissect.Name) (*comparison, error) {
	c := &comparison{name: name, busy: name.Name == "mac.ssi"}
	op := p.peek()
	switch {
	case op.kind != symbol || !slices.Contains([]string{"==", "!=", "<", "<=", ">", ">=", "contains", "in", "!"}, op.text):
		return c, nil
	case name.Type == dissect.PresenceType:
		return nil, errorAt(p.text, op.at, "%s has no value to compare; test for it by its name alone", name.Name)
	case p.accept("!"):
		if c.negated = true; !p.accept("in") {
			return nil, p.expected(`"in"`)
		}
		return c, p.set(c)
	case p.accept("in"):
		return c, p.set(c)
	}
	p.next()
	if c.negated = op.text == "!="; c.negated {
		op.text = "=="
	}
	literal := p.peek()
	t, err := p.test(name, op.text)
	c.tests = []test{t}
	c.busy = c.busy || name.Name == "pdu" && op.text == "==" && !c.negated && p.carried(literal.text)
	return c, err
}

// carried tells whether every PDU of that name travels in an SDU.
func (p *parser) carried(name string) bool {
	pdus := p.catalog.FindPDUs(name)
	return len(pdus) > 0 && !slices.ContainsFunc(pdus, func(pdu *ie.PDU) bool { return pdu.Layer == "mac" })
}

// set reads {1, 2, 10..20}. The commas are optional, as in older Wiresharks.
func (p *parser) set(c *comparison) error {
	if !p.accept("{") {
		return p.expected(`"{"`)
	}
	for c.tests == nil || !p.accept("}") {
		op := "=="
		if len(p.tokens) > 1 && p.tokens[1].kind == symbol && p.tokens[1].text == ".." {
			op = ">="
		}
		from := p.peek()
		t, err := p.test(c.name, op)
		if err == nil && p.accept("..") {
			t, err = p.upTo(c.name, from, t)
		}
		if err != nil {
			return err
		}
		c.tests = append(c.tests, t)
		p.accept(",")
	}
	return nil
}

func (p *parser) upTo(name *dissect.Name, from token, above test) (test, error) {
	to := p.peek()
	below, err := p.test(name, "<=")
	if err != nil {
		return nil, err
	}
	lo, _ := number(name, from.text)
	if hi, _ := number(name, to.text); lo > hi {
		return nil, errorAt(p.text, from.at, "the range %s..%s runs backwards", from.text, to.text)
	}
	return func(r *dissect.Record, v *dissect.Value) bool { return above(r, v) && below(r, v) }, nil
}

// test reads a literal, and returns its comparison with the name.
func (p *parser) test(name *dissect.Name, op string) (test, error) {
	if kind := p.peek().kind; kind != word && kind != quoted {
		return nil, p.expected("a value")
	}
	literal := p.next()
	build := textTest
	switch name.Type {
	case dissect.NumberType, dissect.TimeType:
		build = numberTest
	case dissect.BitsType:
		build = bitsTest
	}
	if op != "==" && op != "contains" && (name.Type == dissect.TextType || name.Type == dissect.BitsType) {
		return nil, errorAt(p.text, literal.at, "%s is not a number; use ==, !=, in or contains", name.Name)
	}
	t, err := build(name, op, literal.text)
	if err != nil {
		return nil, errorAt(p.text, literal.at, "%w", err)
	}
	return t, nil
}

func number(name *dissect.Name, literal string) (int64, error) {
	if name.Type == dissect.TimeType {
		at, err := dissect.ParseTime(literal)
		if err == nil && (at.Year() < 1970 || at.Year() > 2200) {
			err = fmt.Errorf("%.40q is not a time between 1970 and 2200", literal)
		}
		return at.UnixNano(), err
	}
	v, err := ie.ParseNumber(literal)
	return int64(v), err
}

func numberTest(name *dissect.Name, op, literal string) (test, error) {
	want, err := number(name, literal)
	switch {
	case op == "contains" || err != nil && op == "==" && name.Type == dissect.NumberType:
		return meaningTest(name, op, literal)
	case err != nil:
		return nil, err
	case op == "==" && len(name.Fields) > 0 && want>>name.Widest() != 0:
		return nil, fmt.Errorf("%s is never %d: it has %d bits", name.Name, want, name.Widest())
	}
	// The outcomes for a value that is below, at and above the literal.
	outcomes := [3]bool{op[0] == '<', strings.HasSuffix(op, "="), op[0] == '>'}
	return func(_ *dissect.Record, v *dissect.Value) bool { return outcomes[1+cmp.Compare(v.Number, want)] }, nil
}

func textMatcher(op, literal string) func(string) bool {
	if op == "contains" {
		literal = strings.ToLower(literal)
		return func(s string) bool { return strings.Contains(strings.ToLower(s), literal) }
	}
	return func(s string) bool { return ie.SameName(s, literal) }
}

// meaningTest compares a number by the name of its value.
func meaningTest(name *dissect.Name, op, literal string) (test, error) {
	const mostInSpan = 64
	matches := textMatcher(op, literal)
	var names []string
	for _, f := range name.Fields {
		for _, m := range f.Meanings {
			for i := range min(m.Hi-m.Lo, mostInSpan) + 1 {
				names = append(names, string(f.AppendMeaning(nil, m.Lo+i)))
			}
		}
	}
	if !slices.ContainsFunc(names, matches) {
		return nil, fmt.Errorf("%s is a number, and none of its values is named %.60q%s", name.Name, literal, ie.Suggest(literal, names))
	}
	var meaning []byte
	return func(_ *dissect.Record, v *dissect.Value) bool {
		if v.Node == nil {
			return false
		}
		meaning = v.Node.Field.AppendMeaning(meaning[:0], v.Node.Value)
		return matches(string(meaning))
	}, nil
}

// textTest refuses a text that cannot occur: a mistyped name in a CI gate would otherwise pass for ever.
func textTest(name *dissect.Name, op, literal string) (test, error) {
	matches := textMatcher(op, literal)
	if op == "==" && name.Choices != nil && !slices.ContainsFunc(name.Choices, matches) {
		advice := ie.Suggest(literal, name.Choices)
		const few = 5
		if len(name.Choices) <= few {
			advice = "; it is one of " + strings.Join(name.Choices, ", ")
		} else if name.Name == "pdu" {
			advice += " (an SS PDU inside another goes by ss.pdu)"
		}
		return nil, fmt.Errorf("%s is never %.60q%s", name.Name, literal, advice)
	}
	return func(_ *dissect.Record, v *dissect.Value) bool { return matches(v.Text) }, nil
}

func bitsTest(name *dissect.Name, op, literal string) (test, error) {
	literal = strings.TrimPrefix(literal, "0b")
	if strings.Trim(literal, "01") != "" {
		return nil, fmt.Errorf("%s is a string of bits, and %.40q is not", name.Name, literal)
	}
	matches := textMatcher(op, literal)
	var bits []byte
	return func(r *dissect.Record, v *dissect.Value) bool {
		bits = r.Tree.Bits.AppendBinary(bits[:0], int(v.Node.Offset), v.Node.End())
		return matches(string(bits))
	}, nil
}
