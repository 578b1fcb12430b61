package paste

import (
	"bytes"
	"regexp"
	"sync"
)

// commaRows are the bytes of an array without its brackets, as xxd -i prints its stdin. A row that ends in a
// comma continues on the next line.
type commaRows struct {
	notation Notation
	text     []byte
	ended    bool
}

var byteRow = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^0[xX]\w\w?\s*([,/]|$)`) })

func rowText(line []byte) []byte {
	text, _, _ := bytes.Cut(line, []byte("#"))
	return bytes.TrimSpace(text)
}

func endsInComma(line []byte) bool { return bytes.HasSuffix(rowText(line), []byte(",")) }

func openCommaRows(line []byte, o Options) multilineForm {
	if !o.Notation.allowsHex() || !endsInComma(line) || !byteRow().Match(rowText(line)) {
		return nil
	}
	return &commaRows{notation: o.Notation}
}

func (r *commaRows) isComplete() bool { return r.ended }

func (r *commaRows) addLine(line []byte) (bool, error) {
	row := rowText(line)
	if !byteRow().Match(row) {
		return false, nil
	}
	r.text, r.ended = append(r.text, row...), !endsInComma(row)
	return true, nil
}

func (r *commaRows) finish(p *Parser, pdu *PDU) error {
	p.splitKeepingDirection(r.text)
	return p.form(r.notation).read(p, pdu)
}
