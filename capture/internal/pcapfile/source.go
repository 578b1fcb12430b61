package pcapfile

import (
	"fmt"
	"io"

	"ppcdump/capture/internal/input"
)

const (
	chunkSize = 128 << 10
	// headroom is the space before a chunk, for the start of a packet that the previous chunk cut in two.
	headroom = 2 << 10
)

// A source reads a binary input in large chunks, and returns slices of them without copying.
type source struct {
	data   []byte // read, and not yet skipped
	offset int64
	err    error

	in       io.Reader
	chunk    []byte // the buffer that data lies in
	leftover []byte // the unread end of the previous chunk
	// These are set if a goroutine is reading ahead.
	filled chan chunk
	empty  chan []byte
}

type chunk struct {
	buffer []byte
	err    error
}

func (s *source) read(buffer []byte) chunk {
	if buffer == nil {
		buffer = make([]byte, headroom+chunkSize)
	}
	n, err := s.in.Read(buffer[headroom:cap(buffer)])
	return chunk{buffer[:headroom+n], err}
}

// readAhead starts a goroutine that reads and decompresses the input while earlier packets are being dissected.
func (s *source) readAhead() {
	const depth = 4
	s.filled, s.empty = make(chan chunk, depth+1), make(chan []byte, depth+1)
	for range depth {
		s.empty <- nil
	}
	go func() {
		defer close(s.filled)
		for buffer := range s.empty {
			c := s.read(buffer)
			s.filled <- c
			if c.err != nil {
				return
			}
		}
	}()
}

// close stops the goroutine that reads ahead, if there is one, and waits for it to end.
func (s *source) close() {
	if s.filled != nil {
		close(s.empty)
		for range s.filled {
		}
	}
}

func (s *source) refill() {
	s.leftover = append(s.leftover[:0], s.data...)
	var c chunk
	if s.filled == nil {
		c = s.read(s.chunk)
	} else {
		s.empty <- s.chunk
		c = <-s.filled
	}
	s.chunk, s.err = c.buffer, c.err
	if len(s.leftover) > headroom {
		s.leftover = append(s.leftover, s.chunk[headroom:]...)
		s.data = s.leftover
		return
	}
	s.data = s.chunk[headroom-len(s.leftover):]
	copy(s.data, s.leftover)
}

// peek returns the next n bytes. what describes them for an error message. At a clean end it returns io.EOF.
func (s *source) peek(n int, what string) ([]byte, error) {
	for len(s.data) < n && s.err == nil {
		s.refill()
	}
	switch {
	case len(s.data) >= n:
		return s.data[:n], nil
	case s.err == io.EOF && len(s.data) == 0:
		return nil, io.EOF
	case s.err == io.EOF:
		return nil, s.damaged("the capture is cut short: %s needs %d bytes, and %d are left", what, n, len(s.data))
	}
	return nil, &input.ReadError{Offset: s.offset, Within: what, Err: s.err}
}

// skip passes over bytes that have been peeked at.
func (s *source) skip(n int) { s.data, s.offset = s.data[n:], s.offset+int64(n) }

func (s *source) damaged(format string, args ...any) error {
	return &input.DamageError{Offset: s.offset, Cause: fmt.Sprintf(format, args...)}
}
