package cmd

import (
	"fmt"

	"ppcdump/dissect"
)

// An inputFunc reads all of a command's input, and so feeds the run's capture.Reader.
type inputFunc func(*inputReader) error

// captureInput is the inputFunc of most commands. It reads the files, or the live feed of --listen or --live.
func captureInput(in *inputReader) error {
	if in.feed == nil {
		return in.readCaptureFiles()
	}
	if err := in.startAlerts(&in.stream.Seen); err != nil {
		return err
	}
	if !in.feed.listen {
		return in.readLiveFiles()
	}
	dropped, err := in.readSocket()
	in.reader.Tally.AddDropped(dropped)
	return err
}

// An inputReader opens and reads the inputs of a run, and reports their errors.
type inputReader struct {
	*run
	stream *dissect.Stream // nil for encode, which reads JSON
	// drain waits until all input read so far has been handled. Once it has failed, it keeps returning that error.
	drain        func() error
	errorHandler inputErrorHandler
	pipeWaiter   *pipeWaiter // nil without --live
	errorPrefix  string      // "FILE: ", for messages about the current file
}

// An inputErrorHandler receives errors in the input, in order with the records.
type inputErrorHandler interface {
	BadLine(frame int, err error)
	// BadInput receives the error of a missing or damaged file, which has already been printed on stderr.
	BadInput(err error)
}

// stderrErrorHandler prints bad lines on stderr, up to a limit so that a file of the wrong kind cannot flood it.
type stderrErrorHandler struct{ *run }

func (stderrErrorHandler) BadInput(error) {}

func (r stderrErrorHandler) BadLine(_ int, err error) {
	const maxListed = 1000
	if r.badLines <= maxListed {
		r.warn("%v", err)
	} else if r.badLines == maxListed+1 {
		r.warn("further bad lines are counted, and not listed")
	}
}

func (in *inputReader) reportBadLine(frame int, err error) {
	in.badLines++
	in.errorHandler.BadLine(frame, fmt.Errorf("%s%w", in.errorPrefix, err))
}

// flush handles all pending records and writes the output. It is called before any read that may block.
func (in *inputReader) flush() error {
	if err := in.drain(); err != nil {
		return err
	}
	return in.run.flush()
}
