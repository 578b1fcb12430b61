package capture

import (
	"bufio"
	"bytes"
	"io"

	"ppcdump/capture/internal/logtime"
	"ppcdump/capture/internal/paste"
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

	// pause, in a merge, waits until it is the turn of something of that time.
	pause func(at int64) error

	block    Block
	packet   Packet
	parser   *packetParser
	gsmtap   gsmtapState
	senders  senders
	text     ieformat.Bits // of the current block, where the input spells them out
	pastes   paste.Parser
	calendar logtime.Calendar
	openLog  *logReader // of the current input, or nil
}

const readBuffer = 32 << 10

// Read reads one input of any kind: pcap, pcapng, a log or a list of PDUs, compressed or not.
func (r *Reader) Read(in io.Reader) error {
	defer func() { r.openLog = nil }()
	buffered := bufio.NewReaderSize(in, readBuffer)
	if c := compressionOf(buffered); c != nil && c.open != nil {
		return r.readCompressed(buffered, c)
	}
	return r.readPlain(buffered)
}

func (r *Reader) readPlain(in *bufio.Reader) error {
	if c := containerOf(in); c != nil {
		return r.readContainer(in, c)
	}
	if c := compressionOf(in); c != nil {
		return &FormatError{"the input is compressed with " + c.name + "; unpack it and pipe it in"}
	}
	return r.readText(in, undecided)
}

// ReadList reads an input that can only be a list of PDUs.
func (r *Reader) ReadList(in io.Reader) error {
	buffered := bufio.NewReader(in)
	if c := compressionOf(buffered); c != nil && c.open != nil || containerOf(buffered) != nil {
		return &FormatError{"the input is a capture or is compressed; use ppcdump read"}
	}
	return r.readText(buffered, onlyList)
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
