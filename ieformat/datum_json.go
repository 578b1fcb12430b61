package ieformat

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
)

// Limits on one JSON record, far above what any PDU needs.
const (
	maxJSONDepth  = 64
	maxJSONValues = 200_000
	maxJSONKeys   = 1000
)

// ParseJSON reads one JSON object. The top-level members named in skip are dropped unread,
// and null counts as absent.
func ParseJSON(text []byte, skip ...string) (*Datum, error) {
	if root, ok := parseFast(text, skip); ok {
		return root, nil
	}
	return parseTokens(text, skip)
}

func parseTokens(text []byte, skip []string) (*Datum, error) {
	p := jsonParser{dec: json.NewDecoder(bytes.NewReader(text)), skip: skip}
	p.dec.UseNumber()
	root := NewObject()
	token, err := p.dec.Token()
	if err == nil && token != json.Delim('{') {
		return nil, errors.New("a record must be a JSON object")
	}
	if err == nil {
		err = p.members(root, 1)
	}
	var syntax *json.SyntaxError
	switch {
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("bad JSON: %w", err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("bad JSON: the record is not closed")
	}
	return root, err
}

type jsonParser struct {
	dec    *json.Decoder
	skip   []string
	values int
}

func (p *jsonParser) members(d *Datum, depth int) error {
	if depth > maxJSONDepth {
		return fmt.Errorf("JSON is nested more than %d deep", maxJSONDepth)
	}
	for p.dec.More() {
		if p.values++; p.values > maxJSONValues {
			return fmt.Errorf("a record has more than %d values", maxJSONValues)
		}
		key, err := p.key(d)
		switch {
		case err != nil:
		case depth == 1 && slices.Contains(p.skip, key):
			err = p.dec.Decode(new(json.RawMessage))
		default:
			err = p.value(d, key, depth)
		}
		if err != nil {
			return err
		}
	}
	_, err := p.dec.Token()
	return err
}

func (p *jsonParser) key(d *Datum) (string, error) {
	if d.Shape != ObjectShape {
		return "", nil
	}
	token, err := p.dec.Token()
	key, _ := token.(string)
	switch {
	case err != nil:
		return "", err
	case d.Get(key) != nil:
		return "", d.Errorf("key %.60q occurs twice", key)
	case len(d.Members) >= maxJSONKeys:
		return "", d.Errorf("an object has more than %d keys", maxJSONKeys)
	}
	return key, nil
}

func (p *jsonParser) value(d *Datum, key string, depth int) error {
	token, err := p.dec.Token()
	switch v := token.(type) {
	case json.Delim:
		if v == '[' {
			return p.members(d.Add(key, ArrayShape, ""), depth+1)
		}
		return p.members(d.Add(key, ObjectShape, ""), depth+1)
	case json.Number:
		d.Add(key, NumberShape, v.String())
	case string:
		d.Add(key, TextShape, v)
	case bool:
		d.Add(key, BoolShape, strconv.FormatBool(v))
	case nil:
		if err == nil && d.Shape == ArrayShape {
			return d.Errorf("an array may not hold null")
		}
	}
	return err
}

// MarshalJSON writes d with its keys in order.
func (d *Datum) MarshalJSON() ([]byte, error) {
	switch d.Shape {
	case NumberShape, BoolShape:
		return []byte(d.Text), nil
	case TextShape:
		return json.Marshal(d.Text)
	case ArrayShape:
		return json.Marshal(append([]*Datum{}, d.Members...))
	}
	out := []byte{'{'}
	for i, m := range d.Members {
		if i > 0 {
			out = append(out, ',')
		}
		value, err := m.MarshalJSON()
		if err != nil {
			return nil, err
		}
		out = append(append(strconv.AppendQuote(out, m.Key), ':'), value...)
	}
	return append(out, '}'), nil
}
