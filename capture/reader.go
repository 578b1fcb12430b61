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

// A Reader delivers the blocks of any number of inputs, with frame numbers that run on.
type Reader struct {
	// Ports lists UDP ports to read besides the usual ones.
	Ports    []uint16
	Notation Notation
	// Skip is the number of bits that each typed PDU has before it.
	Skip int
	// RadioSide reads the log of a stack as a radio's, in which what is sent is the uplink.
	RadioSide bool
	// Ahead lets another goroutine call the input's Read. It is for large files, which never block.
	Ahead bool
	// OnBlock gets each block. Its error ends the reading.
	OnBlock func(*Block) error
	// OnPacket, if set, gets every packet after its blocks, also one that has none. Its error ends the reading.
	OnPacket func(*Packet) error
	// OnBadLine gets each line of a list that is no PDU.
	OnBadLine func(frame int, err error)
	// OnRemark, if set, gets what the user should know of how an input is read. Nothing is lost.
	OnRemark func(text string)
	// OnSkip, if set, gets the time of each packet that holds no block.
	OnSkip func(at int64)
	// OnUnread, if set, gets a stand-in for each TETRA packet that gives no block, such as speech. It has
	// no Channel, and zeros for bits, or no bits if signalling may have been lost. Its error ends the reading.
	OnUnread func(*Block) error
	// OnTick, if set, gets the time of a log's line that holds no PDU, in order with the blocks. Its Dir is Down
	// if the line shows that the base station's downlink went on, and else Either. Its error ends the reading.
	OnTick func(*Origin) error
	// OnPulse, if set, is called ten times a second by Listen, whether datagrams come or not. Its error ends the reading.
	OnPulse func() error
	Tally   Tally

	// pause is set in a merge. It returns once the other inputs have delivered all that comes before the time given.
	pause func(at int64) error

	block    Block
	packet   Packet
	decoder  encap.Decoder
	calendar logtime.Calendar
	pastes   paste.Parser
	openLog  *logs.Log // of the current input, or nil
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
	return publicError(r.readText(buffered, onlyList))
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
