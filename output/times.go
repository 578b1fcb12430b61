package output

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ppcdump/dissect"
)

// TimeFormats lists tshark's forms of a summary's time.
func TimeFormats() []string {
	return []string{"a", "ad", "adoy", "u", "ud", "udoy", "r", "d", "dd", "e"}
}

func checkTimeFormat(name string) error {
	if name != "" && !slices.Contains(TimeFormats(), name) {
		return fmt.Errorf("unknown time format %.40q for -t: use %s", name, strings.Join(TimeFormats(), ", "))
	}
	return nil
}

// A timeColumn writes the time of a record, as -t asks.
type timeColumn struct {
	*Out
	format string
	// shown is the time of the record before, for "dd".
	shown    time.Duration
	hasShown bool
}

// has tells whether the record has a time of the kind that is asked for. No date is made up for a time of day.
func (c *timeColumn) has(r *dissect.Record) bool {
	switch c.format {
	case "r", "d", "dd":
		return r.HasClock
	case "e":
		return r.HasTime
	}
	return r.HasTime || r.HasTimeOfDay
}

func (c *timeColumn) write(r *dissect.Record) {
	const micro, width = 6, len("1000.000000")
	switch c.format {
	case "r":
		c.seconds(int64(r.SinceFirst), micro, width)
	case "d":
		c.seconds(int64(r.SincePrevious), micro, width)
	case "dd":
		if !c.hasShown {
			c.shown, c.hasShown = r.SinceFirst, true
		}
		c.seconds(int64(r.SinceFirst-c.shown), micro, width)
		c.shown = r.SinceFirst
	case "e":
		c.seconds(r.Time, micro, 0)
	default:
		c.absolute(r)
	}
}

func (c *timeColumn) absolute(r *dissect.Record) {
	at, layout := time.Unix(0, r.Time).UTC(), "15:04:05.000000"
	if r.HasTime && c.format[0] == 'a' {
		at = at.Local()
	}
	if r.Date != 0 {
		at = r.AsWritten()
	}
	if r.HasTime || r.Date != 0 {
		layout = map[string]string{"d": "2006-01-02 ", "doy": "2006/002 "}[c.format[1:]] + layout
	}
	c.buf = at.AppendFormat(c.buf, layout)
}

// seconds writes a span of nanoseconds with so many decimals, at the right of so many columns.
func (o *Out) seconds(nanos int64, digits, width int) {
	sign := ""
	if nanos < 0 {
		sign, nanos = "-", -nanos
	}
	o.printf("%*s", max(width-digits-len("."), 0), fmt.Sprint(sign, nanos/1e9))
	o.fraction(nanos, digits)
}

// tsharkTime writes frame.time as tshark does, or the time of day alone where a log has no date.
func (o *Out) tsharkTime(r *dissect.Record) {
	if r.HasTime {
		o.buf = time.Unix(0, r.Time).AppendFormat(o.buf, "Jan _2, 2006 15:04:05.000000000 MST")
	} else if r.HasTimeOfDay {
		o.exactTimeOfDay(r.Time)
	}
}

func (o *Out) exactTimeOfDay(nanos int64) {
	o.buf = time.Unix(0, nanos).UTC().AppendFormat(o.buf, "15:04:05.000000000")
}
