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
	// MaxSkip is the most bytes that are skipped to reach the next line or pcapng block.
	MaxSkip = 16 << 20
)

// Text returns in as UTF-8 with no byte-order mark. It recognizes UTF-16 by a byte-order mark or by zero bytes.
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
	in     *bufio.Reader
	data   []byte // the part of in's buffer that is still to be split
	offset int64  // where data starts in the input
	// No LF or CR comes before these offsets. Keeping them means that no byte is searched twice.
	nextLF, nextCR int64
	afterCR        bool
	overlong       bool // the rest of a refused line is still to be passed over
	uncoloured     []byte
}

// NewLines reads the lines of in, which may be UTF-16.
func NewLines(in io.Reader) *Lines {
	// The wrapper keeps bufio from reusing a larger buffer, in which a long line would be noticed late.
	return &Lines{in: bufio.NewReaderSize(struct{ io.Reader }{Text(in)}, MaxLine+1)}
}

// Head waits for the first byte, and returns everything that has arrived with it. It consumes
// nothing, and must be called before Next.
func (l *Lines) Head() []byte {
	if _, err := l.in.Peek(1); err != nil {
		KeepError(l.in, nil, err)
	}
	l.data, _ = l.in.Peek(l.in.Buffered())
	return l.data
}

// ErrLongLine is returned in place of a line that is too long. The lines after that one can still be read.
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
		l.uncoloured = AppendUncoloured(l.uncoloured[:0], line)
		line = l.uncoloured
	}
	return line, err
}

func (l *Lines) raw() ([]byte, error) {
	for {
		if l.afterCR && len(l.data) > 0 {
			l.afterCR = false
			if l.data[0] == '\n' {
				l.take(1)
			}
		}
		if end := min(l.index('\n', &l.nextLF), l.index('\r', &l.nextCR)); end < len(l.data) {
			l.afterCR, l.overlong = l.data[end] == '\r', false
			return l.take(end + 1)[:end], nil
		}
		if len(l.data) > MaxLine {
			l.overlong = true
			l.take(len(l.data))
			return nil, ErrLongLine
		}
		switch err := l.fill(); {
		case err == io.EOF && len(l.data) > 0:
			l.overlong = false
			return l.take(len(l.data)), nil
		case err == io.EOF:
			return nil, err
		case err != nil:
			return nil, &ReadError{l.offset, "a line", err}
		}
	}
}

// fill waits for at least one more byte.
func (l *Lines) fill() error {
	_, _ = l.in.Discard(l.in.Buffered() - len(l.data)) // cannot fail: they are buffered
	_, err := l.in.Peek(len(l.data) + 1)
	l.data, _ = l.in.Peek(l.in.Buffered())
	return err
}

// index returns the index of the first c in l.data, or len(l.data). It searches from the input offset *next,
// and advances *next to the result.
func (l *Lines) index(c byte, next *int64) int {
	at := int(max(*next-l.offset, 0))
	if at < len(l.data) {
		if skip := bytes.IndexByte(l.data[at:], c); skip >= 0 {
			at += skip
		} else {
			at = len(l.data)
		}
		*next = l.offset + int64(at)
	}
	return at
}

func (l *Lines) take(n int) (taken []byte) {
	taken, l.data, l.offset = l.data[:n], l.data[n:], l.offset+int64(n)
	return taken
}

const escape = 0x1B

// AppendUncoloured appends line to dst without the terminal's control sequences, ESC [ … letter.
func AppendUncoloured(dst, line []byte) []byte {
	for at := bytes.IndexByte(line, escape); at >= 0; at = bytes.IndexByte(line, escape) {
		end := at + 1
		if end < len(line) && line[end] == '[' {
			for end++; end < len(line) && line[end] < '@'; {
				end++
			}
			end = min(end+1, len(line))
		} else {
			at++ // a lone ESC is kept
		}
		dst, line = append(dst, line[:at]...), line[end:]
	}
	return append(dst, line...)
}

// HasBuffered reports whether more input has arrived after the lines that have been read.
func (l *Lines) HasBuffered() bool {
	if l.afterCR {
		return len(l.data) > len("\n")
	}
	return len(l.data) > 0 || l.overlong
}
