package calls

import (
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/coverage"
	"ppcdump/dissect/internal/mark"
)

// A Mark is a place in the capture. Its zero value is no place. Its Order counts the signalling PDUs.
//
// It is a type of its own, and not an alias of mark.Mark, because this package has released the name.
type Mark mark.Mark

// MarkOf returns the place of a record.
func MarkOf(r *dissect.Record, order int) Mark { return Mark(mark.Of(r, order)) }

func (m Mark) plain() mark.Mark { return mark.Mark(m) }

// TimeOfDay returns the nanoseconds since midnight, as Record.TimeOfDay does.
func (m Mark) TimeOfDay() (nanos int64, known bool) { return m.plain().TimeOfDay() }

// Seen tells whether m is a place.
func (m Mark) Seen() bool { return m.plain().Seen() }

// Since returns the time from an earlier mark to m, if both have one.
func (m Mark) Since(earlier Mark) (time.Duration, bool) { return m.plain().Since(earlier.plain()) }

// Before tells whether m is a place that comes before another.
func (m Mark) Before(other Mark) bool { return m.plain().Before(other.plain()) }

// Beyond tells whether m is more than a window after an earlier mark. Without a clock it guesses from the number of PDUs.
func (m Mark) Beyond(earlier Mark, window time.Duration) bool {
	return m.plain().Beyond(earlier.plain(), window)
}

// Within tells whether the clock shows m to be no further than a window from another mark, either way.
func (m Mark) Within(window time.Duration, other Mark) bool {
	return m.plain().Within(window, other.plain())
}

// Restarts tells whether the clock has jumped back, as it does between captures that do not follow on.
func Restarts(now, before Mark) bool {
	elapsed, timed := now.Since(before)
	return timed && elapsed < -coverage.MaxDisorder
}
