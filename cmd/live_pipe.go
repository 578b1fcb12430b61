package cmd

import (
	"context"
	"errors"
	"os"
	"time"

	"ppcdump/capture"
)

// errStopped ends the reading of a live pipe, as its end would.
var errStopped = errors.New("stopped")

// pipes reads the files of --live, and lets time pass while it waits for them.
type pipes struct {
	in     *reading
	ticker *time.Ticker
	// over is closed a moment after the feed is stopped. Ctrl-C reaches the writer too, whose last output is still wanted.
	over chan struct{}
}

// followFiles is the input of --live.
func (in *reading) followFiles() error {
	end, err := in.feed.begin("")
	if err != nil {
		return err
	}
	defer end()
	const grace = 500 * time.Millisecond
	p := &pipes{in: in, ticker: time.NewTicker(pulseEvery), over: make(chan struct{})}
	defer p.ticker.Stop()
	context.AfterFunc(in.feed.stopped, func() { time.AfterFunc(grace, func() { close(p.over) }) })
	in.pipes = p
	if err := in.readFiles(); !errors.Is(err, errStopped) {
		return err
	}
	return nil
}

// await runs something that may block. After an error it may still be running.
func (p *pipes) await(blocking func()) error {
	select {
	case <-p.over:
		return errStopped
	default:
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		blocking()
	}()
	// After so many pulses, a log has printed all its lines about a PDU.
	const quietAfter = 7
	for pulses := 1; ; pulses++ {
		select {
		case <-done:
			return nil
		case <-p.over:
			return errStopped
		case <-p.ticker.C:
			if pulses == quietAfter {
				if err := p.in.reader.Quiet(); err != nil {
					return err
				}
			}
			if err := p.in.pulse(); err != nil {
				return err
			}
		}
	}
}

// open waits for the writer of a named pipe.
func (p *pipes) open(path string) (*os.File, error) {
	var file *os.File
	var err error
	if stop := p.await(func() { file, err = open(path) }); stop != nil {
		return nil, stop
	}
	return file, err
}

// A livePipe is one such file. It has a buffer of its own, as a read that is given up may yet fill that.
type livePipe struct {
	*pipes
	file   *os.File
	buffer []byte
	err    error
}

func (l *livePipe) Read(into []byte) (int, error) {
	if l.err == nil {
		l.err = l.in.flush()
	}
	if l.err == nil {
		if len(l.buffer) < len(into) {
			l.buffer = make([]byte, len(into))
		}
		var n int
		var err error
		buffer := l.buffer[:len(into)]
		if l.err = l.await(func() { n, err = l.file.Read(buffer) }); l.err == nil {
			l.in.feed.arrived = l.in.feed.arrived || n > 0
			return copy(into, buffer[:n]), err
		}
	}
	return 0, &capture.StopError{Err: l.err}
}
