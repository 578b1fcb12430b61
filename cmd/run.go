package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/filter"
	"ppcdump/output"
)

// A run is one command at work: its inputs, the stream of records between, and its output.
type run struct {
	*flags
	catalog *dissect.Catalog
	options dissect.Options
	chosen  *filter.Filter
	inputs  []string

	reader   capture.Reader
	stream   *dissect.Stream
	account  output.Account
	lastSeen int // the latest frame that had a record shown
	badLines int

	stdout   stdout
	out      *output.Out
	pcap     *pcapFile
	progress progress
	status   status

	// onBadLine and onBadInput, if set, get the faults that are also reported on stderr.
	onBadLine  func(frame int, err error)
	onBadInput func(err error)
	// onFiltered, if set, gets the records that -Y leaves out.
	onFiltered func(*dissect.Record)
}

// errEnough ends the reading when -c is reached.
var errEnough = errors.New("enough")

// start checks the flags. Files are those named as arguments.
func (f *flags) start(files []string) (r *run, err error) {
	r = &run{flags: f, inputs: slices.Concat(f.files, files)}
	r.progress.enabled, r.progress.since = isTerminal(os.Stderr), time.Now()
	if r.progress.enabled && isTerminal(os.Stdout) {
		r.stdout.bar = &r.progress
	}
	coloured, err := f.coloured()
	if err != nil {
		return nil, err
	}
	r.out = output.New(&r.stdout, coloured)
	if r.options, err = f.options(); err != nil {
		return nil, err
	}
	if err := cmp.Or(f.configure(&r.reader), f.guardInputs(r.sources())); err != nil {
		return nil, err
	}
	if r.catalog, err = f.catalog(); err != nil {
		return nil, err
	}
	if f.filter != "" {
		if r.chosen, err = r.parseFilter("-Y", f.filter); err != nil {
			return nil, err
		}
	}
	if f.write == stdio && f.asksForText() {
		return nil, errors.New("-w - and -T would both write to stdout")
	}
	if f.write != "" {
		r.pcap, err = newPcapFile(f.write)
		// A file is finished though its text is no longer read. A recording is whole at every moment.
		r.stdout.outlast = f.writesOutput() && f.write != stdio
	}
	return r, err
}

func (r *run) sources() []string {
	if len(r.inputs) == 0 {
		return []string{stdio}
	}
	return r.inputs
}

func flagError(flag string, err error) error { return fmt.Errorf("%s: %w", flag, err) }

func (r *run) parseFilter(flag, text string) (*filter.Filter, error) {
	f, err := filter.Parse(text, r.catalog)
	if err != nil {
		return nil, flagError(flag, err)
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

// connect sends the reader's blocks through a stream. Each record that -Y lets pass goes to use,
// with whether read would show it. needsIdle asks for records of the blocks that have no SDU.
func (r *run) connect(needsIdle bool, use func(rec *dissect.Record, shown bool) error) {
	if r.chosen != nil {
		needsIdle = !r.chosen.NeedsSDU()
	}
	// -c and -w need each record while its packet is still the latest.
	r.options.SkipIdle, r.options.Parallel = !needsIdle, r.count == 0 && r.pcap == nil && runtime.GOMAXPROCS(0) > 1
	r.stream = r.catalog.NewStream(r.options, func(rec *dissect.Record) error {
		if r.chosen != nil && !r.chosen.Match(rec) {
			if r.onFiltered != nil {
				r.onFiltered(rec)
			}
			return nil
		}
		shown := r.all || r.chosen != nil || rec.Noteworthy()
		if shown {
			r.countShown(rec.Frame)
		}
		if err := use(rec, shown); err != nil || !shown || r.account.PDUs != r.count {
			return err
		}
		return errEnough
	})
	r.reader.OnBlock = r.stream.Add
	r.account.Tally, r.account.Seen = &r.reader.Tally, &r.stream.Seen
}

func (r *run) countShown(frame int) {
	if r.account.PDUs++; frame > r.lastSeen {
		r.lastSeen = frame
		r.account.Shown++
	}
}

// catchUp gets the records of all that has been read. Its error stays in the stream, which gives it again.
func (r *run) catchUp() error {
	if r.stream == nil {
		return nil
	}
	return r.stream.Drain()
}

func (r *run) flush() error {
	if err := r.catchUp(); err != nil {
		return err
	}
	if r.pcap != nil {
		if err := r.pcap.buffer.Flush(); err != nil {
			return err
		}
	}
	return r.out.Flush()
}

// complain reports a fault after the output that came before it, and raises the exit status.
func (r *run) complain(s status, format string, args ...any) {
	_ = r.out.Flush() // the error stays in out
	r.progress.aside(func() { warn(format, args...) })
	if r.status != exitUsage && (s == exitUsage || s > r.status) {
		r.status = s
	}
}

// reportBadLines names the input in the errors of its lines, and keeps a wrong file from flooding stderr.
func (r *run) reportBadLines(prefix string) {
	const most = 1000
	r.reader.OnBadLine = func(frame int, err error) {
		_ = r.catchUp()
		err = fmt.Errorf("%s%w", prefix, err)
		if r.badLines++; r.onBadLine != nil {
			r.onBadLine(frame, err)
		} else if r.badLines <= most {
			r.complain(0, "%v", err)
		} else if r.badLines == most+1 {
			r.complain(0, "further bad lines are counted, and not listed")
		}
	}
}

// each hands every input to read. One that is missing or damaged is reported, and the next is still read.
func (r *run) each(read func(io.Reader) error) error {
	for _, path := range r.sources() {
		name := displayName(path)
		r.reportBadLines(name + ": ")
		err := withFile(path, func(file *os.File) error {
			in := &input{file: file, size: -1, flush: r.flush, progress: &r.progress}
			if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
				in.size = info.Size()
			}
			const large = 1 << 20
			r.reader.Ahead = in.size > large && runtime.GOMAXPROCS(0) > 1
			return read(in)
		})
		if err := r.catchUp(); err != nil {
			return err
		}
		var (
			damaged  *capture.DamageError
			unknown  *capture.FormatError
			unopened *openError
		)
		s := status(exitUsage)
		switch {
		case err == nil:
			continue
		case errors.As(err, &damaged):
			s, err = exitDamaged, fmt.Errorf("%s: %w", name, err)
		case errors.As(err, &unknown):
			err = fmt.Errorf("%s: %w", name, err)
		case !errors.As(err, &unopened):
			return err
		}
		if r.complain(s, "%v", err); r.onBadInput != nil {
			r.onBadInput(err)
		}
	}
	return nil
}

// drain ends the stream after the reading that gave err.
func (r *run) drain(err error) error {
	if r.progress.clear(); err == nil {
		err = r.stream.Close()
	}
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// readCaptures reads every input of any kind.
func (r *run) readCaptures() error {
	err := r.drain(r.each(r.reader.Read))
	if hint := r.reader.Tally.Hint(); err == nil && hint != "" {
		r.complain(0, "%s", hint)
	}
	return err
}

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
