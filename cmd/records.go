package cmd

import (
	"cmp"
	"errors"

	"ppcdump/dissect"
)

// records are those of an input that a selection takes. Nothing is read until each is called.
type records struct {
	run       *run
	input     input
	selection selection
	stream    *dissect.Stream
	recording *recording // or nil

	use       func(*dissect.Record) error
	lastShown int // the frame
}

// errEnough ends the reading at a selection's limit.
var errEnough = errors.New("enough")

// take joins an input to a selection.
func (r *run) take(in input, s selection) *records { return r.takeFormatted(in, s, nil) }

// takeFormatted is take where f, unless nil, makes the text of those records that it can.
func (r *run) takeFormatted(in input, s selection, f *dissect.Formatter) *records {
	rs := &records{run: r, input: in, selection: s}
	if f != nil {
		f.Count = rs.count
	}
	o := r.options
	// At a limit, the account must stop with the record that reached it.
	o.SkipIdle, o.Parallel, o.Formatter = !s.needsIdle(), s.limit == 0 && severalCores(), f
	// An alert must not wait for a batch, and a packet's comments must be known when it is written.
	o.Parallel = o.Parallel && r.feed == nil && (r.record == "" || r.pcap.comment == nil)
	rs.stream = r.catalog.NewStream(o, rs.offer)
	r.reader.OnBlock, r.reader.OnSkip, r.reader.OnTick = rs.stream.Add, rs.stream.Skip, rs.stream.Tick
	r.account.Tally, r.account.Seen = &r.reader.Tally, &rs.stream.Seen
	if r.record != "" {
		rs.recording = r.newRecording()
	}
	return rs
}

// each reads the input, and hands the records to use in order. Bad lines are listed on stderr.
func (rs *records) each(use func(*dissect.Record) error) error {
	return rs.eachWithFaults(use, onStderr{rs.run})
}

// eachWithFaults is each for a command that deals with bad lines itself.
func (rs *records) eachWithFaults(use func(*dissect.Record) error, f faults) error {
	rs.use = use
	in := &reading{run: rs.run, stream: rs.stream, catchUp: rs.stream.Drain, faults: f}
	in.reader.OnBadLine = func(frame int, err error) {
		_ = in.catchUp() // the next block meets its error
		in.badLine(frame, err)
	}
	in.reader.OnRemark = func(text string) { in.complain(0, "%s%s", in.place, text) }
	err := rs.input(in)
	if in.progress.clear(); err == nil {
		err = rs.stream.Close()
	}
	if errors.Is(err, errEnough) {
		err = nil
	}
	if a := rs.run.alerts(); a != nil && err == nil {
		a.close()
	}
	if rs.recording != nil {
		err = cmp.Or(err, rs.recording.close())
	}
	return err
}

func (rs *records) offer(rec *dissect.Record) error {
	if rs.recording != nil {
		rs.recording.describe(rec)
	}
	if a := rs.run.alerts(); a != nil {
		a.Add(rec)
	}
	g := rs.selection.grade(rec)
	if g == shown {
		rs.count(rec.Frame)
	}
	if g < rs.selection.takes {
		return nil
	}
	err := rs.use(rec)
	if err == nil && g == shown && rs.run.account.PDUs == rs.selection.limit {
		return errEnough
	}
	return err
}

func (rs *records) count(frame int) {
	a := &rs.run.account
	if a.PDUs++; frame > rs.lastShown {
		rs.lastShown = frame
		a.Shown++
	}
}
