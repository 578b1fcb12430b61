package filter

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

func numberTest(name *dissect.Name, op, literal string) (valueTest, error) {
	const ssiBits = 24
	want, err := parseNumeric(name, literal)
	switch {
	case op == "contains" || op == "matches" || err != nil && op == "==" && name.Type == dissect.NumberType:
		return meaningTest(name, op, literal)
	case err != nil:
		return nil, err
	case name.Type == dissect.NumberType && rejectOctal(literal) != nil:
		return nil, rejectOctal(literal)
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
func meaningTest(name *dissect.Name, op, literal string) (valueTest, error) {
	const maxNamesPerSpan = 64
	matches, err := textMatcher(op, literal)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, f := range name.Fields {
		for _, m := range f.Meanings {
			for i := range min(m.Hi-m.Lo, maxNamesPerSpan) + 1 {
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

func (p *parser) textTest(name *dissect.Name, op string, literal token) (valueTest, error) {
	matches, err := textMatcher(op, literal.text)
	if err != nil {
		return nil, err
	}
	switch {
	case op == "==" && len(name.Fields) > 0 && name.Fields[0].IsText():
		matches = func(s string) bool { return s == literal.text } // free text must match exactly, unlike a name
	case name.Name == pduName && strings.Contains(strings.ToLower(literal.text), "null"):
		p.asksForNull = true
	case name.Name == pduName && op != "==":
		// "null PDU" is an extra name of some PDUs. A search finds it only if the pattern contains "null".
		search := matches
		matches = func(s string) bool { return s != "null PDU" && search(s) }
	}
	return func(_ *dissect.Record, v *dissect.Value) bool { return matches(v.Text) }, p.lintText(name, op, literal, matches)
}

func bitsTest(name *dissect.Name, op, literal string) (valueTest, error) {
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

// bytesTest compares whole bytes, counted from the start of a raw field or else of the record.
func bytesTest(op string, want []byte) valueTest {
	var fieldBits ie.Bits
	return func(r *dissect.Record, v *dissect.Value) bool {
		data := r.Tree.Bits.Bytes()
		if v.Node != nil {
			fieldBits.Reset()
			fieldBits.PutBits(r.Tree.Bits, int(v.Node.Offset), v.Node.End())
			data = fieldBits.Bytes()
		}
		if op == "contains" {
			return bytes.Contains(data, want)
		}
		return bytes.Equal(data, want)
	}
}

// frameTest is Wireshark's "frame contains". It rejects a text, because TETRA texts are not aligned to bytes.
func frameTest(op string, literal token) (valueTest, error) {
	data, isBytes := parseBytes(literal.text)
	if !isBytes && len(literal.text) == 2 {
		data, _ = hex.DecodeString(literal.text)
	}
	if op != "contains" || literal.kind != tokenWord || len(data) == 0 {
		return nil, errors.New("frame can only contain bytes, such as 48:91; search a message with sds.text")
	}
	return bytesTest(op, data), nil
}

// textMatcher compares without regard to case, as Wireshark's "matches" does.
func textMatcher(op, literal string) (func(string) bool, error) {
	switch op {
	case "matches":
		if _, err := regexp.Compile(literal); err != nil {
			return nil, fmt.Errorf("%.200v", err)
		}
		pattern, err := regexp.Compile("(?i)" + literal)
		if err != nil {
			return nil, err
		}
		return pattern.MatchString, nil
	case "contains":
		literal = strings.ToLower(literal)
		return func(s string) bool { return strings.Contains(strings.ToLower(s), literal) }, nil
	}
	return func(s string) bool { return ie.SameName(s, literal) }, nil
}
