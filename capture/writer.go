package capture

import (
	"io"

	"ppcdump/capture/internal/encap"
	"ppcdump/capture/internal/pcapfile"
	"ppcdump/capture/internal/tetra"
)

// A Frame is an Ethernet frame, ready to be written.
type Frame struct {
	Time int64
	Data []byte
	// Comments are written only to a pcapng.
	Comments []string
	// Number is the number of the input frame that this frame was made from, if known. It is not written.
	Number int
	// fileComments are the comments on the whole file that the frame was read from.
	fileComments []string
}

// GSMTAPFrame wraps a MAC block in GSMTAP. A block with no Channel is written as traffic.
func GSMTAPFrame(b *Block) (Frame, error) {
	data, err := encap.GSMTAPFrame(b.toEncap())
	return Frame{Time: b.Time, Data: data}, err
}

// WiresharkFrame wraps the two or three MAC blocks of one slot in Wireshark's TETRA header, as GSMTAP has room for only one.
func WiresharkFrame(blocks []*Block) (Frame, error) {
	all := make([]encap.Block, 0, 3)
	for _, b := range blocks {
		all = append(all, b.toEncap())
	}
	data, err := encap.WiresharkFrame(all)
	return Frame{Time: blocks[0].Time, Data: data}, err
}

func (b *Block) toEncap() encap.Block {
	slot := encap.Slot{TDMA: b.TDMA, Carrier: b.Carrier, Timeslot: b.Timeslot, Dir: b.Dir, SecondSubslot: b.SecondSubslot}
	return encap.Block{Slot: slot, Channel: tetra.Channel(b.Channel), Bits: b.Bits}
}

// A Writer writes an Ethernet pcap or pcapng, so that packets of any link type can share it.
type Writer struct{ file pcapfile.Writer }

// NewWriter returns a writer. It writes nothing until Start or Write is called.
func NewWriter(out io.Writer) *Writer { return &Writer{pcapfile.NewWriter(out)} }

// NewPcapngWriter returns a writer of pcapng, which keeps nanoseconds and the frames' comments.
func NewPcapngWriter(out io.Writer) *Writer { return &Writer{pcapfile.NewPcapngWriter(out)} }

// Start writes the file header, unless it has been written already. A pcap that is started in this way has times in microseconds.
func (w *Writer) Start() error { return w.file.Start() }

// Write writes a frame. A pcap gets nanosecond times if the time of its first frame is not a whole microsecond.
func (w *Writer) Write(f Frame) error {
	return w.file.Write(pcapfile.Frame{Time: f.Time, Data: f.Data, Comments: f.Comments, FileComments: f.fileComments})
}

// AddComments copies a pcapng that a Writer made. It appends ofFile to the file's comments. For each packet in turn, it
// calls next and appends the result to that packet's comments. A comment that is there already is not added again.
func AddComments(out io.Writer, in io.Reader, ofFile []string, next func() ([]string, error)) error {
	return pcapfile.AddComments(out, in, ofFile, next)
}
