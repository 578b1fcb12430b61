package cmd

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"strconv"
	"syscall"

	"golang.org/x/term"
)

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// pageWidth returns the width of the terminal or COLUMNS, the lesser if there are both, or 0 for neither.
func pageWidth() int {
	asked, err := strconv.Atoi(os.Getenv("COLUMNS"))
	if err != nil || asked < 0 {
		asked = 0
	}
	actual, _, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || actual <= 0 || 0 < asked && asked < actual {
		return asked
	}
	return actual
}

func closedPipe(err error) bool {
	const brokenPipe, pipeClosing = syscall.Errno(109), syscall.Errno(232) // as Windows has them
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, pipeClosing))
}

// stdout is standard output, with errors that say what failed.
type stdout struct {
	// bar, if set, is a progress bar on the same screen.
	bar *progress
	// outlast makes a closed pipe swallow the output, for a run whose exit status is still wanted.
	outlast bool
	err     error
}

func (s *stdout) Write(p []byte) (n int, err error) {
	if write := func() { n, err = os.Stdout.Write(p) }; s.bar != nil {
		s.bar.aside(write)
	} else {
		write()
	}
	if err == nil || s.outlast && closedPipe(err) {
		return len(p), nil
	}
	s.err = fmt.Errorf("cannot write the output: %w", cause(err))
	return n, s.err
}

// cause strips the operation and path from an error whose message names the file anyway.
func cause(err error) error {
	if path := (*fs.PathError)(nil); errors.As(err, &path) {
		return path.Err
	}
	return err
}
