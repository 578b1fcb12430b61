package capture

import (
	"bufio"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
)

// A compression is a wrapping around an input of any kind. With no open, it is only named in an error.
type compression struct {
	name, magic string
	open        func(io.Reader) (io.Reader, error)
}

func openGzip(in io.Reader) (io.Reader, error) { return gzip.NewReader(in) }

func compressionOf(in *bufio.Reader) *compression {
	for i := range compressions {
		if startsWith(in, compressions[i].magic) {
			return &compressions[i]
		}
	}
	return nil
}

func (r *Reader) readCompressed(in io.Reader, c *compression) error {
	unpacked, err := c.open(in)
	if err != nil {
		return damage(0, "the "+c.name+" header", err)
	}
	err = r.readPlain(bufio.NewReaderSize(unpacked, readBuffer))
	if damaged := (*DamageError)(nil); errors.As(err, &damaged) {
		damaged.Unzipped = true
	}
	return err
}

// A container is a kind of file that holds packets. read hands each to Reader.frame.
type container struct {
	magics []string
	read   func(*Reader, *source) error
}

func containerOf(in *bufio.Reader) *container {
	for i := range containers {
		if slices.ContainsFunc(containers[i].magics, func(magic string) bool { return startsWith(in, magic) }) {
			return &containers[i]
		}
	}
	return nil
}

func (r *Reader) readContainer(in io.Reader, c *container) error {
	if r.parser == nil {
		r.parser = newPacketParser()
	}
	s := &source{in: in}
	if r.Ahead {
		s.readAhead()
	}
	defer s.close()
	return c.read(r, s)
}
