// Package jsonsplit finds the JSON objects in a text, without parsing them.
package jsonsplit

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"

	"ppcdump/capture/internal/input"
)

// MaxRecord is the largest JSON record in bytes.
const MaxRecord = 16 << 20

// Split calls fn for each object, as capture.SplitRecords describes. Errors that do not come from fn
// have the types of package input.
func Split(in io.Reader, fn func(line int, text []byte, err error) error) error {
	s := splitter{fn: fn, line: 1, lineStart: true}
	text := input.Text(bufio.NewReaderSize(in, 64<<10))
	for offset := int64(0); ; {
		buffered, _ := text.Peek(text.Buffered())
		plain, _ := text.Discard(s.addPlain(buffered))
		c, size, err := text.ReadRune()
		offset += int64(plain)
		if err == io.EOF {
			return s.end()
		} else if err != nil {
			return &input.ReadError{Offset: offset, Within: "a record", Err: err}
		}
		offset += int64(size)
		if err := s.add(c); err != nil {
			return err
		}
	}
}

type splitter struct {
	fn        func(int, []byte, error) error
	line      int
	lineStart bool
	arrays    []int // the lines of the brackets that are open around the records

	text              []byte
	first             int    // the line that text starts on
	open              []rune // the brackets that are open
	previous          rune   // the latest character that is not a space or inside a string
	inString, escaped bool
	skipped           int // characters of a line that is being passed over
}

// addPlain is the fast path for the middle of a record. It takes the leading bytes that add would
// only copy, and returns their number.
func (s *splitter) addPlain(data []byte) int {
	if len(s.open) == 0 || s.escaped || len(s.text)+len(data) > MaxRecord {
		return 0
	}
	n, inString, previous := 0, s.inString, byte(0)
	for ; n < len(data); n++ {
		c := data[n]
		if class := jsonClasses[c]; class == special || class == bracket && !inString {
			break
		}
		if !inString && c != ' ' {
			previous = c
		}
		if c == '"' {
			inString = !inString
		}
	}
	if previous != 0 {
		s.previous = rune(previous)
	}
	s.text, s.inString, s.lineStart = append(s.text, data[:n]...), inString, s.lineStart && n == 0
	return n
}

const (
	bracket = 1 + iota
	special
)

var jsonClasses = func() (classes [256]uint8) {
	for c := range classes {
		switch {
		case c == '{' || c == '}' || c == '[' || c == ']':
			classes[c] = bracket
		case c < ' ' || c > '~' || c == '\\':
			classes[c] = special
		}
	}
	return classes
}()

func (s *splitter) add(c rune) error {
	lineStart := s.lineStart
	s.lineStart = c == '\n' || c == '\r'
	if c == '\n' {
		defer func() { s.line++ }()
	}
	// Grow to the limit in one step. Growing gradually would allocate several times the limit in total.
	if len(s.text) > MaxRecord/16 && cap(s.text) <= MaxRecord {
		s.text = slices.Grow(s.text, MaxRecord+utf8.UTFMax-len(s.text))
	}
	switch {
	case s.skipped > MaxRecord || len(s.text) > MaxRecord:
		return &input.FormatError{Cause: fmt.Sprintf("line %d: a record is larger than the limit of %d MiB", s.first, MaxRecord>>20)}
	case s.skipped > 0:
		s.skipped++
		if s.lineStart {
			s.skipped = 0
		}
		return nil
	case s.inString && s.lineStart && s.line > s.first:
		return s.drop(s.line, fmt.Errorf("bad JSON: a string is not closed, in the record that starts on line %d", s.first))
	case s.inString && s.lineStart:
		return s.dropUnclosed()
	case s.inString:
		s.text = append(s.text, string(c)...)
		s.inString, s.escaped = s.escaped || c != '"', !s.escaped && c == '\\'
		return nil
	case unicode.IsSpace(c) || c == '\uFEFF':
		// Line feeds stay, so that a fault can be traced to its line.
		if c != '\n' {
			c = ' '
		}
		if len(s.open) > 0 {
			s.text = append(s.text, byte(c))
		}
		return nil
	case c == '{' && lineStart && len(s.open) > 0 && !s.expectsValue():
		if err := s.dropUnclosed(); err != nil {
			return err
		}
	}
	return s.token(c)
}

func (s *splitter) expectsValue() bool {
	return s.previous == ':' || s.open[len(s.open)-1] == '[' && (s.previous == '[' || s.previous == ',')
}

func (s *splitter) token(c rune) error {
	if len(s.open) == 0 {
		switch s.first = s.line; c {
		case '[':
			s.arrays = append(s.arrays, s.line)
			return s.checkDepth()
		case ']':
			s.arrays = s.arrays[:max(len(s.arrays)-1, 0)]
			return nil
		case ',':
			return nil
		}
		if c != '{' {
			s.skipped = 1
			if c == '#' {
				return nil
			}
			return s.fn(s.line, nil, fmt.Errorf("bad JSON: character %q where a record should start with '{'", c))
		}
	}
	s.text, s.previous = append(s.text, string(c)...), c
	switch c {
	case '"':
		s.inString = true
	case '{', '[':
		s.open = append(s.open, c)
		return s.checkDepth()
	case '}', ']':
		if s.open = s.open[:len(s.open)-1]; len(s.open) == 0 {
			text := s.text
			s.text = s.text[:0]
			return s.fn(s.first, text, nil)
		}
	}
	return nil
}

// checkDepth returns an error that ends the input if the nesting is extreme. A record that is only somewhat too deep is left
// for the caller's parser to refuse.
func (s *splitter) checkDepth() error {
	const deepest = 1000
	if len(s.arrays)+len(s.open) > deepest {
		return &input.FormatError{Cause: fmt.Sprintf("line %d: JSON is nested more than %d deep", s.first, deepest)}
	}
	return nil
}

func (s *splitter) end() error {
	if len(s.open) == 0 && len(s.arrays) > 0 {
		return s.fn(s.arrays[0], nil, errors.New("bad JSON: the array is not closed, so records may be missing"))
	}
	return s.dropUnclosed()
}

func (s *splitter) dropUnclosed() error {
	if len(s.open) == 0 {
		return nil
	}
	if s.line > s.first+1 {
		return s.drop(s.first, fmt.Errorf("bad JSON: the record is not closed by line %d", s.line))
	}
	return s.drop(s.first, errors.New("bad JSON: the record is not closed"))
}

func (s *splitter) drop(line int, fault error) error {
	s.text, s.open, s.inString, s.escaped = s.text[:0], s.open[:0], false, false
	return s.fn(line, nil, fault)
}
