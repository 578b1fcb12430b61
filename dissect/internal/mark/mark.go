// Package mark defines the position of a PDU in a capture, which the analyses compare by order and by time.
package mark

import (
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
)

// A Mark is a position in the capture. Its zero value means that the PDU was not seen.
type Mark struct {
	Frame int
	// Clock is the time since 1970 if HasTime, and otherwise may count from anywhere.
	Clock             time.Duration
	HasClock, HasTime bool
	// Order counts, from 1, the PDUs that the analysis follows. Any other PDU has the Order of the one before it.
	Order int
	// HasTimeOfDay tells that Clock counts from a midnight, of unknown date and zone.
	HasTimeOfDay bool

	input int32
}

// Of returns the position of a record.
func Of(r *dissect.Record, order int) Mark {
	return Mark{r.Frame, r.Clock, r.HasClock, r.HasTime, order, r.HasTimeOfDay, int32(r.Input)}
}

// Input returns the index of the file that a mark is in.
func Input(m Mark) int32 { return m.input }

// TimeOfDay returns the nanoseconds since midnight, as capture.Origin.TimeOfDay does.
func (m Mark) TimeOfDay() (nanos int64, known bool) {
	origin := capture.Origin{Time: int64(m.Clock), HasTime: m.HasTime, HasTimeOfDay: m.HasTimeOfDay}
	return origin.TimeOfDay()
}

// Seen reports whether m is set.
func (m Mark) Seen() bool { return m.Order > 0 || m.Frame > 0 }

// Timed reports whether both marks have a clock.
func (m Mark) Timed(other Mark) bool { return m.HasClock && other.HasClock }

// Since returns the time from an earlier mark to m, if both have one.
func (m Mark) Since(earlier Mark) (time.Duration, bool) {
	return m.Clock - earlier.Clock, m.Timed(earlier)
}

// Before reports whether m is set and comes before other.
func (m Mark) Before(other Mark) bool { return m.Seen() && m.Order < other.Order }

// assumedGap is the time assumed between two PDUs where there is no clock, so that time-outs still expire.
const assumedGap = 250 * time.Millisecond

// Elapsed returns the time from an earlier mark to m. Without a clock it is estimated from the number of PDUs, so no finding
// may rest on it.
func Elapsed(earlier, m Mark) time.Duration {
	if m.Timed(earlier) {
		return m.Clock - earlier.Clock
	}
	return time.Duration(m.Order-earlier.Order) * assumedGap
}

// Beyond reports whether m is more than a window after an earlier mark. Without a clock it guesses from the number of PDUs.
func (m Mark) Beyond(earlier Mark, window time.Duration) bool { return Elapsed(earlier, m) > window }

// Within reports whether the clock shows m to be no further than a window from another mark, either way.
func (m Mark) Within(window time.Duration, other Mark) bool {
	return m.Timed(other) && (m.Clock-other.Clock).Abs() <= window
}

// Apart reports whether the clock shows more than a window between two marks, either way.
func (m Mark) Apart(other Mark, window time.Duration) bool {
	return m.Timed(other) && !m.Within(window, other)
}
