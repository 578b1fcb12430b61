// Package output turns records, calls, findings and declarations into text, a file for each format.
// Tables, stories, the timeline and the report are made by its internal packages.
package output

import (
	"fmt"
	"io"
	"time"

	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/wrap"
)

// flushAt is the size at which an Out writes by itself.
const flushAt = 128 << 10

// Out is a buffered destination that formats append to. It keeps its first error.
type Out struct {
	w   io.Writer
	buf []byte
	err error
	// sent counts the bytes that have left the buffer.
	sent int

	width    int // the width that tables and paragraphs fit in
	coloured bool
	terminal bool
	palette  style.Palette
	second   int64 // the second that stamp holds as text
	stamp    []byte
	message  []byte // reused for the text of messages
}

// New returns an Out.
func New(w io.Writer, coloured bool) *Out {
	o := &Out{w: w, width: grid.DefaultWidth, coloured: coloured}
	if coloured {
		o.palette = style.ColourPalette()
	}
	return o
}

// SetWidth makes tables and paragraphs fit so many columns, in place of 100.
func (o *Out) SetWidth(columns int) { o.width = min(max(columns, grid.MinWidth), grid.MaxWidth) }

// SetTerminal says whether a person reads the output on a screen, so that findings are laid out for the eye.
func (o *Out) SetTerminal(is bool) { o.terminal = is }

// Write implements io.Writer.
func (o *Out) Write(p []byte) (int, error) {
	if len(p) < flushAt/4 {
		o.buf = append(o.buf, p...)
	} else if o.Flush() == nil {
		o.sent += len(p)
		_, o.err = o.w.Write(p)
	}
	return len(p), o.flushIfFull()
}

// Flush writes all that is buffered.
func (o *Out) Flush() error {
	if o.err == nil && len(o.buf) > 0 {
		_, o.err = o.w.Write(o.buf)
	}
	o.sent, o.buf = o.sent+len(o.buf), o.buf[:0]
	return o.err
}

// Written returns how many bytes have been written or are buffered.
func (o *Out) Written() int { return o.sent + len(o.buf) }

// fail keeps err, unless there has been an error already.
func (o *Out) fail(err error) {
	if o.err == nil {
		o.err = err
	}
}

// flushIfFull is called after each record or call. It returns the first error so far.
func (o *Out) flushIfFull() error {
	if len(o.buf) >= flushAt {
		return o.Flush()
	}
	return o.err
}

func (o *Out) text(s string)                     { o.buf = append(o.buf, s...) }
func (o *Out) char(c byte)                       { o.buf = append(o.buf, c) }
func (o *Out) printf(format string, args ...any) { o.buf = fmt.Appendf(o.buf, format, args...) }

func (o *Out) int(v int) { o.buf = appendInt(o.buf, v) }

// rightAligned writes a number that is not negative, at the right of up to 20 columns.
func (o *Out) rightAligned(v, width int) { o.buf = appendAligned(o.buf, v, width) }

func appendInt(dst []byte, v int) []byte {
	if uint(v) < 10 {
		return append(dst, '0'+byte(v))
	}
	return appendAligned(dst, v, 0)
}

func appendAligned(dst []byte, v, width int) []byte {
	text := [20]byte([]byte("                    "))
	i := len(text)
	for rest := uint64(v); rest > 0 || i == len(text); rest /= 10 {
		i--
		text[i] = '0' + byte(rest%10)
	}
	return append(dst, text[min(i, len(text)-width):]...)
}

func (o *Out) spaces(n int) {
	const blank = "                                "
	for ; n > 0; n -= len(blank) {
		o.text(blank[:min(n, len(blank))])
	}
}

func (o *Out) on(s style.Style) {
	if o.coloured {
		o.text(o.palette[s].On)
	}
}

func (o *Out) off(s style.Style) {
	if o.coloured {
		o.text(o.palette[s].Off)
	}
}

func (o *Out) styled(s style.Style, text string) {
	o.on(s)
	o.text(text)
	o.off(s)
}

// paragraph writes wrapped text.
func (o *Out) paragraph(s style.Style, text string) { o.styledLines(s, wrap.Lines(text, o.width)) }

// phrases is paragraph for a text that lists things.
func (o *Out) phrases(s style.Style, text string) {
	o.styledLines(s, wrap.LinesAtPunctuation(text, o.width))
}

func (o *Out) styledLines(s style.Style, lines []string) {
	for _, line := range lines {
		o.styled(s, line)
		o.char('\n')
	}
}

func (o *Out) table(g *grid.Grid) {
	r := grid.Renderer{Width: o.width, Palette: &o.palette}
	var err error
	o.buf, err = r.Append(o.buf, g)
	o.fail(err)
}

// stampOf returns "2006-01-02T15:04:05" for a time in nanoseconds.
func (o *Out) stampOf(nanos int64) []byte {
	if second := nanos / 1e9; second != o.second || o.stamp == nil {
		stamp := time.Unix(second, 0).UTC().AppendFormat(o.stamp[:0], time.RFC3339)
		o.second, o.stamp = second, stamp[:len(stamp)-len("Z")]
	}
	return o.stamp
}

// lastDigit has the nanoseconds that the last digit stands for, by the number of decimals.
var lastDigit = [...]uint32{1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1}

// fraction writes the decimals of a time in seconds, with the point.
func (o *Out) fraction(nanos int64, digits int) {
	text := [10]byte{'.'}
	for i, rest := digits, uint32(nanos%1e9)/lastDigit[digits]; i > 0; i, rest = i-1, rest/10 {
		text[i] = '0' + byte(rest%10)
	}
	o.buf = append(o.buf, text[:1+digits]...)
}

// time writes RFC 3339 in UTC, to the microsecond unless the time is finer.
func (o *Out) time(nanos int64) {
	o.buf = append(o.buf, o.stampOf(nanos)...)
	if nanos%1000 == 0 {
		o.fraction(nanos, 6)
	} else {
		o.fraction(nanos, 9)
	}
	o.char('Z')
}

// timeOfDay writes "15:04:05.000" in UTC.
func (o *Out) timeOfDay(nanos int64) {
	o.buf = append(o.buf, o.stampOf(nanos)[len("2006-01-02T"):]...)
	o.fraction(nanos, 3)
}

// textOf returns what write appends, and takes it out of the buffer again.
func (o *Out) textOf(write func()) string {
	start := len(o.buf)
	write()
	text := string(o.buf[start:])
	o.buf = o.buf[:start]
	return text
}
