// Package output turns records, calls, findings and declarations into text, a file for each format.
package output

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/fatih/color"

	ie "ppcdump/ieformat"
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

	page     int // the width that tables and paragraphs fit in
	coloured bool
	terminal bool
	styles   [styleCount]struct{ on, off string }
	second   int64 // the one that stamp spells out
	stamp    []byte
	letters  []byte // the latest text from the air
}

// A style is a way for text to stand out.
type style uint8

const (
	plain style = iota
	faint
	strong
	alert // a pre-emption
	emergency
	noteStyle
	warningStyle
	errorStyle
	styleCount
)

func styleOf(s ie.Severity) style { return [...]style{plain, noteStyle, warningStyle, errorStyle}[s] }

func alertStyle(isEmergency bool) style {
	if isEmergency {
		return emergency
	}
	return alert
}

func (s style) alerts() bool { return s == alert || s == emergency }

// New returns an Out.
func New(w io.Writer, coloured bool) *Out {
	o := &Out{w: w, page: usualWidth, coloured: coloured}
	if !coloured {
		return o
	}
	const of256, byNumber, orange = 38, 5, 208 // the 16 basic colours have none left that reads well
	for s, attributes := range [styleCount][]color.Attribute{
		faint: {color.Faint}, strong: {color.Bold}, alert: {color.FgMagenta, color.Bold}, emergency: {of256, byNumber, orange, color.Bold},
		noteStyle: {color.FgCyan}, warningStyle: {color.FgYellow, color.Bold}, errorStyle: {color.FgRed, color.Bold},
	} {
		if attributes != nil {
			// The codes are taken once, so that bulk output only appends them.
			c := color.New(attributes...)
			c.EnableColor()
			o.styles[s].on, o.styles[s].off, _ = strings.Cut(c.Sprint("|"), "|")
		}
	}
	return o
}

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
	return len(p), o.done()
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

// done ends a piece of output.
func (o *Out) done() error {
	if len(o.buf) >= flushAt {
		return o.Flush()
	}
	return o.err
}

func (o *Out) text(s string)                     { o.buf = append(o.buf, s...) }
func (o *Out) char(c byte)                       { o.buf = append(o.buf, c) }
func (o *Out) printf(format string, args ...any) { o.buf = fmt.Appendf(o.buf, format, args...) }

func (o *Out) int(v int) {
	if uint(v) < 10 {
		o.char('0' + byte(v))
	} else {
		o.right(v, 0)
	}
}

// right writes a number that is not negative, at the right of up to 20 columns.
func (o *Out) right(v, width int) {
	text := [20]byte([]byte("                    "))
	i := len(text)
	for rest := uint64(v); rest > 0 || i == len(text); rest /= 10 {
		i--
		text[i] = '0' + byte(rest%10)
	}
	o.buf = append(o.buf, text[min(i, len(text)-width):]...)
}

func (o *Out) spaces(n int) {
	const blank = "                                "
	for ; n > 0; n -= len(blank) {
		o.text(blank[:min(n, len(blank))])
	}
}

func (o *Out) on(s style) {
	if o.coloured {
		o.text(o.styles[s].on)
	}
}

func (o *Out) off(s style) {
	if o.coloured {
		o.text(o.styles[s].off)
	}
}

func (o *Out) styled(s style, text string) {
	o.on(s)
	o.text(text)
	o.off(s)
}

func (o *Out) paint(s style, text string) string {
	if text == "" {
		return ""
	}
	return o.styles[s].on + text + o.styles[s].off
}

// stampOf returns "2006-01-02T15:04:05" for a time in nanoseconds.
func (o *Out) stampOf(nanos int64) []byte {
	if second := nanos / 1e9; second != o.second || o.stamp == nil {
		stamp := time.Unix(second, 0).UTC().AppendFormat(o.stamp[:0], time.RFC3339)
		o.second, o.stamp = second, stamp[:len(stamp)-len("Z")]
	}
	return o.stamp
}

func (o *Out) fraction(nanos int64, digits int) {
	text := [10]byte{'.'}
	for i, rest := 9, uint32(nanos%1e9); i > 0; i, rest = i-1, rest/10 {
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

// capture returns what write appends, and takes it out of the buffer again.
func (o *Out) capture(write func()) string {
	start := len(o.buf)
	write()
	text := string(o.buf[start:])
	o.buf = o.buf[:start]
	return text
}

// Printable spells out control characters and bad UTF-8, so that text from the input stays text.
func Printable(s string) string {
	ascii := true
	for i := range len(s) {
		ascii = ascii && ' ' <= s[i] && s[i] <= '~'
	}
	if ascii {
		return s
	}
	var b strings.Builder
	for _, c := range s {
		if unicode.IsPrint(c) {
			b.WriteRune(c)
		} else {
			quoted := strconv.QuoteRuneToASCII(c)
			b.WriteString(quoted[1 : len(quoted)-1])
		}
	}
	return b.String()
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
