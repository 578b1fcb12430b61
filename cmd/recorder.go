package cmd

import (
	"cmp"
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect"
)

// A recorder saves all input to the file of -w. It keeps every packet, so that frame numbers stay the same.
type recorder struct {
	*run
	// comments and frame belong to the packet being read. frame is 0 if the packet holds no TETRA block.
	comments []string
	frame    int
	// A text input has no packets, so packer builds them. It needs the idle blocks that the command's own stream may
	// skip, so the blocks are decoded again in textStream.
	textStream *dissect.Stream
	packer     *dissect.Packer
}

// newRecorder inserts a recorder between the run's reader and its stream.
func (r *run) newRecorder() *recorder {
	w := &recorder{run: r, packer: r.catalog.NewPacker(r.pcap.Write)}
	w.packer.Comment = r.pcap.comment
	w.textStream = r.catalog.NewStream(r.options, func(rec *dissect.Record) error {
		return r.skipUnsavable(rec.Frame, w.packer.AddRecord(rec))
	})
	dissectBlock := r.reader.OnBlock
	r.reader.OnPacket, r.reader.OnBlock = w.writePacket, func(b *capture.Block) error {
		if b.Packet != nil {
			w.frame = b.Frame
			return dissectBlock(b)
		}
		blockCopy := *b
		err := cmp.Or(w.textStream.Add(&blockCopy), dissectBlock(b))
		w.comments = nil
		return err
	}
	return w
}

// addComment adds a record's summary to the comments of the packet being read.
func (w *recorder) addComment(rec *dissect.Record) {
	if w.pcap.comment != nil && !rec.IsNull() {
		w.comments = append(w.comments, w.pcap.comment(rec))
	}
}

func (w *recorder) writePacket(p *capture.Packet) error {
	frame, err := p.Frame()
	if err = cmp.Or(err, w.flushText()); err != nil {
		return err
	}
	existing := frame.Comments
	for _, comment := range w.comments {
		if !slices.Contains(existing, comment) {
			frame.Comments = append(frame.Comments, comment)
		}
	}
	w.comments, frame.Number, w.frame = w.comments[:0], w.frame, 0
	return w.pcap.Write(frame)
}

func (w *recorder) flushText() error {
	return w.skipUnsavable(w.reader.Tally.Frames(), w.packer.Flush())
}

func (w *recorder) close() error { return cmp.Or(w.textStream.Close(), w.flushText()) }
