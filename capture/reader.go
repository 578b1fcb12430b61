package capture

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"

	"ppcdump/ieformat"
)

// Limits on input, far above real use.
const (
	MaxPacket = 256 << 10
	MaxLine   = 64 << 10
	// maxSkip bounds what is passed over to reach the next line or pcapng block.
	maxSkip = 16 << 20
	// maxPacketBlock is the largest packet with its pcapng header and options.
	maxPacketBlock = MaxPacket + 64<<10
)

// A DamageError tells that the input is cut short or corrupt. All before Offset has been delivered.
type DamageError struct {
	Offset int64
	Cause  string
	// Unzipped tells that Offset counts the bytes of a gzip file's contents.
	Unzipped bool
}

func (e *DamageError) Error() string {
	where := fmt.Sprintf("at byte offset %d", e.Offset)
	if e.Unzipped {
		where += " of the unzipped data"
	}
	return fmt.Sprintf("damaged input %s: %s", where, e.Cause)
}

// A FormatError tells that the input is of no kind that can be read.
type FormatError struct{ Cause string }

func (e *FormatError) Error() string { return e.Cause }

// A Reader delivers the blocks of any number of inputs, with frame numbers that run on.
type Reader struct {
	// Ports lists UDP ports to read besides the usual ones.
	Ports    []uint16
	Notation Notation
	// Ahead lets another goroutine call the input's Read. It is for large files, which never block.
	Ahead bool
	// OnBlock gets each block. Its error ends the reading.
	OnBlock func(*Block) error
	// OnBadLine gets each line of a list that is no PDU.
	OnBadLine func(frame int, err error)
	Tally     Tally

	block    Block
	packet   Packet
	parser   *packetParser
	gsmtap   gsmtapState
	text     ieformat.Bits // of the current block, where the input spells them out
	groups   []group
	bare7074 bool // the latest UDP 7074 header had no carrier byte
}

// Read reads one input of any kind: pcap, pcapng, a log or a list of PDUs, gzipped or not.
func (r *Reader) Read(in io.Reader) error {
	buffered := bufio.NewReaderSize(in, 32<<10)
	if !startsWith(buffered, "\x1f\x8b") {
		return r.readPlain(buffered)
	}
	unzipped, err := gzip.NewReader(buffered)
	if err != nil {
		return damage(0, "the gzip header", err)
	}
	err = r.readPlain(bufio.NewReaderSize(unzipped, 32<<10))
	if damaged := (*DamageError)(nil); errors.As(err, &damaged) {
		damaged.Unzipped = true
	}
	return err
}

var otherFormats = []struct{ magic, name string }{
	{"\x1f\x8b", "gzip"}, {"\x28\xb5\x2f\xfd", "zstd"}, {"\xfd7zXZ", "xz"}, {"BZh", "bzip2"}, {"PK\x03\x04", "zip"}, {"\x04\x22\x4d\x18", "lz4"},
}

func (r *Reader) readPlain(in *bufio.Reader) error {
	for _, format := range pcapFormats {
		if startsWith(in, format.magic) {
			return r.readBinary(in, func(s *source) error { return r.readPcap(s, format) })
		}
	}
	if startsWith(in, pcapngMagic) {
		return r.readBinary(in, r.readPcapng)
	}
	for _, format := range otherFormats {
		if startsWith(in, format.magic) {
			return &FormatError{"the input is compressed with " + format.name + "; unpack it and pipe it in"}
		}
	}
	return r.readText(in, undecided)
}

func (r *Reader) readBinary(in io.Reader, read func(*source) error) error {
	if r.parser == nil {
		r.parser = newPacketParser()
	}
	s := &source{in: in}
	if r.Ahead {
		s.readAhead()
	}
	defer s.close()
	return read(s)
}

// startsWith waits for no more bytes than it takes to tell, so that a live pipe stays live.
func startsWith(in *bufio.Reader, magic string) bool {
	for n := 1; n <= len(magic); n++ {
		head, err := in.Peek(n)
		if err != nil {
			keepError(in, head, err)
		}
		if string(head) != magic[:n] {
			return false
		}
	}
	return true
}

// keepError puts back an error that Peek has handed out, so that the reader proper meets it.
func keepError(in *bufio.Reader, head []byte, err error) {
	in.Reset(io.MultiReader(bytes.NewReader(bytes.Clone(head)), failingReader{err}))
}

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }

// A StopError from an input's Read passes through a Reader unchanged, rather than as damage.
type StopError struct{ Err error }

func (e *StopError) Error() string { return e.Err.Error() }
func (e *StopError) Unwrap() error { return e.Err }

func damage(offset int64, what string, err error) error {
	if stop := (*StopError)(nil); errors.As(err, &stop) {
		return stop.Err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || err == io.EOF {
		return &DamageError{Offset: offset, Cause: "the input is cut short in " + what}
	}
	return &DamageError{Offset: offset, Cause: fmt.Sprintf("%s cannot be read: %v", what, err)}
}
