package capture

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Text returns in as UTF-8 with no byte-order mark. UTF-16 is known by its mark, or by its zero bytes.
func Text(in io.Reader) *bufio.Reader {
	buffered := bufio.NewReader(in)
	order := unicode.LittleEndian
	switch {
	case startsWith(buffered, "\xef\xbb\xbf"):
		_, _ = buffered.Discard(3) // cannot fail: they were just seen
		return buffered
	case startsWith(buffered, "\xff\xfe"), startsWith(buffered, "\xfe\xff"):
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

// lineReader splits text at LF, CRLF or a lone CR.
type lineReader struct {
	in       *bufio.Reader
	offset   int64
	afterCR  bool
	overlong bool // the rest of a refused line is still to be passed over
	clean    []byte
}

func newLineReader(in io.Reader) *lineReader {
	// The wrapper keeps bufio from reusing a larger buffer, in which a long line would be noticed late.
	return &lineReader{in: bufio.NewReaderSize(struct{ io.Reader }{Text(in)}, MaxLine+1)}
}

var errLongLine = fmt.Errorf("the line is longer than the limit of %d KiB (%d bytes)", MaxLine>>10, MaxLine)

// next returns a line without colour codes, errLongLine, io.EOF, or an error that ends the input.
func (l *lineReader) next() ([]byte, error) {
	for start := l.offset; l.overlong; {
		if _, err := l.raw(); err != nil && err != errLongLine {
			return nil, err
		}
		if l.offset-start > maxSkip {
			return nil, &FormatError{fmt.Sprintf("a line has no end within %d MiB; the rest of the input is not read", maxSkip>>20)}
		}
	}
	line, err := l.raw()
	if bytes.IndexByte(line, escape) >= 0 {
		l.clean = appendUncoloured(l.clean[:0], line)
		line = l.clean
	}
	return line, err
}

func (l *lineReader) raw() ([]byte, error) {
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
			return nil, errLongLine
		case err == io.EOF && searched > 0:
			l.overlong = false
			l.consume(searched)
			return data, nil
		case err == io.EOF:
			return nil, err
		case err != nil:
			return nil, damage(l.offset, "a line", err)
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

func (l *lineReader) consume(n int) {
	_, _ = l.in.Discard(n) // cannot fail: they are buffered
	l.offset += int64(n)
}

const escape = 0x1B

// appendUncoloured drops the terminal's control sequences, ESC [ … letter.
func appendUncoloured(dst, line []byte) []byte {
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
