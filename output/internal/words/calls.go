package words

import (
	"fmt"
	"strconv"
	"time"

	"ppcdump/dissect/calls"
)

// Fact formats a number, or returns "-" if it is not known.
func Fact(f calls.Fact) string {
	if !f.Known {
		return "-"
	}
	return strconv.FormatUint(uint64(f.Value), 10)
}

// Span formats a duration in seconds, or returns "-" if it is not known. Below a second it has two decimals, so that
// fast set-up times can be compared.
func Span(s calls.Span) string {
	switch {
	case !s.Known:
		return "-"
	case s.Length < 995*time.Millisecond:
		return fmt.Sprintf("%.2f s", s.Length.Seconds())
	}
	return fmt.Sprintf("%.1f s", s.Length.Seconds())
}

// AfterSuffix returns a text such as " after 1.2 s", or "" if the span is not known.
func AfterSuffix(s calls.Span) string {
	if !s.Known {
		return ""
	}
	return " after " + Span(s)
}

// TimeOfDay returns a time in nanoseconds as "15:04:05.000", in UTC.
func TimeOfDay(nanos int64) string { return time.Unix(0, nanos).UTC().Format("15:04:05.000") }

// TimeOrFrame returns a mark's time of day or, if it has none, a text such as "frame 7".
func TimeOrFrame(m calls.Mark) string {
	if at, known := m.TimeOfDay(); known {
		return TimeOfDay(at)
	}
	return "frame " + strconv.Itoa(m.Frame)
}

// Timestamp returns the date and time of a mark.
func Timestamp(m calls.Mark) string {
	return time.Unix(0, int64(m.Clock)).UTC().Format("2006-01-02 15:04:05.000 UTC")
}

// Priority returns a call's priority, or a text such as "15>11" if the call was not given the one that it requested.
func Priority(c *calls.Call) string {
	if c.Requested.Known && c.Requested != c.Priority {
		return Fact(c.Requested) + ">" + Fact(c.Priority)
	}
	return Fact(c.Priority)
}

// NoChannelSuffix returns ", no channel" for a call that connected but had no traffic channel, and otherwise "".
func NoChannelSuffix(c *calls.Call) string {
	if c.Result() == calls.ResultConnected && !c.GotThrough() {
		return ", no channel"
	}
	return ""
}

// shortCauses has names for the common disconnect causes that are short enough for a table.
var shortCauses = map[uint32]string{0: "unknown", 1: "hung up", 2: "busy", 3: "unreachable", 5: "congestion", 9: "pre-emption", 11: "rejected", 13: "time-out", 14: "by the SwMI"}

// EndReason says in a few words how a call ended.
func EndReason(c *calls.Call) string {
	switch {
	case c.PreemptedBy.Known && c.Attribution == calls.Likely:
		return "pre-empted by call " + Fact(c.PreemptedBy) + ", probably"
	case c.PreemptedBy.Known:
		return "pre-empted by call " + Fact(c.PreemptedBy)
	case c.Preempted:
		return "pre-empted"
	case c.Has(calls.TakenOver):
		return "taken over by " + Fact(c.FirstEvent(calls.TakenOver).SSI)
	case c.Cause.Known && shortCauses[c.Cause.Value] != "":
		return fmt.Sprintf("cause %d: %s", c.Cause.Value, shortCauses[c.Cause.Value])
	case c.Cause.Known:
		return fmt.Sprintf("cause %d: %s", c.Cause.Value, c.CauseName())
	case c.Refused:
		return "not supported"
	case !c.ID.Known:
		return "no answer seen"
	}
	return "no release seen"
}

// RejectCause returns the number and name of the cause of a rejected registration.
func RejectCause(cause calls.Fact) string {
	return fmt.Sprintf("cause %d (%s)", cause.Value, calls.RejectCauseName(cause.Value))
}
