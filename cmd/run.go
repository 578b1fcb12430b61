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

// A run is the state of one command while it executes: its parsed flags, its outputs and its exit status. Between
// newRun and finish, a command chooses an input, a selection and a handler for the records:
//
//	err := r.newPipeline(captureInput, r.selectShown()).forEach(handle)
type run struct {
	*flags
	paths   []string // the input files
	catalog *dissect.Catalog
	options dissect.Options
	filter  *filter.Filter // nil without -Y
	reader  capture.Reader

	stdout   stdoutWriter
	out      *output.Out
	pcap     *pcapFile // nil without -w
	progress progressBar
	feed     *liveFeed // nil unless the input is live

	account  output.Account
	sources  []output.Source // the inputs reached so far
	badLines int
	status   exitStatus
}

// newRun validates the flags and prepares the outputs. files are the command's arguments.
func (f *flags) newRun(files []string) (r *run, err error) {
	r = &run{flags: f, paths: slices.Concat(f.files, files)}
	if r.feed, err = f.newLiveFeed(files); err != nil {
		return nil, err
	}
	if r.feed != nil && r.feed.listen {
		r.paths = []string{r.feed.name()}
	} else if len(r.paths) == 0 {
		r.paths = []string{stdioPath}
	}
	r.progress.enabled, r.progress.started = isTerminal(os.Stderr), time.Now()
	if r.progress.enabled && isTerminal(os.Stdout) {
		r.stdout.bar = &r.progress
	}
	coloured, err := f.useColour()
	if err != nil {
		return nil, err
	}
	r.out = output.New(&r.stdout, coloured)
	r.out.SetTerminal(isTerminal(os.Stdout))
	if columns := outputWidth(); columns > 0 {
		r.out.SetWidth(columns)
	}
	if r.options, err = f.dissectOptions(); err != nil {
		return nil, err
	}
	if err := cmp.Or(f.configureReader(&r.reader), f.checkOutputsAreNotInputs(r.paths)); err != nil {
		return nil, err
	}
	if r.catalog, err = f.loadCatalog(); err != nil {
		return nil, err
	}
	if f.filterText != "" {
		if r.filter, err = r.parseFilter("-Y", f.filterText); err != nil {
			return nil, err
		}
	}
	if f.writePath == stdioPath && f.textRequested() {
		return nil, errors.New("-w - and -T would both write to stdout")
	}
	if f.recordPath == stdioPath && f.writePath == "" {
		return nil, fmt.Errorf("%s prints to stdout, so -w needs a file", f.command.Name())
	}
	if path := cmp.Or(f.writePath, f.recordPath); path != "" {
		r.pcap, err = newPcapFile(path)
	}
	// Finish writing the pcap even if the reader of stdout quits.
	// A recording needs no such care, as it may end at any packet.
	r.stdout.ignoreEPIPE = f.writePath != "" && f.writePath != stdioPath
	return r, err
}

func (r *run) parseFilter(flag, text string) (*filter.Filter, error) {
	parse := filter.Parse
	if r.allowCallFields {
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
	if r.policyPath != "" {
		err = withFile(r.policyPath, func(in *os.File) error {
			policy, err = calls.LoadPolicy(r.policyPath, in)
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

// raiseStatus makes the exit status at least s. exitUsage takes precedence over the others.
func (r *run) raiseStatus(s exitStatus) {
	if r.status != exitUsage && (s == exitUsage || s > r.status) {
		r.status = s
	}
}

// reportError prints a message as warn does, and raises the exit status to s.
func (r *run) reportError(s exitStatus, format string, args ...any) {
	r.warn(format, args...)
	r.raiseStatus(s)
}

// warn prints a message on stderr, after flushing stdout so that the two stay in order.
func (r *run) warn(format string, args ...any) {
	_ = r.out.Flush() // finish returns any error
	r.progress.whileHidden(func() { warn(format, args...) })
}

// nothingRead reports whether no input could be used, in which case an empty result would be misleading.
func (r *run) nothingRead() bool { return r.status == exitUsage && r.reader.Tally.Delivered() == 0 }

// printTotals prints the counts of packets and PDUs on stderr, if always is set or signalling may have been lost.
func (r *run) printTotals(always bool) {
	if r.out.Flush() == nil && r.reader.Tally.Frames() > 0 && r.account.Lost() || always && r.stdout.err == nil {
		warn("%s", &r.account)
	}
}

// finish flushes and closes the outputs. It returns the first error, or else any non-zero exit status.
func (r *run) finish(err error) error {
	if r.pcap != nil {
		err = cmp.Or(err, r.pcap.close(err == nil && r.status != exitUsage))
	}
	if err = cmp.Or(err, r.out.Flush()); err != nil && !isBrokenPipe(err) {
		return err
	}
	if r.status != 0 {
		return r.status
	}
	return nil
}
