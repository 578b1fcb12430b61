package capture

import (
	"bufio"
	"errors"
	"io"

	"ppcdump/capture/internal/encap"
	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/jsonsplit"
	"ppcdump/capture/internal/logs"
	"ppcdump/capture/internal/logtime"
	"ppcdump/capture/internal/paste"
	"ppcdump/capture/internal/pcapfile"
	"ppcdump/capture/internal/unpack"
)

// Limits on input, far above real use.
const (
	MaxPacket = pcapfile.MaxPacket
	MaxLine   = input.MaxLine
	// MaxRecord is the largest JSON record in bytes.
	MaxRecord = jsonsplit.MaxRecord
)

// A Reader delivers the blocks of any number of inputs. Frame numbers continue from one input to the next.
type Reader struct {
	// Ports lists UDP ports to read besides the usual ones.
	Ports    []uint16
	Notation Notation
	// Skip is the number of bits to drop from the start of each typed PDU.
	Skip int
	// RadioSide reads the log of a stack as a radio's, in which what is sent is the uplink.
	RadioSide bool
	// Ahead lets another goroutine read the input in advance. Set it only for large files, whose reads never block.
	Ahead bool
	// OnBlock gets each block. Its error ends the reading.
	OnBlock func(*Block) error
	// OnPacket, if set, gets every packet after its blocks, even a packet that has none. Its error ends the reading.
	OnPacket func(*Packet) error
	// OnBadLine gets the error for each line that cannot be read.
	OnBadLine func(frame int, err error)
	// OnRemark, if set, gets notes for the user on how an input is being read. A remark does not mean that anything was lost.
	OnRemark func(text string)
	// OnSkip, if set, gets the time of each packet that holds no block.
	OnSkip func(at int64)
	// OnUnread, if set, gets a placeholder for each TETRA packet that gives no block, such as speech. The placeholder has no
	// Channel. Its bits are zeros, or empty if signalling may have been lost. OnUnread's error ends the reading.
	OnUnread func(*Block) error
	// OnTick, if set, gets the time of a log line that holds no PDU, in order with the blocks. Dir is Down if the line shows
	// that the base station was still transmitting, and otherwise Either. OnTick's error ends the reading.
	OnTick func(*Origin) error
	// OnPulse, if set, is called ten times a second by Listen, whether datagrams come or not. Its error ends the reading.
	OnPulse func() error
	Tally   Tally

	// waitForTurn is set in a merge. It returns once the other inputs have delivered everything before the given time.
	waitForTurn func(at int64) error

	block    Block
	packet   Packet
	decoder  encap.Decoder
	calendar logtime.Calendar
	pastes   paste.Parser
	openLog  *logs.Log // the log of the current input, or nil
}

const readBuffer = 32 << 10

// Read reads one input of any kind: pcap, pcapng, a log or a list of PDUs, compressed or not.
func (r *Reader) Read(in io.Reader) error {
	buffered := bufio.NewReaderSize(in, readBuffer)
	if c := unpack.Detect(buffered); c != nil && c.CanOpen() {
		return r.readCompressed(buffered, c)
	}
	return r.readPlain(buffered)
}

func (r *Reader) readPlain(in *bufio.Reader) error {
	if pcapfile.Detect(in) {
		return publicError(r.readPackets(in))
	}
	if c := unpack.Detect(in); c != nil {
		return &FormatError{"the input is compressed with " + c.Name + "; unpack it and pipe it in"}
	}
	return publicError(r.readText(in, undecided))
}

// ReadList reads an input that can only be a list of PDUs.
func (r *Reader) ReadList(in io.Reader) error {
	buffered := bufio.NewReader(in)
	if c := unpack.Detect(buffered); c != nil && c.CanOpen() || pcapfile.Detect(buffered) {
		return &FormatError{"the input is a capture or is compressed; use ppcdump read"}
	}
	return publicError(r.readText(buffered, declaredList))
}

func (r *Reader) readCompressed(in *bufio.Reader, c *unpack.Compression) error {
	unpacked, release, err := c.Open(in)
	defer release()
	if err != nil {
		return readError(&input.ReadError{Within: "the " + c.Name + " header", Err: err})
	}
	buffered := bufio.NewReaderSize(unpacked, readBuffer)
	switch _, err := buffered.Peek(1); {
	case err == io.EOF:
		return nil
	case err != nil:
		return readError(&input.ReadError{Within: "the first block of " + c.Name + " data", Err: err})
	}
	err = r.readPlain(buffered)
	if damaged := (*DamageError)(nil); errors.As(err, &damaged) {
		damaged.Unzipped = true
	}
	return err
}
