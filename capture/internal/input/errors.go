package input

import "fmt"

// The errors below end an input. Package capture turns them into its own, which programs test for.

// A ReadError tells that the stream failed or ended within something, such as "a line".
type ReadError struct {
	Offset int64
	Within string
	Err    error
}

func (e *ReadError) Error() string { return fmt.Sprintf("%s cannot be read: %v", e.Within, e.Err) }

// A DamageError tells that the bytes at Offset break the rules of their format.
type DamageError struct {
	Offset int64
	Cause  string
}

func (e *DamageError) Error() string { return e.Cause }

// A FormatError tells that the input is of no kind that can be read, or asks for more than a limit allows.
type FormatError struct{ Cause string }

func (e *FormatError) Error() string { return e.Cause }
