package presence

import (
	"ppcdump/dissect"
	"ppcdump/dissect/internal/mark"
)

// A Mark is a place in the capture.
type Mark = mark.Mark

// MarkOf returns the place of a record.
func MarkOf(r *dissect.Record, order int) Mark { return mark.Of(r, order) }
