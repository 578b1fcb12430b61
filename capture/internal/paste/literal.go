package paste

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"sync"
)

// A literal is an array or a string of bytes as written in C, Go, Python, Rust or Java, alone or in a declaration.
type literal struct {
	notation  Notation
	isLogLine func([]byte) bool
	declared  bool // the literal follows the = of a declaration
	// brackets counts the open brackets of any shape.
	brackets  int
	inComment bool
	continues bool // the line ends in + or a backslash
	begun     bool
	ended     bool

	array  array
	quoted quoted
	count  []byte // the number of bits, if given after a slash
}

// literalStart matches a declaration, a type or conversion, and the start of the value. The first two may be absent.
var literalStart = sync.OnceValue(func() *regexp.Regexp {
	const (
		declaration = `([\w\s*&:;\[\]<>.]*=|\w+: )?\s*`
		conversion  = `((?:new \w+ ?\[\] ?|\[[\d.]*\]\w+\(?|vec!|&|[\w.]*\()*)\s*`
		value       = `([{\[]\s*(?:-?[[:xdigit:]]|/[/*]|#|$)|[bB]?["']|\\x|$)`
	)
	return regexp.MustCompile(`^\s*` + declaration + conversion + value)
})

// lengthLine is what xxd -i puts after an array.
var lengthLine = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*unsigned int \w+_(len|LEN) = \d+;\s*$`) })

func openLiteral(line []byte, o Options) multilineForm {
	parts := literalStart().FindSubmatch(line)
	if parts == nil || o.Notation == Base64Notation {
		return nil
	}
	declaration, conversion, value := parts[1], parts[2], parts[3]
	if len(value) == 0 && !bytes.ContainsAny(declaration, "[]") && !bytes.HasSuffix(conversion, []byte("(")) {
		return nil
	}
	l := &literal{notation: o.Notation, isLogLine: o.IsLogLine, declared: bytes.HasSuffix(declaration, []byte("="))}
	if bytes.Contains(bytes.ToLower(conversion), []byte("hex")) {
		l.notation = HexNotation
	}
	l.array.inSource = l.declared || bytes.HasPrefix(value, []byte("{")) || len(conversion) > 0 && string(conversion) != "Some("
	return l
}

func (l *literal) isComplete() bool { return l.ended && !l.declared }

func (l *literal) addLine(line []byte) (bool, error) {
	at := 0
	switch text := bytes.TrimSpace(line); {
	case !l.begun:
		parts := literalStart().FindSubmatchIndex(line)
		at, l.begun = parts[6], true
		l.brackets = bytes.Count(line[parts[4]:parts[5]], []byte("("))
	case l.ended:
		l.declared = false
		return len(text) == 0 || lengthLine().Match(line), nil
	case l.brackets > 0 || l.continues || l.inComment:
		if l.isLogLine(line) {
			return false, nil
		}
	case len(text) == 0 || text[0] != '"' && (text[0] != '{' || l.array.opened):
		return false, nil
	}
	err := l.scan(line, at)
	if err != nil && bytes.ContainsAny(line[at:], "]})") {
		l.brackets = 0
	}
	// In C, the parts of a string need no operator between them, and a semicolon ends it.
	if l.brackets == 0 && !l.continues && !l.inComment && (!l.declared || l.array.opened || err != nil) {
		l.ended = true
	}
	return true, err
}

func (l *literal) scan(line []byte, at int) (err error) {
	l.continues = false
	for at < len(line) && err == nil {
		rest := line[at:]
		switch c := rest[0]; {
		case l.inComment:
			_, after, closed := bytes.Cut(rest, []byte("*/"))
			at, l.inComment = len(line)-len(after), !closed
		case bytes.HasPrefix(rest, []byte("/*")):
			at, l.inComment = at+2, true
		case c == '#' || bytes.HasPrefix(rest, []byte("//")):
			return nil
		case c == '/' && l.brackets == 0:
			count, _, _ := bytes.Cut(rest[1:], []byte("#"))
			l.count = append([]byte{}, count...)
			return nil
		default:
			at, err = l.token(line, at)
		}
	}
	return err
}

// token reads what starts at an offset, and returns the offset after it.
func (l *literal) token(line []byte, at int) (int, error) {
	rest := line[at:]
	inArray := l.array.opened && !l.array.closed
	isString := !l.array.opened && !l.quoted.ended
	switch c := rest[0]; {
	case c == ' ' || c == '\t':
	case c == ',':
		l.quoted.ended = true
	case c == ';':
		l.ended, l.quoted.ended = l.brackets == 0, true
	case (c == '{' || c == '[') && !l.array.opened && !l.quoted.opened:
		l.array.opened = true
		l.brackets++
	case (c == '}' || c == ']') && inArray:
		l.array.closed = true
		l.brackets--
	case c == ')' && !inArray && l.brackets > 0:
		l.brackets--
	case (c == '+' || c == '\\') && len(bytes.TrimSpace(rest)) == 1:
		l.continues = true
	case inArray:
		return l.array.add(line, at)
	case c == '+' && isString:
	case isString && (c == '"' || c == '\'' || c == '\\' || c|0x20 == 'b' && len(rest) > 1 && (rest[1] == '"' || rest[1] == '\'')):
		return l.quoted.add(line, at)
	default:
		return at, badCharacter(line, at, "part of one array or string of bytes")
	}
	return at + 1, nil
}

func (l *literal) finish(p *Parser, pdu *PDU) error {
	if l.brackets > 0 || l.inComment {
		return errors.New("a bracket or comment is not closed")
	}
	if l.quoted.isDigits() {
		p.splitKeepingDirection(l.quoted.data)
		if l.count != nil {
			p.count, p.hasCount = l.count, true
		}
		if err := p.form(l.notation).read(p, pdu); err != nil {
			return fmt.Errorf("inside the quotes, %w", err)
		}
		return nil
	}
	p.count, p.hasCount = l.count, l.count != nil
	if l.array.opened {
		return l.array.fill(p, pdu, l.notation)
	}
	return p.fillBytes(pdu, l.quoted.data)
}
