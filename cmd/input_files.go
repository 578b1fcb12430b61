package cmd

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"ppcdump/capture"
	"ppcdump/output"
)

// readSequentially reads one file after another.
func (in *inputReader) readSequentially() error {
	for i, path := range in.paths {
		if i > 0 {
			if err := in.stream.NextInput(); err != nil {
				return err
			}
		}
		in.sources = append(in.sources, output.Source{Path: displayName(path), FramesBefore: in.reader.Tally.Frames()})
		if err := in.readFile(path, in.reader.Read); err != nil {
			return err
		}
		in.warnIfWrongSide()
	}
	in.warnIfOverlapping()
	return nil
}

// readMerged reads all files at once, and interleaves their packets in order of time.
func (in *inputReader) readMerged() error {
	var (
		prefixes []string
		files    []io.Reader
		total    byteProgress
	)
	for _, path := range in.paths {
		if path == stdioPath && slices.Contains(prefixes, stdioPath) {
			continue
		}
		file, err := in.open(path)
		if err != nil {
			if err := in.finishFile(err); err != nil {
				return err
			}
			continue
		}
		if file != os.Stdin {
			defer file.Close()
		}
		in.sources = append(in.sources, output.Source{Path: displayName(path), Merged: true})
		prefixes, files = append(prefixes, displayName(path)+": "), append(files, in.wrapFile(file, &total))
	}
	err := in.reader.Merge(files, func(i int) { in.errorPrefix = prefixes[i] }, func(_ int, err error) error { return in.finishFile(err) })
	if err == nil {
		in.errorPrefix = ""
		in.warnIfWrongSide()
	}
	return err
}

// warnIfWrongSide suggests adding or removing --radio-side, if the last input decodes better with its directions swapped.
func (in *inputReader) warnIfWrongSide() {
	switch {
	case !in.stream.Seen.Input().WrongSide():
	case in.radioSide:
		in.warn("%sthe PDUs read better with their directions swapped; if this is a base station's log, leave out --radio-side", in.errorPrefix)
	default:
		in.warn("%sthe PDUs read better with their directions swapped; if this is a radio's log, add --radio-side", in.errorPrefix)
	}
}

// warnIfOverlapping suggests --merge for the first two files that were recorded at the same time.
func (in *inputReader) warnIfOverlapping() {
	inputs := in.stream.Seen.Inputs
	for later := range inputs {
		for earlier := range later {
			if a, b := in.paths[earlier], in.paths[later]; inputs[earlier].Overlaps(&inputs[later]) && !sameFile(a, b) {
				in.warn("%s and %s overlap in time, and were read one after the other; --merge reads them in order of time", displayName(a), displayName(b))
				return
			}
		}
	}
}

func (in *inputReader) readCaptureFiles() error {
	var err error
	if in.merge && len(in.paths) > 1 {
		err = in.readMerged()
	} else {
		err = in.readSequentially()
	}
	if hint := in.reader.Tally.Hint(); err == nil && hint != "" {
		in.warn("%s", hint)
	}
	return err
}

// readEachFile calls read with each input file. A missing or damaged file is reported, and does not stop the others.
func (in *inputReader) readEachFile(read func(io.Reader) error) error {
	for _, path := range in.paths {
		if err := in.readFile(path, read); err != nil {
			return err
		}
	}
	return nil
}

func (in *inputReader) readFile(path string, read func(io.Reader) error) error {
	in.errorPrefix = displayName(path) + ": "
	file, err := in.open(path)
	if err != nil {
		return in.finishFile(err)
	}
	if file != os.Stdin {
		defer file.Close()
	}
	return in.finishFile(read(in.wrapFile(file, new(byteProgress))))
}

func (in *inputReader) open(path string) (*os.File, error) {
	if in.pipeWaiter != nil {
		return in.pipeWaiter.open(path)
	}
	return openInput(path)
}

// finishFile reports the error, if any, from opening or reading a file. It returns an error only if the run must stop.
func (in *inputReader) finishFile(err error) error {
	if err := in.drain(); err != nil {
		return err
	}
	var (
		damaged  *capture.DamageError
		unknown  *capture.FormatError
		unopened *openError
	)
	status := exitStatus(exitUsage)
	switch {
	case errors.As(err, &damaged):
		status, err = exitDamaged, fmt.Errorf("%s%w", in.errorPrefix, err)
	case errors.As(err, &unknown):
		err = fmt.Errorf("%s%w", in.errorPrefix, err)
	case !errors.As(err, &unopened):
		return err
	case in.mayBeFilter(unopened):
		err = fmt.Errorf("%w; if it is a filter, it needs -Y before it", err)
	}
	in.reportError(status, "%v", err)
	in.errorHandler.BadInput(err)
	return nil
}

// wrapFile returns the reader to use for a file, and adds the file's size to the total of the progress bar.
func (in *inputReader) wrapFile(file *os.File, total *byteProgress) io.Reader {
	if in.pipeWaiter != nil {
		return &livePipe{pipeWaiter: in.pipeWaiter, file: file}
	}
	wrapped := &inputFile{in: in, file: file, size: -1, total: total}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		wrapped.size = info.Size()
		total.size += wrapped.size
	}
	const readAheadSize = 1 << 20
	in.reader.Ahead = wrapped.size > readAheadSize && isMultiCore()
	return wrapped
}

// An inputFile flushes the output before any read that may block, and updates the progress bar.
type inputFile struct {
	in   *inputReader
	file *os.File
	// size is -1 for anything but a regular file, such as a pipe, whose reads may block.
	size  int64
	total *byteProgress
}

// byteProgress counts the bytes of the files that share one progress bar.
type byteProgress struct{ size, read int64 }

func (f *inputFile) Read(p []byte) (int, error) {
	if f.size < 0 {
		if err := f.in.flush(); err != nil {
			return 0, &capture.StopError{Err: err}
		}
	}
	n, err := f.file.Read(p)
	if f.size > 0 {
		f.total.read += int64(n)
		f.in.progress.update(f.total.read, f.total.size)
	}
	return n, err
}
