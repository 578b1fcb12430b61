package cmd

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"

	"ppcdump/capture"
	"ppcdump/dissect"
)

// An input is where a command's blocks come from. It reads them all with the run's reader.
type input func(*reading) error

// captures reads files of every kind, or the feed that the flags put in their place.
func captures(in *reading) error {
	if in.feed == nil {
		return in.readFiles()
	}
	if err := in.startAlerts(&in.stream.Seen); err != nil {
		return err
	}
	if !in.feed.listens {
		return in.followFiles()
	}
	dropped, err := in.datagrams()
	in.reader.Tally.AddDropped(dropped)
	return err
}

func (in *reading) readFiles() error {
	var err error
	if in.merge && len(in.paths) > 1 {
		err = in.merged()
	} else {
		err = in.inTurn()
	}
	if hint := in.reader.Tally.Hint(); err == nil && hint != "" {
		in.complain(0, "%s", hint)
	}
	return err
}

// A reading is an input at work.
type reading struct {
	*run
	stream *dissect.Stream // nil where the input is not of blocks
	// catchUp has all that has been read be used. It gives its error again when called again.
	catchUp func() error
	faults  faults
	pipes   *pipes // with --live, or nil
	place   string // what the errors of lines start with
}

// faults is told what could not be read, in its place among the records.
type faults interface {
	BadLine(frame int, err error)
	// BadInput gets a file that is missing or damaged, which has been reported on stderr.
	BadInput(err error)
}

// onStderr lists bad lines there, but keeps a wrong file from flooding it.
type onStderr struct{ *run }

func (onStderr) BadInput(error) {}

func (r onStderr) BadLine(_ int, err error) {
	const most = 1000
	if r.badLines <= most {
		r.complain(0, "%v", err)
	} else if r.badLines == most+1 {
		r.complain(0, "further bad lines are counted, and not listed")
	}
}

func (in *reading) badLine(frame int, err error) {
	in.badLines++
	in.faults.BadLine(frame, fmt.Errorf("%s%w", in.place, err))
}

// flush comes before any wait for input.
func (in *reading) flush() error {
	if err := in.catchUp(); err != nil {
		return err
	}
	return in.run.flush()
}

// eachFile hands every file to read. One that is missing or damaged is reported, and the next is still read.
func (in *reading) eachFile(read func(io.Reader) error) error {
	for _, path := range in.paths {
		if err := in.file(path, read); err != nil {
			return err
		}
	}
	return nil
}

func (in *reading) file(path string, read func(io.Reader) error) error {
	in.place = displayName(path) + ": "
	file, err := in.open(path)
	if err != nil {
		return in.ended(err)
	}
	if file != os.Stdin {
		defer file.Close()
	}
	return in.ended(read(in.watch(file, new(extent))))
}

func (in *reading) open(path string) (*os.File, error) {
	if in.pipes != nil {
		return in.pipes.open(path)
	}
	return open(path)
}

// ended takes the outcome of reading a file, and returns an error only if the run cannot go on.
func (in *reading) ended(err error) error {
	if err := in.catchUp(); err != nil {
		return err
	}
	var (
		damaged  *capture.DamageError
		unknown  *capture.FormatError
		unopened *openError
	)
	s := status(exitUsage)
	switch {
	case errors.As(err, &damaged):
		s, err = exitDamaged, fmt.Errorf("%s%w", in.place, err)
	case errors.As(err, &unknown):
		err = fmt.Errorf("%s%w", in.place, err)
	case !errors.As(err, &unopened):
		return err
	case in.mayBeFilter(unopened):
		err = fmt.Errorf("%w; if it is a filter, it needs -Y before it", err)
	}
	in.complain(s, "%v", err)
	in.faults.BadInput(err)
	return nil
}

// watch adds the file to those whose progress is shown together.
func (in *reading) watch(file *os.File, all *extent) io.Reader {
	if in.pipes != nil {
		return &livePipe{pipes: in.pipes, file: file}
	}
	w := &watchedFile{in: in, file: file, size: -1, all: all}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		w.size = info.Size()
		all.size += w.size
	}
	const large = 1 << 20
	in.reader.Ahead = w.size > large && severalCores()
	return w
}

func severalCores() bool { return runtime.GOMAXPROCS(0) > 1 }

// A watchedFile flushes the output before any read that may block, and shows the progress of a long file.
type watchedFile struct {
	in   *reading
	file *os.File
	// size is that of a regular file, and -1 for anything that may block.
	size int64
	all  *extent
}

type extent struct{ size, done int64 }

func (w *watchedFile) Read(p []byte) (int, error) {
	if w.size < 0 {
		if err := w.in.flush(); err != nil {
			return 0, &capture.StopError{Err: err}
		}
	}
	n, err := w.file.Read(p)
	if w.size > 0 {
		w.all.done += int64(n)
		w.in.progress.update(w.all.done, w.all.size)
	}
	return n, err
}
