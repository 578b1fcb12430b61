package cmd

import (
	"fmt"
	"os"
)

// stdoutWriter writes to standard output, and remembers a failed write.
type stdoutWriter struct {
	// bar is set if the progress bar shares the terminal, and must be hidden during a write.
	bar *progressBar
	// ignoreEPIPE discards the output once the pipe is closed, so that the run can still finish its work.
	ignoreEPIPE bool
	err         error
}

func (s *stdoutWriter) Write(p []byte) (n int, err error) {
	write := func() { n, err = os.Stdout.Write(p) }
	if s.bar != nil {
		s.bar.whileHidden(write)
	} else {
		write()
	}
	if err == nil || s.ignoreEPIPE && isBrokenPipe(err) {
		return len(p), nil
	}
	s.err = fmt.Errorf("cannot write the output: %w", unwrapPathError(err))
	return n, s.err
}
