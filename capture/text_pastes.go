package capture

import (
	"errors"
	"fmt"

	"ppcdump/capture/internal/encap"
	"ppcdump/capture/internal/logs"
	"ppcdump/capture/internal/paste"
	"ppcdump/capture/internal/pcapfile"
	"ppcdump/capture/internal/skip"
)

// Notation is how typed PDUs are written.
type Notation uint8

const (
	AnyNotation    = Notation(paste.AnyNotation)
	HexNotation    = Notation(paste.HexNotation)
	BitNotation    = Notation(paste.BitNotation)
	Base64Notation = Notation(paste.Base64Notation)
)

// startRow reduces a list's row to its PDU. taken is set if the row needs nothing more: it starts a multi-line paste, is a C
// comment, or is refused as ambiguous.
func (t *textReader) startRow(line []byte, number int) (pdu []byte, taken bool, err error) {
	if t.Notation != Base64Notation && !t.columns.IsPlain(line) && !logs.IsLine(line) {
		// A one-line argument (number 0) is a single PDU, so ambiguous grouping is not an error there.
		switch line, err = t.columns.ExtractPDU(line); {
		case err == nil || number == 0:
		case err == paste.ErrOtherHeader:
			line, t.errIfEmpty = nil, t.withPosition(number, err)
		default:
			t.Tally.Lines++
			t.reject(t.withPosition(number, err), false)
			return nil, true, nil
		}
	}
	started, isComment := t.multiline.Start(line, number, paste.Options{Notation: paste.Notation(t.Notation), IsLogLine: logs.IsLine})
	if started {
		t.Tally.Lines++ // all its lines are one frame
	}
	if t.multiline.IsComplete() {
		return nil, true, t.endPaste()
	}
	return line, started || isComment, nil
}

// endPaste delivers or rejects the multi-line paste, if one is open.
func (t *textReader) endPaste() error {
	if !t.multiline.IsOpen() {
		return nil
	}
	t.block = Block{Origin: Origin{Frame: t.Tally.Frames()}}
	pdu, number, err := t.multiline.Finish(&t.pastes)
	if t.block.setPasted(pdu, err) != nil {
		t.reject(t.withPosition(number, err), false)
		return nil
	}
	t.excessLogLines--
	if t.kind == undecided {
		t.setKind(list)
	}
	return t.deliverPasted(number, false)
}

// deliverPasted delivers the block of a paste, or its blocks if the bytes are a whole packet.
func (t *textReader) deliverPasted(number int, mayWrap bool) error {
	if err := t.log.Flush(t.Tally.Frames(), true); err != nil {
		return err
	}
	b := &t.block
	if err := t.skipBits(b); err != nil {
		t.reject(t.withPosition(number, err), true)
		return nil
	}
	var data []byte
	if b.Padded && b.Bits.Len%8 == 0 {
		data = b.Bits.Data
	}
	guess, isPacket := encap.GuessPacket(data)
	// An incomplete packet may continue on the next line. A bare UDP payload is continued only if it fills a row of od or xxd -p.
	cutShort := len(data) < guess.Size
	switch {
	case !isPacket && !pcapfile.HasHeader(data):
		t.Tally.add(skip.None, 1)
		return t.OnBlock(b)
	case !isPacket:
		t.reject(t.withPosition(number, errors.New("these are the bytes of a capture file; give the file to ppcdump read")), true)
	case cutShort && mayWrap && t.Skip == 0 && (!guess.Bare || len(data) == 16 || len(data) == 30):
		t.multiline.StartWrapped(data, number, packetSize)
	case cutShort && !guess.Bare:
		t.reject(t.withPosition(number, fmt.Errorf("this is a packet that is cut short: it has %d bytes of at least %d", len(data), guess.Size)), true)
	default:
		return t.deliverPastedPacket(number, guess, data)
	}
	return nil
}

func packetSize(start []byte) int {
	guess, _ := encap.GuessPacket(start)
	return guess.Size
}

func (t *textReader) deliverPastedPacket(number int, guess encap.Guess, data []byte) error {
	t.packet, t.decoder.Ports = Packet{}, t.Ports
	blocks, why := t.decoder.Pasted(&t.packet.raw, guess, data)
	if t.kind == declaredList && why != skip.None && why != skip.Repeated {
		t.reject(t.withPosition(number, fmt.Errorf("this is a packet with no TETRA signalling to read (%s)", why)), true)
		return nil
	}
	err := t.deliverBlocks(blocks)
	t.Tally.add(why, 1)
	return err
}

func (t *textReader) skipBits(b *Block) error {
	if t.Skip <= 0 {
		return nil
	}
	if t.Skip >= b.Bits.Len {
		return fmt.Errorf("--skip %d leaves none of the %d bits", t.Skip, b.Bits.Len)
	}
	t.afterSkip.Reset()
	t.afterSkip.PutBits(b.Bits, t.Skip, b.Bits.Len)
	b.Bits = t.afterSkip
	return nil
}

// pastedLogLine looks for a PDU in a log line that was given as an argument or in a list. notPDU is the error from
// parsing the whole line as a PDU.
func (t *textReader) pastedLogLine(line []byte, notPDU error) (skip.Reason, error) {
	if logs.IsLine(line) {
		// Each line is read by itself, so that none is taken for a duplicate of another.
		if pdu, err := logs.ParseLine(line, t.RadioSide); err != nil {
			return skip.None, err
		} else if pdu != nil {
			pdu.Frame = t.block.Frame
			t.block.setLogged(pdu)
			return skip.None, nil
		}
	}
	switch err := t.block.setPasted(t.pastes.ParseLogged(line)); {
	case err != paste.ErrNoLoggedBits:
		return skip.None, err
	case logs.IsLine(line):
		return skip.BadLine, fmt.Errorf("this line of a log has no PDU; give a whole log to ppcdump read")
	case paste.LooksLikeBase64(line):
		return skip.BadLine, fmt.Errorf("%w (if this is base64, give --input base64)", notPDU)
	}
	return skip.BadLine, notPDU
}

// withPosition puts the line number or argument number before an error.
func (t *textReader) withPosition(number int, err error) error {
	switch {
	case t.argument == 0:
		return fmt.Errorf("line %d: %w", number, err)
	case number == 0:
		return fmt.Errorf("argument %d: %w", t.argument, err)
	}
	return fmt.Errorf("argument %d, line %d: %w", t.argument, number, err)
}

// parsePaste fills r.block from a line of a list. It returns paste.ErrBlank if the line is blank or a comment.
func (r *Reader) parsePaste(line []byte) error {
	return r.block.setPasted(r.pastes.Parse(line, paste.Notation(r.Notation)))
}

// setPasted fills b from the result of a paste parser, unless err is set. It returns err.
func (b *Block) setPasted(pdu *paste.PDU, err error) error {
	if err == nil {
		b.Dir, b.Bits, b.Padded = pdu.Dir, pdu.Bits, pdu.Padded
	}
	return err
}
