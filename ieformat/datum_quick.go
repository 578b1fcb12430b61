package ieformat

import (
	"encoding/json"
	"slices"
	"strings"
)

// A quickParser reads a sound record many times faster than encoding/json's tokens do. It has no
// errors of its own: at any fault or limit it gives up, and jsonParser says what is wrong.
type quickParser struct {
	text string
	at   int
	skip []string
	// Data and their lists of members are cut from larger pieces, which spares most allocations.
	data  []Datum
	lists []*Datum
}

func parseQuickly(text []byte, skip []string) (root *Datum, ok bool) {
	// A shorter text cannot hold too many values.
	if len(text) > maxJSONValues {
		return nil, false
	}
	p := quickParser{text: string(text), skip: skip}
	root = p.newDatum()
	return root, p.eat('{') && p.members(root, '}', 1)
}

func (p *quickParser) newDatum() *Datum {
	if len(p.data) == 0 {
		p.data = make([]Datum, 16)
	}
	d := &p.data[0]
	p.data = p.data[1:]
	return d
}

func (p *quickParser) newList(members []*Datum) []*Datum {
	if len(members) > len(p.lists) {
		p.lists = make([]*Datum, max(len(members), 48))
	}
	list := p.lists[:len(members):len(members)]
	p.lists = p.lists[copy(list, members):]
	return list
}

// peek passes over spaces, and returns the next byte, or 0 at the end.
func (p *quickParser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c > ' ' || c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
	}
	return 0
}

func (p *quickParser) eat(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.at++
	return true
}

// members reads an object or array from after its bracket. With a nil d it only checks the syntax.
func (p *quickParser) members(d *Datum, closing byte, depth int) bool {
	if depth > maxJSONDepth {
		return false
	}
	members := make([]*Datum, 0, 32)
	for first := true; !p.eat(closing); first = false {
		if !first && !p.eat(',') {
			return false
		}
		key, ok := "", true
		if closing == '}' {
			key, ok = p.quoted()
			twice := slices.ContainsFunc(members, func(m *Datum) bool { return m.Key == key })
			if !ok || !p.eat(':') || twice || len(members) >= maxJSONKeys {
				return false
			}
		}
		var member *Datum
		switch null := p.peek() == 'n'; {
		case d == nil, depth == 1 && slices.Contains(p.skip, key), null && closing == '}':
		case null:
			return false
		default:
			member = p.newDatum()
			member.Key, member.parent = key, d
			members = append(members, member)
		}
		if !p.value(member, depth) {
			return false
		}
	}
	if len(members) > 0 {
		d.Members = p.newList(members)
	}
	return true
}

func (p *quickParser) value(d *Datum, depth int) (ok bool) {
	var shape Shape
	var text string
	switch p.peek() {
	case '{':
		p.at++
		shape, ok = ObjectShape, p.members(d, '}', depth+1)
	case '[':
		p.at++
		shape, ok = ArrayShape, p.members(d, ']', depth+1)
	case '"':
		shape = TextShape
		text, ok = p.quoted()
	case 't', 'f', 'n':
		shape, text = BoolShape, p.word()
		ok = text == "true" || text == "false" || text == "null"
	default:
		shape, text = NumberShape, p.word()
		ok = isWholeNumber(text) || strings.Trim(text, "0123456789+-.eE") == "" && json.Valid([]byte(text))
	}
	if d != nil {
		d.Shape, d.Text = shape, text
	}
	return ok
}

// word reads up to the end of a number or a literal.
func (p *quickParser) word() string {
	rest := p.text[p.at:]
	n := 0
	for n < len(rest) && rest[n] > ' ' && rest[n] != ',' && rest[n] != '}' && rest[n] != ']' {
		n++
	}
	p.at += n
	return rest[:n]
}

func isWholeNumber(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return len(text) == 1 || len(text) > 1 && text[0] != '0'
}

// quoted reads a string. Escapes, and all that is not printable ASCII, are left to encoding/json.
func (p *quickParser) quoted() (string, bool) {
	if p.peek() != '"' {
		return "", false
	}
	rest, plain := p.text[p.at:], true
	for i := 1; i < len(rest); i++ {
		switch c := rest[i]; {
		case c > '\\' && c <= '~':
		case c == '"' && plain:
			p.at += i + 1
			return rest[1:i], true
		case c == '"':
			p.at += i + 1
			var text string
			err := json.Unmarshal([]byte(rest[:i+1]), &text)
			return text, err == nil
		case c == '\\':
			plain = false
			i++
		case c < ' ' || c > '~':
			plain = false
		}
	}
	return "", false
}
