package capture

import (
	"bufio"
	"io"
	"slices"
)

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
