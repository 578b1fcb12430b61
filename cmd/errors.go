package cmd

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"

	"ppcdump/dissect"
	"ppcdump/output"
)

// The exit statuses.
const (
	exitFailure = 1 // a PDU had an error, or a check failed
	exitUsage   = 2 // also for input that cannot be opened or recognised, and for a failed write
	exitDamaged = 3
)

// An exitStatus is an error that only sets the exit status. Its cause has been printed already.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// warn writes a line to stderr.
func warn(format string, args ...any) {
	fmt.Fprintln(os.Stderr, "ppcdump: "+output.Printable(fmt.Sprintf(format, args...)))
}

func isBrokenPipe(err error) bool {
	const brokenPipe, pipeClosing = syscall.Errno(109), syscall.Errno(232) // ERROR_BROKEN_PIPE and ERROR_NO_DATA on Windows
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, pipeClosing))
}

// unwrapPathError strips the operation and path from an error, for a message that names the file itself.
func unwrapPathError(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func flagError(flag string, err error) error { return fmt.Errorf("%s: %w", flag, err) }

// writeError describes a failure to write a file. It returns nil if err is nil.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %v", path, unwrapPathError(err))
}

// isEncodeError reports whether err is about one record that cannot be encoded, so that the run can go on.
func isEncodeError(err error) bool {
	_, ok := errors.AsType[*dissect.EncodeError](err)
	return ok
}
