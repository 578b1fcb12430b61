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
	comment func(*dissect.Record) string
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

// close ends the file. With no packet in it, it is made only if even an empty one is wanted.
func (p *pcapFile) close(evenEmpty bool) (err error) {
	if evenEmpty {
		err = p.Start()
	}
	if err == nil {
		err = p.buffer.Flush()
	}
	return cmp.Or(err, p.file.close())
}
