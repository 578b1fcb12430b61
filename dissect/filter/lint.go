package filter

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// This file finds comparisons that can never match as intended, and so would let a CI check pass for ever. Those that earlier
// releases accepted draw a warning, so that stored scripts still run. Those with "matches" or "&" are errors.

const hexDigits = "0123456789ABCDEFabcdef"

func (p *parser) warn(at token, format string, args ...any) {
	p.warnings = append(p.warnings, errorAt(p.text, at.at, format, args...).Error())
}

// lintText warns of or rejects a comparison of a text with a literal that cannot match as intended.
func (p *parser) lintText(name *dissect.Name, op string, literal token, matches func(string) bool) error {
	found := slices.DeleteFunc(slices.Clone(name.Choices), func(s string) bool { return !matches(s) })
	const hexAdvice = "hex has digits alone, so write 4891, or use hex contains 48:91; search a message with sds.text"
	switch {
	case name.Name == hexName && op == "contains" && strings.Trim(literal.text, hexDigits) != "":
		p.warn(literal, "hex never contains %.40q: %s", literal.text, hexAdvice)
	case name.Name == hexName && op == "matches" && !canMatch(literal.text, hexDigits):
		return fmt.Errorf("hex never matches %.40q: %s", literal.text, hexAdvice)
	case name.Choices == nil:
	case len(found) == 0 && op == "contains":
		p.warn(literal, "%s never contains %.60q%s", name.Name, literal.text, choiceAdvice(name, literal.text))
	case len(found) == 0 && op == "matches":
		return fmt.Errorf("%s never matches %.60q%s", name.Name, literal.text, choiceAdvice(name, strings.Trim(literal.text, "^$")))
	case len(found) == 0:
		return fmt.Errorf("%s is never %.60q%s", name.Name, literal.text, choiceAdvice(name, literal.text))
	case name.Name == pduName && !slices.ContainsFunc(found, func(s string) bool { return p.carrierFilter(s) == "" }):
		p.warn(literal, "pdu is %q only where that PDU carries no other; to find every one, use %s", found[0], p.carrierFilter(found[0]))
	}
	return nil
}

func choiceAdvice(name *dissect.Name, literal string) string {
	const few = 5
	if len(name.Choices) <= few {
		return "; it is one of " + strings.Join(name.Choices, ", ")
	}
	return ie.Suggest(literal, name.Choices)
}

// carrierFilter returns a filter that finds every PDU with this title, if that PDU carries others and its record is named
// after those. For any other PDU it returns "".
func (p *parser) carrierFilter(title string) string {
	for _, pdu := range p.catalog.FindPDUs(title) {
		switch {
		case pdu.Layer == capture.LayerMLE && title == "CMCE":
			return capture.LayerCMCE
		case pdu.Layer == capture.LayerLLC && strings.HasPrefix(title, "BL-"),
			pdu.Layer == capture.LayerMAC && strings.HasPrefix(title, "MAC-") && title != "MAC-U-SIGNAL":
			return fmt.Sprintf("%s.pdu == %q", pdu.Layer, title)
		}
	}
	return ""
}

// canMatch reports whether a pattern could match some text made only of the characters in alphabet.
func canMatch(pattern, alphabet string) bool {
	re, err := syntax.Parse(pattern, syntax.Perl)
	return err != nil || regexpCanMatch(re, alphabet)
}

func regexpCanMatch(re *syntax.Regexp, alphabet string) bool {
	switch re.Op {
	case syntax.OpLiteral:
		return strings.Trim(string(re.Rune), alphabet) == ""
	case syntax.OpCharClass:
		for bounds := range slices.Chunk(re.Rune, 2) {
			if strings.ContainsFunc(alphabet, func(c rune) bool { return bounds[0] <= c && c <= bounds[1] }) {
				return true
			}
		}
		return false
	case syntax.OpAlternate:
		return slices.ContainsFunc(re.Sub, func(sub *syntax.Regexp) bool { return regexpCanMatch(sub, alphabet) })
	case syntax.OpRepeat:
		return re.Min == 0 || regexpCanMatch(re.Sub[0], alphabet)
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		return !slices.ContainsFunc(re.Sub, func(sub *syntax.Regexp) bool { return !regexpCanMatch(sub, alphabet) })
	}
	return true
}

// usableMask returns the bits of a mask that the name's values can have.
func usableMask(name *dissect.Name, mask int64) (int64, error) {
	switch {
	case name.Name == "ssi":
		return 0, fmt.Errorf("ssi may be a range, which has no bits to take; use & on one field, such as mac.ssi")
	case mask == 0:
		return 0, fmt.Errorf("& 0 takes no bits")
	case len(name.Fields) == 0:
		return mask, nil
	}
	usable := mask & (1<<name.Widest() - 1)
	if usable == 0 {
		return 0, fmt.Errorf("& %#x takes no bits of %s, which has %d", mask, name.Name, name.Widest())
	}
	return usable, nil
}

// lintMasked rejects a comparison that no value can pass once it is masked.
func lintMasked(c *comparison, op, literal string) error {
	want, _ := parseNumeric(c.name, literal)
	if op == "==" && want&^c.mask != 0 || op == ">" && want >= c.mask || op == ">=" && want > c.mask || op == "<" && want == 0 {
		return fmt.Errorf("%s & %#x is never %s%s: the bits that & takes keep their places", c.name.Name, c.mask, strings.TrimPrefix(op+" ", "== "), literal)
	}
	return nil
}
