package capture

import (
	"errors"
	"fmt"
	"io"

	"ppcdump/capture/internal/input"
)

// A DamageError means that the input is cut short or corrupt. Everything before Offset has been delivered.
type DamageError struct {
	Offset int64
	Cause  string
	// Unzipped is set if Offset counts the bytes of a compressed file's contents.
	Unzipped bool
}

func (e *DamageError) Error() string {
	where := fmt.Sprintf("at byte offset %d", e.Offset)
	if e.Unzipped {
		where += " of the unzipped data"
	}
	return fmt.Sprintf("damaged input %s: %s", where, e.Cause)
}

// A FormatError means that the input is not in a format that can be read.
type FormatError struct{ Cause string }

func (e *FormatError) Error() string { return e.Cause }

// A StopError from an input's Read passes through a Reader unchanged, rather than as damage.
type StopError struct{ Err error }

func (e *StopError) Error() string { return e.Err.Error() }
func (e *StopError) Unwrap() error { return e.Err }

// publicError converts an error of the internal packages to the matching exported type. It returns any other error unchanged.
func publicError(err error) error {
	switch e := err.(type) {
	case *input.ReadError:
		return readError(e)
	case *input.DamageError:
		return &DamageError{Offset: e.Offset, Cause: e.Cause}
	case *input.FormatError:
		return &FormatError{e.Cause}
	}
	return err
}

// readError converts a failed read to a DamageError, unless the read was stopped on purpose or refused because of a limit.
func readError(e *input.ReadError) error {
	if stop := (*StopError)(nil); errors.As(e.Err, &stop) {
		return stop.Err
	}
	if format := (*input.FormatError)(nil); errors.As(e.Err, &format) {
		return &FormatError{format.Cause}
	}
	if errors.Is(e.Err, io.ErrUnexpectedEOF) || e.Err == io.EOF {
		return &DamageError{Offset: e.Offset, Cause: "the input is cut short in " + e.Within}
	}
	return &DamageError{Offset: e.Offset, Cause: e.Error()}
}
