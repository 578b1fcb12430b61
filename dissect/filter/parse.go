package filter

import (
	"fmt"

	"ppcdump/dissect"
)

func parse(text string, catalog *dissect.Catalog, withCalls bool) (*Filter, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the filter is longer than the limit of %d KiB", MaxLength>>10)
	}
	tokens, err := lex(text)
	if err != nil {
		return nil, err
	}
	p := parser{text: text, tokens: tokens, catalog: catalog, withCalls: withCalls}
	root, err := p.parseOr(0)
	if err == nil && p.peek().kind != tokenEnd {
		err = p.expected("&&, || or the end")
	}
	if err != nil {
		return nil, err
	}
	return &Filter{text, root, p.asksForNull, &p.warnings}, nil
}

type parser struct {
	text    string
	tokens  []token
	catalog *dissect.Catalog
	// withCalls allows the call.* names.
	withCalls   bool
	asksForNull bool
	warnings    []string
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != tokenEnd {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(s string) bool {
	if t := p.peek(); t.kind != tokenSymbol || t.text != s {
		return false
	}
	p.next()
	return true
}

func (p *parser) expected(what string) error {
	t := p.peek()
	if t.kind == tokenEnd {
		return errorAt(p.text, t.at, "the filter ends where %s should follow", what)
	}
	return errorAt(p.text, t.at, "expected %s, not %.40q", what, t.text)
}

func (p *parser) parseOr(depth int) (expression, error) {
	terms, err := p.parseList("||", func() (expression, error) {
		factors, err := p.parseList("&&", func() (expression, error) { return p.parseUnary(depth) })
		return allOf(factors), err
	})
	return anyOf(terms), err
}

// parseList parses one or more operands with a separator between them.
func (p *parser) parseList(separator string, operand func() (expression, error)) ([]expression, error) {
	var all []expression
	for more := true; more; more = p.accept(separator) {
		e, err := operand()
		if err != nil {
			return nil, err
		}
		all = append(all, e)
	}
	return all, nil
}

// atBracketedMask reports whether "(NAME & NUMBER)" comes next. It is parsed as if it had no brackets.
func (p *parser) atBracketedMask() bool {
	is := func(i int, text string) bool { return p.tokens[i].kind == tokenSymbol && p.tokens[i].text == text }
	return len(p.tokens) > 5 && is(0, "(") && is(2, "&") && is(4, ")")
}

func (p *parser) parseUnary(depth int) (expression, error) {
	switch {
	case depth > MaxDepth:
		return nil, errorAt(p.text, p.peek().at, "the filter is nested more than %d deep", MaxDepth)
	case p.accept("!"):
		e, err := p.parseUnary(depth + 1)
		return not{e}, err
	case p.atBracketedMask():
		p.tokens = p.tokens[1:]
		copy(p.tokens[1:], p.tokens[:3]) // shift "NAME & NUMBER" over the closing bracket
		p.tokens = p.tokens[1:]
	case p.accept("("):
		e, err := p.parseOr(depth + 1)
		if err == nil && !p.accept(")") {
			err = p.expected("a closing bracket")
		}
		return e, err
	}
	return p.parseComparison()
}
