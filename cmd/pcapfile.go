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

// A pcapFile is the pcap or pcapng file that -w writes.
type pcapFile struct {
	*capture.Writer
	file   lazyFile
	buffer *bufio.Writer
	// comment returns the packet comment for a record. It is nil unless the file is a pcapng.
	comment  func(*dissect.Record) string
	findings *findingComments // nil unless findings are saved too
}

func newPcapFile(path string) (*pcapFile, error) {
	if path == stdioPath && isTerminal(os.Stdout) {
		return nil, errors.New("a pcap is binary; send it to a file or a pipe")
	}
	p := &pcapFile{file: lazyFile{path: path}}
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
		p.findings.addPacket(f.Number)
	}
	return p.Writer.Write(f)
}

// close flushes and closes the file, and adds any findings. A file with no packets is created only if createIfEmpty is set.
func (p *pcapFile) close(createIfEmpty bool) (err error) {
	if createIfEmpty {
		err = p.Start()
	}
	if err == nil {
		err = p.buffer.Flush()
	}
	err = cmp.Or(err, p.file.close())
	if p.findings != nil {
		defer p.findings.files.discard()
		if err == nil && p.file.file != nil {
			err = p.findings.rewriteFile(p.file.path)
		}
	}
	return err
}

// skipUnsavable reports a record that cannot be encoded for saving, and returns nil so that the run continues. It
// returns any other error unchanged.
func (r *run) skipUnsavable(frame int, err error) error {
	if isEncodeError(err) {
		r.reportError(exitFailure, "frame %d is not saved: %v", frame, err)
		return nil
	}
	return err
}
