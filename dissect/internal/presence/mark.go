package presence

import (
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/mark"
)

// A Mark is a position in the capture. It is a separate type from mark.Mark because it was released, as users.Mark.
type Mark mark.Mark

// MarkOf returns the position of a record.
func MarkOf(r *dissect.Record, order int) Mark { return Mark(mark.Of(r, order)) }

// Seen reports whether m is set.
func (m Mark) Seen() bool { return mark.Mark(m).Seen() }

// Timed reports whether both marks have a clock.
func (m Mark) Timed(other Mark) bool { return mark.Mark(m).Timed(mark.Mark(other)) }

// Apart reports whether the clock shows more than a window between two marks, either way.
func (m Mark) Apart(other Mark, window time.Duration) bool {
	return mark.Mark(m).Apart(mark.Mark(other), window)
}
