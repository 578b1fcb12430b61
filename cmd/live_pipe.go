package cmd

import (
	"context"
	"errors"
	"os"
	"time"

	"ppcdump/capture"
)

// errStopped ends the reading of a live pipe. It is treated like the end of the input.
var errStopped = errors.New("stopped")

// A pipeWaiter waits for the files of --live to open or to deliver data, and keeps the alerter's clock running meanwhile.
type pipeWaiter struct {
	in     *inputReader
	ticker *time.Ticker
	// stopped is closed shortly after the feed is cancelled.
	// The delay lets the pipe's writer, which gets Ctrl-C too, deliver its last output.
	stopped chan struct{}
}

// readLiveFiles reads the input files with --live.
func (in *inputReader) readLiveFiles() error {
	stop, err := in.feed.start("")
	if err != nil {
		return err
	}
	defer stop()
	const grace = 500 * time.Millisecond
	p := &pipeWaiter{in: in, ticker: time.NewTicker(tickInterval), stopped: make(chan struct{})}
	defer p.ticker.Stop()
	context.AfterFunc(in.feed.ctx, func() { time.AfterFunc(grace, func() { close(p.stopped) }) })
	in.pipeWaiter = p
	if err := in.readCaptureFiles(); !errors.Is(err, errStopped) {
		return err
	}
	return nil
}

// wait runs a blocking function in a goroutine, and ticks until it returns.
// If wait fails, the function may still be running.
func (p *pipeWaiter) wait(blocking func()) error {
	select {
	case <-p.stopped:
		return errStopped
	default:
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		blocking()
	}()
	// A log prints several lines about one PDU. After this many ticks without data, assume that no more will come.
	const quietTicks = 7
	for ticks := 1; ; ticks++ {
		select {
		case <-done:
			return nil
		case <-p.stopped:
			return errStopped
		case <-p.ticker.C:
			if ticks == quietTicks {
				if err := p.in.reader.Quiet(); err != nil {
					return err
				}
			}
			if err := p.in.tick(); err != nil {
				return err
			}
		}
	}
}

// open opens a file, which for a named pipe blocks until it has a writer.
func (p *pipeWaiter) open(path string) (*os.File, error) {
	var file *os.File
	var err error
	if waitErr := p.wait(func() { file, err = openInput(path) }); waitErr != nil {
		return nil, waitErr
	}
	return file, err
}

// A livePipe reads one file of --live. It reads into its own buffer, because an abandoned read may complete later and
// must not write to the caller's.
type livePipe struct {
	*pipeWaiter
	file   *os.File
	buffer []byte
	err    error
}

func (l *livePipe) Read(dst []byte) (int, error) {
	if l.err == nil {
		l.err = l.in.flush()
	}
	if l.err == nil {
		if len(l.buffer) < len(dst) {
			l.buffer = make([]byte, len(dst))
		}
		var n int
		var err error
		buffer := l.buffer[:len(dst)]
		if l.err = l.wait(func() { n, err = l.file.Read(buffer) }); l.err == nil {
			l.in.feed.gotInput = l.in.feed.gotInput || n > 0
			return copy(dst, buffer[:n]), err
		}
	}
	return 0, &capture.StopError{Err: l.err}
}
