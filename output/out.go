// Package output formats records, calls, findings, users and declarations. formats.go lists the formats, and each has a
// file of its own. The internal packages make the tables, the stories, the timeline and the HTML report.
package output

import (
	"fmt"
	"io"
	"strconv"

	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/wrap"
)

// flushThreshold is the size of the buffer at which an Out flushes by itself.
const flushThreshold = 128 << 10

// Out is a buffered writer that all formats append to. It remembers the first write error, and Flush returns it.
type Out struct {
	w   io.Writer
	buf []byte
	err error
	// flushed counts the bytes that have been passed to w.
	flushed int

	width          int // the width that tables and paragraphs fit in
	coloured       bool
	terminal       bool
	palette        style.Palette
	cachedSecond   int64 // the Unix time that cachedDateTime is for
	cachedDateTime []byte
	messageBuf     []byte // reused for the text of messages
}

// New returns an Out that writes to w, with terminal colours if coloured is set.
func New(w io.Writer, coloured bool) *Out {
	o := &Out{w: w, width: grid.DefaultWidth, coloured: coloured}
	if coloured {
		o.palette = style.ColourPalette()
	}
	return o
}

// SetWidth sets the number of columns that tables and paragraphs must fit in. The default is 100.
func (o *Out) SetWidth(columns int) { o.width = min(max(columns, grid.MinWidth), grid.MaxWidth) }

// SetTerminal says whether the output goes to a terminal. If so, findings are wrapped instead of taking one line each.
func (o *Out) SetTerminal(terminal bool) { o.terminal = terminal }

// Write implements io.Writer.
func (o *Out) Write(p []byte) (int, error) {
	if len(p) < flushThreshold/4 {
		o.buf = append(o.buf, p...)
	} else if o.Flush() == nil {
		o.flushed += len(p)
		_, o.err = o.w.Write(p)
	}
	return len(p), o.flushIfFull()
}

// Flush writes all that is buffered.
func (o *Out) Flush() error {
	if o.err == nil && len(o.buf) > 0 {
		_, o.err = o.w.Write(o.buf)
	}
	o.flushed, o.buf = o.flushed+len(o.buf), o.buf[:0]
	return o.err
}

// Written returns how many bytes have been written or are buffered.
func (o *Out) Written() int { return o.flushed + len(o.buf) }

// setError records err, unless there is an earlier error.
func (o *Out) setError(err error) {
	if o.err == nil {
		o.err = err
	}
}

// flushIfFull is called after each record or call. It returns the first error so far.
func (o *Out) flushIfFull() error {
	if len(o.buf) >= flushThreshold {
		return o.Flush()
	}
	return o.err
}

func (o *Out) writeString(s string)              { o.buf = append(o.buf, s...) }
func (o *Out) writeByte(c byte)                  { o.buf = append(o.buf, c) }
func (o *Out) printf(format string, args ...any) { o.buf = fmt.Appendf(o.buf, format, args...) }

func (o *Out) writeInt(v int) { o.buf = appendInt(o.buf, v) }

// writeRightAligned writes a non-negative number, padded on the left to a width of at most 20.
func (o *Out) writeRightAligned(v, width int) { o.buf = appendAligned(o.buf, v, width) }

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

func (o *Out) writeSpaces(n int) {
	const blank = "                                "
	for ; n > 0; n -= len(blank) {
		o.writeString(blank[:min(n, len(blank))])
	}
}

func (o *Out) startStyle(s style.Style) {
	if o.coloured {
		o.writeString(o.palette[s].On)
	}
}

func (o *Out) endStyle(s style.Style) {
	if o.coloured {
		o.writeString(o.palette[s].Off)
	}
}

func (o *Out) writeStyled(s style.Style, text string) {
	o.startStyle(s)
	o.writeString(text)
	o.endStyle(s)
}

// writeParagraph writes text wrapped to the page's width.
func (o *Out) writeParagraph(s style.Style, text string) {
	o.writeStyledLines(s, wrap.Lines(text, o.width))
}

// writePhrases is like writeParagraph, but prefers to break lines at punctuation.
func (o *Out) writePhrases(s style.Style, text string) {
	o.writeStyledLines(s, wrap.LinesAtPunctuation(text, o.width))
}

func (o *Out) writeStyledLines(s style.Style, lines []string) {
	for _, line := range lines {
		o.writeStyled(s, line)
		o.writeByte('\n')
	}
}

func (o *Out) writeGrid(g *grid.Grid) {
	r := grid.Renderer{Width: o.width, Palette: &o.palette}
	var err error
	o.buf, err = r.Append(o.buf, g)
	o.setError(err)
}

// captureText calls write, and returns what it wrote instead of leaving that in the buffer.
func (o *Out) captureText(write func()) string {
	start := len(o.buf)
	write()
	text := string(o.buf[start:])
	o.buf = o.buf[:start]
	return text
}

func (o *Out) writeDecimal(v float64) { o.buf = strconv.AppendFloat(o.buf, v, 'f', -1, 64) }

func (o *Out) writeParagraphs(paragraphs []string) {
	for _, text := range paragraphs {
		o.writeByte('\n')
		o.writeParagraph(style.Plain, text)
	}
}
