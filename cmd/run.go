package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/filter"
	"ppcdump/output"
)

// A run is one command at work: what its flags came to, its outputs and its exit status.
// Between start and finish, a command names an input, a selection, and what to do with each record:
//
//	err := r.take(captures, r.shown()).each(use)
type run struct {
	*flags
	paths   []string // of the inputs
	catalog *dissect.Catalog
	options dissect.Options
	filter  *filter.Filter // of -Y, or nil
	reader  capture.Reader

	stdout   stdout
	out      *output.Out
	pcap     *pcapFile // of -w, or nil
	progress progress
	feed     *feed // of a live run, or nil

	account  output.Account
	sources  []output.Source // the inputs that reading has come to
	badLines int
	status   status
}

// start checks the flags. Files are those named as arguments.
func (f *flags) start(files []string) (r *run, err error) {
	r = &run{flags: f, paths: slices.Concat(f.files, files)}
	if r.feed, err = f.newFeed(files); err != nil {
		return nil, err
	}
	if r.feed != nil && r.feed.listens {
		r.paths = []string{r.feed.name()}
	} else if len(r.paths) == 0 {
		r.paths = []string{stdio}
	}
	r.progress.enabled, r.progress.since = isTerminal(os.Stderr), time.Now()
	if r.progress.enabled && isTerminal(os.Stdout) {
		r.stdout.bar = &r.progress
	}
	coloured, err := f.coloured()
	if err != nil {
		return nil, err
	}
	r.out = output.New(&r.stdout, coloured)
	r.out.SetTerminal(isTerminal(os.Stdout))
	if columns := pageWidth(); columns > 0 {
		r.out.SetWidth(columns)
	}
	if r.options, err = f.options(); err != nil {
		return nil, err
	}
	if err := cmp.Or(f.configure(&r.reader), f.guardInputs(r.paths)); err != nil {
		return nil, err
	}
	if r.catalog, err = f.catalog(); err != nil {
		return nil, err
	}
	if f.filterText != "" {
		if r.filter, err = r.parseFilter("-Y", f.filterText); err != nil {
			return nil, err
		}
	}
	if f.write == stdio && f.asksForText() {
		return nil, errors.New("-w - and -T would both write to stdout")
	}
	if f.record == stdio && f.write == "" {
		return nil, fmt.Errorf("%s prints to stdout, so -w needs a file", f.command.Name())
	}
	if path := cmp.Or(f.write, f.record); path != "" {
		r.pcap, err = newPcapFile(path)
	}
	// A file is finished though its text is no longer read. A recording is whole at every moment.
	r.stdout.outlast = f.write != "" && f.write != stdio
	return r, err
}

func flagError(flag string, err error) error { return fmt.Errorf("%s: %w", flag, err) }

func (r *run) parseFilter(flag, text string) (*filter.Filter, error) {
	parse := filter.Parse
	if r.withCalls {
		parse = filter.ParseWithCalls
	}
	f, err := parse(text, r.catalog)
	if err != nil {
		return nil, flagError(flag, err)
	}
	for _, warning := range f.Warnings() {
		warn("%s: warning: %s", flag, warning)
	}
	return f, nil
}

func (r *run) loadPolicy() (policy *calls.Policy, err error) {
	if r.policy != "" {
		err = withFile(r.policy, func(in *os.File) error {
			policy, err = calls.LoadPolicy(r.policy, in)
			return err
		})
	}
	return policy, err
}

func (r *run) flush() error {
	if r.pcap != nil {
		if err := r.pcap.buffer.Flush(); err != nil {
			return err
		}
	}
	return r.out.Flush()
}

// raise makes the exit status at least s. Wrong usage outranks the rest.
func (r *run) raise(s status) {
	if r.status != exitUsage && (s == exitUsage || s > r.status) {
		r.status = s
	}
}

// complain reports a fault after the output that came before it, and raises the exit status.
func (r *run) complain(s status, format string, args ...any) {
	_ = r.out.Flush() // the error stays in out
	r.progress.aside(func() { warn(format, args...) })
	r.raise(s)
}

// nothingRead tells that no input could be used, so that an empty report would mislead.
func (r *run) nothingRead() bool { return r.status == exitUsage && r.reader.Tally.Delivered() == 0 }

// closingLine accounts for the input, if the user is watching or must know of a loss.
func (r *run) closingLine(always bool) {
	if r.out.Flush() == nil && r.reader.Tally.Frames() > 0 && r.account.Lost() || always && r.stdout.err == nil {
		warn("%s", &r.account)
	}
}

// finish flushes the outputs, and returns what the command is to return.
func (r *run) finish(err error) error {
	if r.pcap != nil {
		err = cmp.Or(err, r.pcap.close(err == nil && r.status != exitUsage))
	}
	if err = cmp.Or(err, r.out.Flush()); err != nil && !closedPipe(err) {
		return err
	}
	if r.status != 0 {
		return r.status
	}
	return nil
}
