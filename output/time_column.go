package output

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ppcdump/dissect"
)

// TimeFormats lists the values of -t, which are tshark's.
func TimeFormats() []string {
	return []string{"a", "ad", "adoy", "u", "ud", "udoy", "r", "d", "dd", "e"}
}

func checkTimeFormat(name string) error {
	if name != "" && !slices.Contains(TimeFormats(), name) {
		return fmt.Errorf("unknown time format %.40q for -t: use %s", name, strings.Join(TimeFormats(), ", "))
	}
	return nil
}

// A timeColumn writes a record's time in the form that -t selects.
type timeColumn struct {
	*Out
	format string
	// previous is the time of the last record written, for "dd".
	previous    time.Duration
	hasPrevious bool
}

// hasTime reports whether the record has the kind of time that the format needs.
func (c *timeColumn) hasTime(r *dissect.Record) bool {
	switch c.format {
	case "r", "d", "dd":
		return r.HasClock
	case "e":
		return r.HasTime
	}
	return r.HasTime || r.HasTimeOfDay
}

func (c *timeColumn) writeTime(r *dissect.Record) {
	const micro, width = 6, len("1000.000000")
	switch c.format {
	case "r":
		c.writeSeconds(int64(r.SinceFirst), micro, width)
	case "d":
		c.writeSeconds(int64(r.SincePrevious), micro, width)
	case "dd":
		if !c.hasPrevious {
			c.previous, c.hasPrevious = r.SinceFirst, true
		}
		c.writeSeconds(int64(r.SinceFirst-c.previous), micro, width)
		c.previous = r.SinceFirst
	case "e":
		c.writeSeconds(r.Time, micro, 0)
	default:
		c.writeAbsoluteTime(r)
	}
}

func (c *timeColumn) writeAbsoluteTime(r *dissect.Record) {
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

// writeSummary is like Out.writeSummary, with the time in the form of -t, or a dash if the record has no such time.
func (c *timeColumn) writeSummary(r *dissect.Record) {
	c.writeRightAligned(r.Frame, 6)
	c.writeString(columnGap)
	if c.hasTime(r) {
		c.writeTime(r)
	} else {
		c.writeByte('-')
	}
	c.writeString(columnGap)
	c.writeSummaryAfterTime(r)
}
