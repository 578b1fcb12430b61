package cmd

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/output"
)

// A pcapFile is the file of -w. It is not created before there is something to put in it.
type pcapFile struct {
	*capture.Writer
	path   string
	file   *os.File
	buffer *bufio.Writer
	// comment says what a record's packet is to be told of it. It is nil but for a pcapng.
	comment func(*dissect.Record) string
}

func newPcapFile(path string) (*pcapFile, error) {
	if path == stdio && isTerminal(os.Stdout) {
		return nil, errors.New("a pcap is binary; send it to a file or a pipe")
	}
	p := &pcapFile{path: path}
	p.buffer = bufio.NewWriterSize(writerFunc(p.write), 64<<10)
	p.Writer = capture.NewWriter(p.buffer)
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz", ".bz2", ".xz", ".zst", ".lz4", ".zip":
		warn("-w: %s will be a plain pcap, not compressed and with no comments; write a .pcap or .pcapng, and compress that", path)
	case ".pcapng":
		p.Writer, p.comment = capture.NewPcapngWriter(p.buffer), output.New(nil, false).Comment
	}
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
