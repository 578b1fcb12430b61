package ieformat

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Shape is the JSON type of a Datum.
type Shape uint8

const (
	ObjectShape Shape = iota
	ArrayShape
	NumberShape
	TextShape
	BoolShape
)

// A Datum is a JSON value that knows its path in the record, so that errors can name it.
type Datum struct {
	Shape Shape
	used  bool // the encoder has consumed it
	Key   string
	// Text is a string's contents, or a number or boolean as it was written.
	Text    string
	Members []*Datum

	parent *Datum
}

// NewObject returns an empty object.
func NewObject() *Datum { return &Datum{} }

// Add appends a new member and returns it. It replaces any member with the same key.
func (d *Datum) Add(key string, shape Shape, text string) *Datum {
	return d.Attach(key, &Datum{Shape: shape, Text: text})
}

// Attach is like Add for an existing Datum.
func (d *Datum) Attach(key string, member *Datum) *Datum {
	if d.Get(key) != nil {
		d.Delete(key)
	}
	member.Key, member.parent = key, d
	d.Members = append(d.Members, member)
	return member
}

// SetNumber sets a member and returns d.
func (d *Datum) SetNumber(key string, v uint32) *Datum {
	d.Add(key, NumberShape, strconv.FormatUint(uint64(v), 10))
	return d
}

// SetText sets a member and returns d.
func (d *Datum) SetText(key, text string) *Datum {
	d.Add(key, TextShape, text)
	return d
}

// Delete removes members.
func (d *Datum) Delete(keys ...string) {
	d.Members = slices.DeleteFunc(d.Members, func(m *Datum) bool { return slices.Contains(keys, m.Key) })
}

// Get returns a member of an object, or nil.
func (d *Datum) Get(key string) *Datum {
	if d == nil || d.Shape != ObjectShape {
		return nil
	}
	for _, m := range d.Members {
		if m.Key == key {
			return m
		}
	}
	return nil
}

// consume is like Get, and also marks the member as used by the encoder.
func (d *Datum) consume(key string) *Datum {
	m := d.Get(key)
	if m != nil {
		m.used = true
	}
	return m
}

func (d *Datum) clearUsed() {
	d.used = false
	for _, m := range d.Members {
		m.clearUsed()
	}
}

// TextAt returns the string under key, or "" if there is none.
func (d *Datum) TextAt(key string) (string, error) {
	m := d.Get(key)
	if m == nil {
		return "", nil
	}
	return m.Text, m.Expect(TextShape)
}

// Expect fails unless d has that shape.
func (d *Datum) Expect(shape Shape) error {
	if d.Shape == shape {
		return nil
	}
	names := [...]string{"an object", "an array", "a number", "a string", "true or false"}
	return d.Errorf("must be %s, not %s", names[shape], names[d.Shape])
}

// Uint returns d's number, and fails if it does not fit in the given number of bits.
func (d *Datum) Uint(bits int) (uint32, error) {
	if err := d.Expect(NumberShape); err != nil {
		return 0, err
	}
	if v, err := strconv.ParseUint(d.Text, 10, bits); err == nil {
		return uint32(v), nil
	}
	// Some tools write every number with a point, as in 15.0.
	whole, fraction, _ := strings.Cut(d.Text, ".")
	v, err := strconv.ParseUint(whole, 10, bits)
	if err != nil || strings.Trim(fraction, "0") != "" {
		return 0, d.Errorf("%.40s does not fit in %s: use a whole number from 0 to %d", d.Text, appendBitCount(nil, int64(bits)), uint64(1)<<bits-1)
	}
	return uint32(v), nil
}

func (d *Datum) parseBits() (Bits, error) {
	var b Bits
	if d.Shape != TextShape {
		return b, d.Errorf("must be a string of 0 and 1")
	}
	if n := b.PutText([]byte(d.Text)); n < len(d.Text) {
		return b, d.Errorf("must be a string of 0 and 1, but character %d is %q", n+1, []rune(d.Text[n:])[0])
	}
	return b, nil
}

// Errorf makes an error that starts with d's path.
func (d *Datum) Errorf(format string, args ...any) error {
	if d.parent == nil {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: %w", d.path(), fmt.Errorf(format, args...))
}

func (d *Datum) path() string {
	switch {
	case d.parent.Shape == ArrayShape:
		i := slices.Index(d.parent.Members, d)
		if i < 0 {
			i = len(d.parent.Members)
		}
		return fmt.Sprintf("%s[%d]", d.parent.path(), i)
	case d.parent.parent == nil:
		return d.Key
	}
	return d.parent.path() + "." + d.Key
}

// OnlyKeys fails on the first member whose key is not among those given.
func (d *Datum) OnlyKeys(keys []string) error {
	for _, m := range d.Members {
		if !slices.Contains(keys, m.Key) {
			return d.Errorf("unknown key %.60q%s", m.Key, Suggest(m.Key, keys))
		}
	}
	return nil
}

// Builder returns a Sink that adds to d.
func (d *Datum) Builder() Sink { return &datumBuilder{d} }

type datumBuilder struct{ current *Datum }

func (b *datumBuilder) Number(key string, v uint32) { b.current.SetNumber(key, v) }
func (b *datumBuilder) Name(key, s string)          { b.current.SetText(key, s) }
func (b *datumBuilder) Close(bool)                  { b.current = b.current.parent }

func (b *datumBuilder) Bits(key string, bits Bits, from, to int) {
	b.current.SetText(key, string(bits.AppendBinary(nil, from, to)))
}

func (b *datumBuilder) Open(key string, array bool) {
	shape := ObjectShape
	if array {
		shape = ArrayShape
	}
	b.current = b.current.Add(key, shape, "")
}
