package filter

import (
	"fmt"
	"slices"
	"strings"
	"time"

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
	// mask, if masked, has the bits of each value that count.
	mask   int64
	masked bool
	// local tells that a time of day is meant in the local zone.
	local  bool
	values []dissect.Value
}

func (c *comparison) needsSDU() bool { return c.name.NeedsSDU || c.busy }

func (c *comparison) match(r *dissect.Record) bool {
	c.values = c.name.Tested(c.values[:0], r)
	if c.local && r.HasTime {
		c.values[0].Number = sinceMidnight(time.Unix(0, r.Time))
	}
	return c.holds(r)
}

func (c *comparison) holds(r *dissect.Record) bool {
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
	c := &comparison{name: p.meant(name), busy: name.Name == "mac.ssi" || name.Name == "ssi"}
	c.local = name.Name == dissect.FrameTime && c.name.Type == dissect.TimeOfDayType
	p.asksForNull = p.asksForNull || slices.Contains(nullNames, name.Name)
	if err := p.mask(c); err != nil {
		return nil, err
	}
	op := p.peek()
	switch {
	case op.kind != symbol || !slices.Contains([]string{"==", "!=", "<", "<=", ">", ">=", "contains", "matches", "in", "!"}, op.text):
		if c.masked {
			c.tests = []test{func(_ *dissect.Record, v *dissect.Value) bool { return v.Number != 0 }}
		}
		return c, nil
	case name.Type == dissect.PresenceType && (op.text == "contains" || op.text == "matches"):
		return nil, errorAt(p.text, op.at, "%s has no value to search; use hex for the record's bytes, or sds.text for a message", name.Name)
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
	t, err := p.test(c, op.text)
	c.tests = []test{t}
	c.busy = c.busy || name.Name == pduName && op.text == "==" && !c.negated && p.carried(literal.text)
	return c, err
}

// nullNames are those by which a filter may be after null PDUs.
var nullNames = []string{"mac.address_type", "mac.length", "mac.block_fill"}

// meant returns the name that a comparison is really about, going by what follows: a time or a time of day.
func (p *parser) meant(name *dissect.Name) *dissect.Name {
	literal := p.tokens[max(slices.IndexFunc(p.tokens, func(t token) bool { return t.kind != symbol }), 0)]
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

// mask reads "& NUMBER", if it follows.
func (p *parser) mask(c *comparison) error {
	and := p.peek()
	if !p.accept("&") {
		return nil
	}
	literal := p.next()
	bits, err := ie.ParseNumber(literal.text)
	if c.name.Type != dissect.NumberType || literal.kind != word || err != nil {
		return errorAt(p.text, and.at, `& takes some bits of a number, as in cmce.call_priority & 0x8; did you mean "&&"?`)
	}
	if err := clearNumber(literal.text); err != nil {
		return errorAt(p.text, literal.at, "%w", err)
	}
	c.masked = true
	c.mask, err = usableMask(c.name, int64(bits))
	if err != nil {
		return errorAt(p.text, literal.at, "%w", err)
	}
	return nil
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
		t, err := p.test(c, op)
		if err == nil && p.accept("..") {
			t, err = p.upTo(c, from, t)
		}
		if err != nil {
			return err
		}
		c.tests = append(c.tests, t)
		p.accept(",")
	}
	return nil
}

func (p *parser) upTo(c *comparison, from token, above test) (test, error) {
	to := p.peek()
	below, err := p.test(c, "<=")
	if err != nil {
		return nil, err
	}
	lo, _ := number(c.name, from.text)
	if hi, _ := number(c.name, to.text); lo > hi {
		return nil, errorAt(p.text, from.at, "the range %s..%s runs backwards", from.text, to.text)
	}
	return func(r *dissect.Record, v *dissect.Value) bool { return above(r, v) && below(r, v) }, nil
}

// The names of the record's bytes, and of its PDUs.
const (
	hexName = "hex"
	pduName = "pdu"
)

// test reads a literal, and returns its comparison with the name.
func (p *parser) test(c *comparison, op string) (test, error) {
	if kind := p.peek().kind; kind != word && kind != quoted {
		return nil, p.expected("a value")
	}
	name, literal := c.name, p.next()
	isText := name.Type == dissect.TextType || name.Type == dissect.BitsType
	searches := op == "contains" || op == "matches"
	data, isBytes := bytesOf(literal.text)
	var t test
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
		err = doubtMasked(c, op, literal.text)
	}
	if err != nil {
		return nil, errorAt(p.text, literal.at, "%w", err)
	}
	return t, nil
}

func numberTest(name *dissect.Name, op, literal string) (test, error) {
	const ssiBits = 24
	want, err := number(name, literal)
	switch {
	case op == "contains" || op == "matches" || err != nil && op == "==" && name.Type == dissect.NumberType:
		return meaningTest(name, op, literal)
	case err != nil:
		return nil, err
	case name.Type == dissect.NumberType && clearNumber(literal) != nil:
		return nil, clearNumber(literal)
	case op == "==" && len(name.Fields) > 0 && want>>name.Widest() != 0:
		return nil, fmt.Errorf("%s is never %d: it has %d bits", name.Name, want, name.Widest())
	case op == "==" && name.Name == "ssi" && want>>ssiBits != 0:
		return nil, fmt.Errorf("ssi is never %d: it has %d bits", want, ssiBits)
	}
	below, at, above := op[0] == '<', strings.HasSuffix(op, "="), op[0] == '>'
	return func(_ *dissect.Record, v *dissect.Value) bool {
		lo, hi := v.Number, v.Number
		if v.UpTo != 0 {
			hi = v.UpTo
		}
		return below && lo < want || at && lo <= want && want <= hi || above && hi > want
	}, nil
}

// meaningTest compares a number by the name of its value.
func meaningTest(name *dissect.Name, op, literal string) (test, error) {
	const mostInSpan = 64
	matches, err := textMatcher(op, literal)
	if err != nil {
		return nil, err
	}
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

func (p *parser) textTest(name *dissect.Name, op string, literal token) (test, error) {
	matches, err := textMatcher(op, literal.text)
	if err != nil {
		return nil, err
	}
	switch {
	case op == "==" && len(name.Fields) > 0 && name.Fields[0].IsText():
		matches = func(s string) bool { return s == literal.text } // free text is no name
	case name.Name == pduName && strings.Contains(strings.ToLower(literal.text), "null"):
		p.asksForNull = true
	case name.Name == pduName && op != "==":
		// "null PDU" is a second name, which a search finds only if it is after it.
		search := matches
		matches = func(s string) bool { return s != "null PDU" && search(s) }
	}
	return func(_ *dissect.Record, v *dissect.Value) bool { return matches(v.Text) }, p.doubtText(name, op, literal, matches)
}

func bitsTest(name *dissect.Name, op, literal string) (test, error) {
	literal = strings.TrimPrefix(literal, "0b")
	if op != "matches" && strings.Trim(literal, "01") != "" {
		return nil, fmt.Errorf("%s is a string of bits, and %.40q is neither bits nor bytes such as 48:91", name.Name, literal)
	}
	matches, err := textMatcher(op, literal)
	if err != nil {
		return nil, err
	}
	if op == "matches" && !canMatch(literal, "01") {
		return nil, fmt.Errorf("%s is a string of bits, and never matches %.40q; for bytes use contains 48:91", name.Name, literal)
	}
	var bits []byte
	return func(r *dissect.Record, v *dissect.Value) bool {
		bits = r.Tree.Bits.AppendBinary(bits[:0], int(v.Node.Offset), v.Node.End())
		return matches(string(bits))
	}, nil
}
