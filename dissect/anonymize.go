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
// It makes two passes, because new numbers can keep the order of the old ones only once all are known. The first pass writes
// a capture with provisional numbers to a temporary file, and the second gives them their final values. So the input is read
// once, and nothing private is stored on the way.
type Anonymizer struct {
	aliases     alias.Tables
	firstPass   *rewriter
	tally       *capture.Tally
	spool       io.ReadWriteSeeker
	buffer      *bufio.Writer
	spoolWriter *capture.Writer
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

// DoubtfulFrames returns the first few input frames that hold a PDU counted in Anonymized.Doubtful.
func (a *Anonymizer) DoubtfulFrames() []int { return a.firstPass.doubtfulFrames }

// A Replacement is an identity with its new number. Kind is "ssi", "mcc", "mnc", "tei", "event_label",
// "short_number" or, for a field of another width in a definition file, "identity_" and the width.
type Replacement struct {
	Kind     string
	Old, New uint64
}

// NewAnonymizer sets the reader's callbacks. The caller must then pass each record of the stream to Keep, idle ones too. The
// spool is an empty temporary file. keepSSBodies copies SS PDUs that have no known layout unchanged.
func (s *Stream) NewAnonymizer(reader *capture.Reader, spool io.ReadWriteSeeker, keepSSBodies bool) *Anonymizer {
	a := &Anonymizer{tally: &reader.Tally, spool: spool, buffer: bufio.NewWriterSize(spool, 64<<10)}
	a.spoolWriter = capture.NewPcapngWriter(a.buffer)
	a.firstPass = newRewriter(s, reader, a.spoolWriter.Write,
		mask.Masker{Renumber: a.aliases.Provisional, OnRange: a.aliases.AddRange, KeepSSBodies: keepSSBodies})
	return a
}

// Keep anonymizes the record that the stream has just emitted. After an *EncodeError that PDU is left out, and the caller may continue.
func (a *Anonymizer) Keep(r *Record) error { return a.firstPass.addRecord(r) }

// Finish runs the second pass, and passes each packet of the result to write. Call it after the stream's Close.
func (a *Anonymizer) Finish(write func(capture.Frame) error) (Anonymized, error) {
	if err := cmp.Or(a.firstPass.close(), a.spoolWriter.Start(), a.buffer.Flush()); err != nil {
		return Anonymized{}, err
	}
	if _, err := a.spool.Seek(0, io.SeekStart); err != nil {
		return Anonymized{}, err
	}
	a.aliases.Finalize()

	var (
		secondPass *rewriter
		reader     capture.Reader
	)
	m, from := &a.firstPass.masker, a.firstPass.stream
	stream := from.catalog.NewStream(Options{ISI: from.options.ISI}, func(r *Record) error { return secondPass.addRecord(r) })
	secondPass = newRewriter(stream, &reader, write, mask.Masker{Renumber: a.aliases.Final, KeepSSBodies: m.KeepSSBodies})
	reader.OnBlock = func(b *capture.Block) error {
		b.Carrier = cmp.Or(b.Carrier, a.firstPass.log.unnamedCarrier())
		return secondPass.add(b)
	}
	err := reader.Read(a.spool)
	if err == nil {
		err = cmp.Or(stream.Close(), secondPass.close())
	}
	return Anonymized{Blanked: m.Blanked, Zeroed: m.Zeroed, KeptSSBodies: m.KeptBodies, Doubtful: a.firstPass.doubtful, Untimed: a.firstPass.untimed,
		Packets: secondPass.packets, Emptied: secondPass.emptied, Dropped: a.tally.Frames() - a.tally.Delivered() - a.firstPass.unread + a.firstPass.unencodable}, err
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
