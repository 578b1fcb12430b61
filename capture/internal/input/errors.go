package input

import "fmt"

// The errors below end an input. Package capture converts them to its exported error types.

// A ReadError means that the stream failed or ended in the middle of something. Within names that thing, such as "a line".
type ReadError struct {
	Offset int64
	Within string
	Err    error
}

func (e *ReadError) Error() string { return fmt.Sprintf("%s cannot be read: %v", e.Within, e.Err) }

// A DamageError means that the bytes at Offset break the rules of their format.
type DamageError struct {
	Offset int64
	Cause  string
}

func (e *DamageError) Error() string { return e.Cause }

// A FormatError means that the input is not in a format that can be read, or exceeds a limit.
type FormatError struct{ Cause string }

func (e *FormatError) Error() string { return e.Cause }
