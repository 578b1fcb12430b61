package cmd

import (
	"cmp"
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect"
)

// A recording saves all that is read to the file of -w. Every packet is kept, so the frames keep their numbers.
type recording struct {
	*run
	// comments are those of the packet that is being read.
	comments []string
	frame    int // of that packet, if it has a block
	// The blocks of a text input come in no packet. They go through a stream of their own to the packer,
	// which needs the idle blocks that a command may skip.
	text   *dissect.Stream
	packer *dissect.Packer
}

// recording adds the -w of a command whose output is text.
func (f *flags) recording() *flags {
	f.command.Flags().StringVarP(&f.record, "write", "w", "", "also save all that is read to a pcap `FILE`, or with comments to a .pcapng")
	return f
}

// newRecording comes between the run's reader and its stream.
func (r *run) newRecording() *recording {
	g := &recording{run: r, packer: r.catalog.NewPacker(r.pcap.Write)}
	g.packer.Comment = r.pcap.comment
	g.text = r.catalog.NewStream(r.options, func(rec *dissect.Record) error {
		return r.tolerate(rec.Frame, g.packer.AddRecord(rec))
	})
	dissectBlock := r.reader.OnBlock
	r.reader.OnPacket, r.reader.OnBlock = g.packet, func(b *capture.Block) error {
		if b.Packet != nil {
			g.frame = b.Frame
			return dissectBlock(b)
		}
		own := *b
		err := cmp.Or(g.text.Add(&own), dissectBlock(b))
		g.comments = nil
		return err
	}
	return g
}

// describe takes each record, before its packet is written.
func (g *recording) describe(rec *dissect.Record) {
	if g.pcap.comment != nil && !rec.IsNull() {
		g.comments = append(g.comments, g.pcap.comment(rec))
	}
}

func (g *recording) packet(p *capture.Packet) error {
	frame, err := p.Frame()
	if err = cmp.Or(err, g.flushText()); err != nil {
		return err
	}
	inherited := frame.Comments
	for _, comment := range g.comments {
		if !slices.Contains(inherited, comment) {
			frame.Comments = append(frame.Comments, comment)
		}
	}
	g.comments, frame.Number, g.frame = g.comments[:0], g.frame, 0
	return g.pcap.Write(frame)
}

func (g *recording) flushText() error { return g.tolerate(g.reader.Tally.Frames(), g.packer.Flush()) }

func (g *recording) close() error { return cmp.Or(g.text.Close(), g.flushText()) }
