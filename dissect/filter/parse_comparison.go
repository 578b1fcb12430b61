package filter

import (
	"fmt"
	"slices"
	"strings"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

func (p *parser) parseComparison() (expression, error) {
	if p.peek().kind != tokenWord {
		return nil, p.expected("a field's name")
	}
	field := p.next()
	name, err := p.catalog.Name(field.text)
	switch {
	case err != nil && strings.HasPrefix(strings.ToLower(field.text), callPrefix):
		return p.parseCallComparison(field)
	case err != nil:
		return nil, errorAt(p.text, field.at, "%w", err)
	}
	return p.parseOperator(name)
}

// parseOperator parses the mask, operator and value that may follow a name.
func (p *parser) parseOperator(name *dissect.Name) (*comparison, error) {
	c := &comparison{name: p.resolveTimeName(name), neverIdle: name.Name == "mac.ssi" || name.Name == "ssi"}
	c.localTime = name.Name == dissect.FrameTime && c.name.Type == dissect.TimeOfDayType
	p.asksForNull = p.asksForNull || slices.Contains(nullNames, name.Name)
	if err := p.parseMask(c); err != nil {
		return nil, err
	}
	op := p.peek()
	switch {
	case op.kind != tokenSymbol || !slices.Contains([]string{"==", "!=", "<", "<=", ">", ">=", "contains", "matches", "in", "!"}, op.text):
		if c.masked {
			c.tests = []valueTest{func(_ *dissect.Record, v *dissect.Value) bool { return v.Number != 0 }}
		}
		return c, nil
	case name.Type == dissect.PresenceType && (op.text == "contains" || op.text == "matches"):
		return nil, errorAt(p.text, op.at, "%s has no value to search; use hex for the record's bytes, or sds.text for a message", name.Name)
	case name.Type == dissect.PresenceType:
		return nil, errorAt(p.text, op.at, "%s has no value to compare; test for it by its name alone", name.Name)
	case p.accept("!"):
		c.negated = true
		if !p.accept("in") {
			return nil, p.expected(`"in"`)
		}
		return c, p.parseSet(c)
	case p.accept("in"):
		return c, p.parseSet(c)
	}
	p.next()
	if c.negated = op.text == "!="; c.negated {
		op.text = "=="
	}
	literal := p.peek()
	t, err := p.parseValue(c, op.text)
	c.tests = []valueTest{t}
	c.neverIdle = c.neverIdle || name.Name == pduName && op.text == "==" && !c.negated && p.inSDU(literal.text)
	return c, err
}

// nullNames are the fields that tell null PDUs apart. A filter that uses one is shown null PDUs.
var nullNames = []string{"mac.address_type", "mac.length", "mac.block_fill"}

// resolveTimeName returns the time-of-day variant of a time's name if the next literal is a time of day, and otherwise the name itself.
func (p *parser) resolveTimeName(name *dissect.Name) *dissect.Name {
	literal := p.tokens[max(slices.IndexFunc(p.tokens, func(t token) bool { return t.kind != tokenSymbol }), 0)]
	if name.Type == dissect.TimeType && startsAsTimeOfDay.MatchString(literal.text) {
		return p.asTimeOfDay(name)
	}
	return name
}

func (p *parser) asTimeOfDay(name *dissect.Name) *dissect.Name {
	if strings.HasPrefix(name.Name, callPrefix) {
		ofCall := *name
		ofCall.Type = dissect.TimeOfDayType
		return &ofCall
	}
	ofRecord, _ := p.catalog.Name(dissect.TimeOfDay)
	return ofRecord
}

// parseMask parses "& NUMBER", if that follows.
func (p *parser) parseMask(c *comparison) error {
	and := p.peek()
	if !p.accept("&") {
		return nil
	}
	literal := p.next()
	bits, err := ie.ParseNumber(literal.text)
	if c.name.Type != dissect.NumberType || literal.kind != tokenWord || err != nil {
		return errorAt(p.text, and.at, `& takes some bits of a number, as in cmce.call_priority & 0x8; did you mean "&&"?`)
	}
	if err := rejectOctal(literal.text); err != nil {
		return errorAt(p.text, literal.at, "%w", err)
	}
	c.masked = true
	c.mask, err = usableMask(c.name, int64(bits))
	if err != nil {
		return errorAt(p.text, literal.at, "%w", err)
	}
	return nil
}

// inSDU reports whether every PDU of that name is carried in an SDU.
func (p *parser) inSDU(name string) bool {
	pdus := p.catalog.FindPDUs(name)
	return len(pdus) > 0 && !slices.ContainsFunc(pdus, func(pdu *ie.PDU) bool { return pdu.Layer == "mac" })
}

// parseSet parses {1, 2, 10..20}. The commas are optional, as in older versions of Wireshark.
func (p *parser) parseSet(c *comparison) error {
	if !p.accept("{") {
		return p.expected(`"{"`)
	}
	for c.tests == nil || !p.accept("}") {
		op := "=="
		if len(p.tokens) > 1 && p.tokens[1].kind == tokenSymbol && p.tokens[1].text == ".." {
			op = ">="
		}
		from := p.peek()
		t, err := p.parseValue(c, op)
		if err == nil && p.accept("..") {
			t, err = p.parseRangeEnd(c, from, t)
		}
		if err != nil {
			return err
		}
		c.tests = append(c.tests, t)
		p.accept(",")
	}
	return nil
}

func (p *parser) parseRangeEnd(c *comparison, from token, above valueTest) (valueTest, error) {
	to := p.peek()
	below, err := p.parseValue(c, "<=")
	if err != nil {
		return nil, err
	}
	lo, _ := parseNumeric(c.name, from.text)
	if hi, _ := parseNumeric(c.name, to.text); lo > hi {
		return nil, errorAt(p.text, from.at, "the range %s..%s runs backwards", from.text, to.text)
	}
	return func(r *dissect.Record, v *dissect.Value) bool { return above(r, v) && below(r, v) }, nil
}

// The filter names for a record's bytes and for the names of its PDUs.
const (
	hexName = "hex"
	pduName = "pdu"
)

// parseValue parses a literal, and returns the test that compares a value with it.
func (p *parser) parseValue(c *comparison, op string) (valueTest, error) {
	if kind := p.peek().kind; kind != tokenWord && kind != tokenString {
		return nil, p.expected("a value")
	}
	name, literal := c.name, p.next()
	isText := name.Type == dissect.TextType || name.Type == dissect.BitsType
	searches := op == "contains" || op == "matches"
	data, isBytes := parseBytes(literal.text)
	var t valueTest
	var err error
	switch _, notNumber := ie.ParseNumber(literal.text); {
	case isText && op != "==" && !searches:
		err = fmt.Errorf("%s is not a number; use ==, !=, in, contains or matches", name.Name)
	case c.masked && (searches || notNumber != nil):
		err = fmt.Errorf("the bits that & takes can only be compared with a number")
	case name.Name == "frame" && searches:
		t, err = frameTest(op, literal)
	case isBytes && op != "matches" && (name.Type == dissect.BitsType || name.Name == hexName):
		t = bytesTest(op, data)
	case name.Type == dissect.BitsType:
		t, err = bitsTest(name, op, literal.text)
	case isText:
		t, err = p.textTest(name, op, literal)
	case searches && name.Type != dissect.NumberType:
		err = fmt.Errorf("%s is a time; use ==, !=, <, > or in", name.Name)
	default:
		t, err = numberTest(name, op, literal.text)
	}
	if err == nil && c.masked {
		err = lintMasked(c, op, literal.text)
	}
	if err != nil {
		return nil, errorAt(p.text, literal.at, "%w", err)
	}
	return t, nil
}
