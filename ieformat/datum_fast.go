package ieformat

import (
	"encoding/json"
	"slices"
	"strings"
)

// A fastParser reads a valid record many times faster than encoding/json's tokenizer. It reports no errors: at any fault or
// limit it gives up, and jsonParser then reads the text again to say what is wrong.
type fastParser struct {
	text string
	at   int
	skip []string
	// Datums and member lists are sliced from these larger arrays, which avoids most allocations.
	freeData  []Datum
	freeLists []*Datum
}

func parseFast(text []byte, skip []string) (root *Datum, ok bool) {
	// A text of this length cannot have more than maxJSONValues values, so they need not be counted.
	if len(text) > maxJSONValues {
		return nil, false
	}
	p := fastParser{text: string(text), skip: skip}
	root = p.newDatum()
	return root, p.accept('{') && p.members(root, '}', 1)
}

func (p *fastParser) newDatum() *Datum {
	if len(p.freeData) == 0 {
		p.freeData = make([]Datum, 16)
	}
	d := &p.freeData[0]
	p.freeData = p.freeData[1:]
	return d
}

func (p *fastParser) newList(members []*Datum) []*Datum {
	if len(members) > len(p.freeLists) {
		p.freeLists = make([]*Datum, max(len(members), 48))
	}
	list := p.freeLists[:len(members):len(members)]
	p.freeLists = p.freeLists[copy(list, members):]
	return list
}

// peek skips white space, and returns the next byte, or 0 at the end.
func (p *fastParser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c > ' ' || c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
	}
	return 0
}

func (p *fastParser) accept(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.at++
	return true
}

// members reads an object or array after its opening bracket. If d is nil it only checks the syntax.
func (p *fastParser) members(d *Datum, closing byte, depth int) bool {
	if depth > maxJSONDepth {
		return false
	}
	members := make([]*Datum, 0, 32)
	for first := true; !p.accept(closing); first = false {
		if !first && !p.accept(',') {
			return false
		}
		key, ok := "", true
		if closing == '}' {
			key, ok = p.quoted()
			twice := slices.ContainsFunc(members, func(m *Datum) bool { return m.Key == key })
			if !ok || !p.accept(':') || twice || len(members) >= maxJSONKeys {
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

func (p *fastParser) value(d *Datum, depth int) (ok bool) {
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
		shape, text = BoolShape, p.literal()
		ok = text == "true" || text == "false" || text == "null"
	default:
		shape, text = NumberShape, p.literal()
		ok = isWholeNumber(text) || strings.Trim(text, "0123456789+-.eE") == "" && json.Valid([]byte(text))
	}
	if d != nil {
		d.Shape, d.Text = shape, text
	}
	return ok
}

// literal reads a number, true, false or null.
func (p *fastParser) literal() string {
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
func (p *fastParser) quoted() (string, bool) {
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
