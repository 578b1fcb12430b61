package cmd

import (
	"bufio"
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/output"
)

// A pcapFile is the file of -w.
type pcapFile struct {
	*capture.Writer
	file   lateFile
	buffer *bufio.Writer
	// comment says what a record's packet is to be told of it. It is nil but for a pcapng.
	comment  func(*dissect.Record) string
	findings *findingComments // or nil
}

func newPcapFile(path string) (*pcapFile, error) {
	if path == stdio && isTerminal(os.Stdout) {
		return nil, errors.New("a pcap is binary; send it to a file or a pipe")
	}
	p := &pcapFile{file: lateFile{path: path}}
	p.buffer = bufio.NewWriterSize(&p.file, 64<<10)
	p.Writer = capture.NewWriter(p.buffer)
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz", ".bz2", ".xz", ".zst", ".lz4", ".zip":
		warn("-w: %s will be a plain pcap, not compressed and with no comments; write a .pcap or .pcapng, and compress that", path)
	case ".pcapng":
		p.Writer, p.comment = capture.NewPcapngWriter(p.buffer), output.New(nil, false).Comment
	}
	return p, nil
}

func (p *pcapFile) Write(f capture.Frame) error {
	if p.findings != nil {
		p.findings.packet(f.Number)
	}
	return p.Writer.Write(f)
}

// close ends the file. With no packet in it, it is made only if even an empty one is wanted.
func (p *pcapFile) close(evenEmpty bool) (err error) {
	if evenEmpty {
		err = p.Start()
	}
	if err == nil {
		err = p.buffer.Flush()
	}
	if err = cmp.Or(err, p.file.close()); p.findings != nil {
		defer p.findings.files.discard()
		if err == nil && p.file.file != nil {
			err = p.findings.putIn(p.file.path)
		}
	}
	return err
}
