package dissect

import (
	"bufio"
	"cmp"
	"io"
	"iter"

	"ppcdump/capture"
	"ppcdump/dissect/internal/alias"
	"ppcdump/dissect/internal/mask"
)

// An Anonymizer rewrites a capture without its identities and private data.
//
// It makes two passes, because new numbers can keep the order of the old ones only once all are known. The first
// pass writes a capture with provisional numbers to a spool, and the second gives them their final values.
// So the input is read once, and nothing private is stored on the way.
type Anonymizer struct {
	aliases alias.Tables
	first   *rewriter
	tally   *capture.Tally
	spool   io.ReadWriteSeeker
	buffer  *bufio.Writer
	spooled *capture.Writer
}

// Anonymized counts what an Anonymizer did.
type Anonymized struct {
	// Blanked counts private fields, and Zeroed the bits that could not be read.
	Blanked, Zeroed int
	// KeptSSBodies counts the SS PDUs that were kept unread.
	KeptSSBodies int
	// Doubtful counts the PDUs with an error, a reserved value or an uncertain reading, whose fields may not be what they seem.
	Doubtful int
	// Untimed counts the blocks and PDUs that have no time, in the input and in the result.
	Untimed int
	// Packets counts those written, and Emptied the ones among them that held no signalling to keep.
	Packets, Emptied int
	// Dropped counts the packets and lines of the input that have no packet in the result.
	Dropped int
}

// DoubtfulFrames returns the first few frames of the input that hold a PDU which is counted as Doubtful.
func (a *Anonymizer) DoubtfulFrames() []int { return a.first.firstDoubted }

// A Replacement is an identity with its new number. Kind is "ssi", "mcc", "mnc", "tei", "event_label",
// "short_number" or, for a field of another width in a definition file, "identity_" and the width.
type Replacement struct {
	Kind     string
	Old, New uint64
}

// NewAnonymizer takes over the reader's blocks. Each record of the stream, idle ones too, is then to be given
// to Keep. The spool is an empty temporary file. keepSSBodies keeps SS PDUs that have no known layout as they are.
func (s *Stream) NewAnonymizer(reader *capture.Reader, spool io.ReadWriteSeeker, keepSSBodies bool) *Anonymizer {
	a := &Anonymizer{tally: &reader.Tally, spool: spool, buffer: bufio.NewWriterSize(spool, 64<<10)}
	a.spooled = capture.NewPcapngWriter(a.buffer)
	a.first = newRewriter(s, reader, a.spooled.Write,
		mask.Masker{Renumber: a.aliases.Provisional, OnRange: a.aliases.Range, KeepSSBodies: keepSSBodies})
	return a
}

// Keep takes a record that the stream has just given. After an *EncodeError, the PDU is left out and the rest goes on.
func (a *Anonymizer) Keep(r *Record) error { return a.first.keep(r) }

// Finish comes after the stream's Close, and hands the packets of the result to write.
func (a *Anonymizer) Finish(write func(capture.Frame) error) (Anonymized, error) {
	if err := cmp.Or(a.first.close(), a.spooled.Start(), a.buffer.Flush()); err != nil {
		return Anonymized{}, err
	}
	if _, err := a.spool.Seek(0, io.SeekStart); err != nil {
		return Anonymized{}, err
	}
	a.aliases.Settle()

	var (
		second *rewriter
		reader capture.Reader
	)
	m, from := &a.first.masker, a.first.stream
	stream := from.catalog.NewStream(Options{ISI: from.options.ISI}, func(r *Record) error { return second.keep(r) })
	second = newRewriter(stream, &reader, write, mask.Masker{Renumber: a.aliases.Final, KeepSSBodies: m.KeepSSBodies})
	reader.OnBlock = func(b *capture.Block) error {
		b.Carrier = cmp.Or(b.Carrier, a.first.log.unnamedCarrier())
		return second.add(b)
	}
	err := reader.Read(a.spool)
	if err == nil {
		err = cmp.Or(stream.Close(), second.close())
	}
	return Anonymized{Blanked: m.Blanked, Zeroed: m.Zeroed, KeptSSBodies: m.KeptBodies, Doubtful: a.first.doubtful, Untimed: a.first.untimed,
		Packets: second.packets, Emptied: second.emptied, Dropped: a.tally.Frames() - a.tally.Delivered() - a.first.unread + a.first.unfit}, err
}

// Replacements yields the table of old and new numbers, once Finish has returned.
func (a *Anonymizer) Replacements() iter.Seq[Replacement] {
	return func(yield func(Replacement) bool) {
		for _, kind := range a.aliases.Kinds() {
			name := kind.String()
			for old, final := range a.aliases.Pairs(kind) {
				if !yield(Replacement{name, old, final}) {
					return
				}
			}
		}
	}
}
