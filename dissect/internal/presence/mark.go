package presence

import (
	"time"

	"ppcdump/dissect"
)

// A Mark is a place in the capture, as a calls.Mark is. Its zero value is no place.
type Mark struct {
	Frame             int
	Clock             time.Duration
	HasClock, HasTime bool
	Order             int
	HasTimeOfDay      bool
}

// MarkOf returns the place of a record.
func MarkOf(r *dissect.Record, order int) Mark {
	return Mark{r.Frame, r.Clock, r.HasClock, r.HasTime, order, r.HasTimeOfDay}
}

// Seen tells whether m is a place.
func (m Mark) Seen() bool { return m != Mark{} }

// Timed tells whether both marks have a clock.
func (m Mark) Timed(o Mark) bool { return m.HasClock && o.HasClock }

// Apart tells whether the clock shows more than a window between two marks, either way.
func (m Mark) Apart(o Mark, window time.Duration) bool {
	return m.Timed(o) && (m.Clock-o.Clock).Abs() > window
}
