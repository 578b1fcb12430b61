package input

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// MaxLine is the longest line in bytes.
	MaxLine = 64 << 10
	// MaxSkip bounds what is passed over to reach the next line or pcapng block.
	MaxSkip = 16 << 20
)

// Text returns in as UTF-8 with no byte-order mark. UTF-16 is known by its mark, or by its zero bytes.
func Text(in io.Reader) *bufio.Reader {
	buffered := bufio.NewReader(in)
	order := unicode.LittleEndian
	switch {
	case StartsWith(buffered, "\xef\xbb\xbf"):
		_, _ = buffered.Discard(3) // cannot fail: they were just seen
		return buffered
	case StartsWith(buffered, "\xff\xfe"), StartsWith(buffered, "\xfe\xff"):
	default:
		head, _ := buffered.Peek(min(buffered.Buffered(), 4))
		if len(head) < 4 || (head[0] == 0) == (head[1] == 0) || (head[0] == 0) != (head[2] == 0) || (head[1] == 0) != (head[3] == 0) {
			return buffered
		}
		if head[0] == 0 {
			order = unicode.BigEndian
		}
	}
	return bufio.NewReader(transform.NewReader(buffered, unicode.UTF16(order, unicode.UseBOM).NewDecoder()))
}

// Lines splits text at LF, CRLF or a lone CR.
type Lines struct {
	in       *bufio.Reader
	offset   int64
	afterCR  bool
	overlong bool // the rest of a refused line is still to be passed over
	clean    []byte
}

// NewLines reads the lines of in, which may be UTF-16.
func NewLines(in io.Reader) *Lines {
	// The wrapper keeps bufio from reusing a larger buffer, in which a long line would be noticed late.
	return &Lines{in: bufio.NewReaderSize(struct{ io.Reader }{Text(in)}, MaxLine+1)}
}

// Head waits for the first byte, and returns all that has arrived with it. It consumes nothing.
func (l *Lines) Head() []byte {
	if _, err := l.in.Peek(1); err != nil {
		KeepError(l.in, nil, err)
	}
	head, _ := l.in.Peek(l.in.Buffered())
	return head
}

// ErrLongLine stands for one line. Those after it can be read.
var ErrLongLine = fmt.Errorf("the line is longer than the limit of %d KiB (%d bytes)", MaxLine>>10, MaxLine)

// Next returns a line without colour codes, ErrLongLine, io.EOF, or an error that ends the input.
func (l *Lines) Next() ([]byte, error) {
	for start := l.offset; l.overlong; {
		if _, err := l.raw(); err != nil && err != ErrLongLine {
			return nil, err
		}
		if l.offset-start > MaxSkip {
			return nil, &FormatError{fmt.Sprintf("a line has no end within %d MiB; the rest of the input is not read", MaxSkip>>20)}
		}
	}
	line, err := l.raw()
	if bytes.IndexByte(line, escape) >= 0 {
		l.clean = AppendUncoloured(l.clean[:0], line)
		line = l.clean
	}
	return line, err
}

func (l *Lines) raw() ([]byte, error) {
	for searched := 0; ; {
		data, err := l.in.Peek(max(l.in.Buffered(), searched+1))
		if l.afterCR && len(data) > 0 {
			if l.afterCR = false; data[0] == '\n' {
				l.consume(1)
				continue
			}
		}
		if end := lineEnd(data[searched:]); end >= 0 {
			end += searched
			l.afterCR, l.overlong = data[end] == '\r', false
			l.consume(end + 1)
			return data[:end], nil
		}
		searched = len(data)
		switch {
		case searched > MaxLine:
			l.overlong = true
			l.consume(searched)
			return nil, ErrLongLine
		case err == io.EOF && searched > 0:
			l.overlong = false
			l.consume(searched)
			return data, nil
		case err == io.EOF:
			return nil, err
		case err != nil:
			return nil, &ReadError{l.offset, "a line", err}
		}
	}
}

func lineEnd(data []byte) int {
	// Searching a window at a time keeps text with only one kind of line end linear.
	const window = 512
	for at := 0; at < len(data); at += window {
		part := data[at:min(at+window, len(data))]
		end := bytes.IndexByte(part, '\n')
		if end >= 0 {
			part = part[:end]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			return at + cr
		}
		if end >= 0 {
			return at + end
		}
	}
	return -1
}

func (l *Lines) consume(n int) {
	_, _ = l.in.Discard(n) // cannot fail: they are buffered
	l.offset += int64(n)
}

const escape = 0x1B

// AppendUncoloured drops the terminal's control sequences, ESC [ … letter.
func AppendUncoloured(dst, line []byte) []byte {
	for i := 0; i < len(line); i++ {
		if line[i] != escape || i+1 == len(line) || line[i+1] != '[' {
			plain := bytes.IndexByte(line[i+1:], escape)
			if plain < 0 {
				return append(dst, line[i:]...)
			}
			dst = append(dst, line[i:i+1+plain]...)
			i += plain
			continue
		}
		for i += 2; i < len(line) && line[i] < '@'; {
			i++
		}
	}
	return dst
}

// HasBuffered tells whether more has arrived than the lines that have been read.
func (l *Lines) HasBuffered() bool {
	if l.afterCR {
		return l.in.Buffered() > len("\n")
	}
	return l.in.Buffered() > 0 || l.overlong
}
