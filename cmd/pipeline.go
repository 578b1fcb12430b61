package cmd

import (
	"cmp"
	"errors"
	"runtime"

	"ppcdump/dissect"
)

// A pipeline reads an input, decodes it, and passes the selected records to a handler.
// Nothing is read until forEach is called.
type pipeline struct {
	run       *run
	input     inputFunc
	selection selection
	stream    *dissect.Stream
	recorder  *recorder // nil unless -w records the input

	handle         func(*dissect.Record) error
	lastShownFrame int
}

// errLimitReached stops the reading when the count of -c has been reached.
var errLimitReached = errors.New("the limit of -c was reached")

func (r *run) newPipeline(in inputFunc, s selection) *pipeline {
	return r.newFormattingPipeline(in, s, nil)
}

// newFormattingPipeline is like newPipeline, but if f is not nil the worker goroutines use it to format records.
func (r *run) newFormattingPipeline(in inputFunc, s selection, f *dissect.Formatter) *pipeline {
	p := &pipeline{run: r, input: in, selection: s}
	if f != nil {
		f.Count = p.countShown
	}
	o := r.options
	// With -c, decode serially, so that the totals stop exactly at the last record.
	o.SkipIdle, o.Parallel, o.Formatter = !s.needsIdle(), s.limit == 0 && isMultiCore(), f
	// Parallel decoding works in batches, which would delay alerts and the comments of recorded packets.
	o.Parallel = o.Parallel && r.feed == nil && (r.recordPath == "" || r.pcap.comment == nil)
	p.stream = r.catalog.NewStream(o, p.handleRecord)
	r.reader.OnBlock, r.reader.OnSkip, r.reader.OnTick = p.stream.Add, p.stream.Skip, p.stream.Tick
	r.account.Tally, r.account.Seen = &r.reader.Tally, &p.stream.Seen
	if r.recordPath != "" {
		p.recorder = r.newRecorder()
	}
	return p
}

// forEach reads the input, and calls handle with each selected record in order. It prints bad lines on stderr.
func (p *pipeline) forEach(handle func(*dissect.Record) error) error {
	return p.forEachWithErrorHandler(handle, stderrErrorHandler{p.run})
}

// forEachWithErrorHandler is like forEach, for a command that handles bad lines itself.
func (p *pipeline) forEachWithErrorHandler(handle func(*dissect.Record) error, errorHandler inputErrorHandler) error {
	p.handle = handle
	in := &inputReader{run: p.run, stream: p.stream, drain: p.stream.Drain, errorHandler: errorHandler}
	in.reader.OnBadLine = func(frame int, err error) {
		_ = in.drain() // an error is returned again for the next block
		in.reportBadLine(frame, err)
	}
	in.reader.OnRemark = func(text string) { in.warn("%s%s", in.errorPrefix, text) }
	err := p.input(in)
	in.progress.clear()
	if err == nil {
		err = p.stream.Close()
	}
	if errors.Is(err, errLimitReached) {
		err = nil
	}
	if a := p.run.activeAlerts(); a != nil && err == nil {
		a.close()
	}
	if p.recorder != nil {
		err = cmp.Or(err, p.recorder.close())
	}
	return err
}

// handleRecord receives every decoded record. The recorder and the alerter see them all, whatever is selected.
func (p *pipeline) handleRecord(rec *dissect.Record) error {
	if p.recorder != nil {
		p.recorder.addComment(rec)
	}
	if a := p.run.activeAlerts(); a != nil {
		a.Add(rec)
	}
	level := p.selection.level(rec)
	if level == levelShown {
		p.countShown(rec.Frame)
	}
	if level < p.selection.minLevel {
		return nil
	}
	err := p.handle(rec)
	if err == nil && level == levelShown && p.run.account.PDUs == p.selection.limit {
		return errLimitReached
	}
	return err
}

// countShown counts a shown PDU and, once only, the frame that it came from.
func (p *pipeline) countShown(frame int) {
	a := &p.run.account
	a.PDUs++
	if frame > p.lastShownFrame {
		p.lastShownFrame = frame
		a.Shown++
	}
}

func isMultiCore() bool { return runtime.GOMAXPROCS(0) > 1 }
