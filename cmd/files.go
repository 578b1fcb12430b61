package cmd

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"

	"ppcdump/capture"
)

// stdio is the name of standard input or output among files.
const stdio = "-"

func displayName(path string) string {
	if path == stdio {
		return "stdin"
	}
	return path
}

// withFile opens a file for use.
func withFile(path string, use func(*os.File) error) error {
	if path == stdio {
		return use(os.Stdin)
	}
	in, err := os.Open(path)
	if err != nil {
		return &openError{path, cause(err)}
	}
	defer in.Close()
	if info, err := in.Stat(); err == nil && info.IsDir() {
		return &openError{path, errors.New("it is a directory")}
	}
	return use(in)
}

type openError struct {
	path string
	err  error
}

func (e *openError) Error() string { return fmt.Sprintf("cannot open %s: %v", e.path, e.err) }

func statOf(path string, standard *os.File) os.FileInfo {
	stat := standard.Stat
	if path != stdio {
		stat = func() (os.FileInfo, error) { return os.Stat(path) }
	}
	if info, err := stat(); err == nil && info.Mode().IsRegular() {
		return info
	}
	return nil
}

func sameFile(a, b string) bool {
	return a == b || os.SameFile(statOf(a, os.Stdin), statOf(b, os.Stdin))
}

// guardInputs fails if standard output, or the file to be written, is one of the files to be read.
func (f *flags) guardInputs(inputs []string) error {
	for _, target := range []string{stdio, f.write} {
		written := statOf(target, os.Stdout)
		if written == nil {
			continue
		}
		for _, path := range slices.Concat(inputs, f.definitionFiles(), []string{f.policy}) {
			if os.SameFile(written, statOf(path, os.Stdin)) {
				return fmt.Errorf("the output is the same file as the input %s; choose another", displayName(path))
			}
		}
	}
	return nil
}

// An input flushes the output before any read that may block, and shows the progress of a long file.
type input struct {
	file *os.File
	// size is that of a regular file, and -1 for anything that may block.
	size     int64
	flush    func() error
	progress *progress
	done     int64
}

func (in *input) Read(p []byte) (int, error) {
	if in.size < 0 {
		if err := in.flush(); err != nil {
			return 0, &capture.StopError{Err: err}
		}
	}
	n, err := in.file.Read(p)
	if in.done += int64(n); in.size > 0 {
		in.progress.update(in.done, in.size)
	}
	return n, err
}

// progress is a bar on stderr, if that is a terminal, from when a run has taken long enough to need one.
type progress struct {
	enabled bool
	since   time.Time
	bar     *progressbar.ProgressBar
	drawn   bool
}

func (p *progress) update(done, size int64) {
	const patience = 300 * time.Millisecond
	if !p.enabled || time.Since(p.since) < patience {
		return
	}
	if p.bar == nil || p.bar.GetMax64() != size {
		p.bar = progressbar.NewOptions64(size, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription("reading"),
			progressbar.OptionShowBytes(true), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetWidth(30))
	}
	p.drawn = p.bar.Set64(min(done, size-1)) == nil
}

// clear takes the bar off the screen. A failure to draw on stderr is nothing to stop for.
func (p *progress) clear() {
	if p.drawn {
		p.drawn = false
		_ = p.bar.Clear()
	}
}

// A pcapFile is the file of -w. It is not created before there is something to put in it.
type pcapFile struct {
	*capture.Writer
	path   string
	file   *os.File
	buffer *bufio.Writer
}

func newPcapFile(path string) (*pcapFile, error) {
	if path == stdio && isTerminal(os.Stdout) {
		return nil, errors.New("a pcap is binary; send it to a file or a pipe")
	}
	p := &pcapFile{path: path}
	p.buffer = bufio.NewWriterSize(writerFunc(p.write), 64<<10)
	p.Writer = capture.NewWriter(p.buffer)
	return p, nil
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func (p *pcapFile) write(data []byte) (n int, err error) {
	if p.path == stdio {
		return new(stdout).Write(data)
	}
	if p.file == nil {
		if p.file, err = os.Create(p.path); err != nil {
			return 0, p.failed(err)
		}
	}
	n, err = p.file.Write(data)
	return n, p.failed(err)
}

func (p *pcapFile) failed(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %v", p.path, cause(err))
}

// close ends the file. With no packet in it, it is made only if even an empty one is wanted.
func (p *pcapFile) close(evenEmpty bool) (err error) {
	if evenEmpty {
		err = p.Start()
	}
	if err == nil {
		err = p.buffer.Flush()
	}
	if p.file != nil {
		if closeErr := p.failed(p.file.Close()); err == nil {
			err = closeErr
		}
	}
	return err
}
