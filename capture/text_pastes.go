package capture

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"ppcdump/ieformat"
)

// A longPaste is a way of writing one PDU down that may take several lines. Together they are one frame.
type longPaste interface {
	// take is given each line, from the first, and tells whether it is part of the paste.
	take(line []byte) (bool, error)
	// complete tells that no further line can be.
	complete() bool
	// finish gives b its bits, which it puts in p's storage.
	finish(p *paste, b *Block) error
}

// A gathering is the long paste that is being read, if any.
type gathering struct {
	longPaste
	dir        ieformat.Direction
	from, size int   // its first line, and the length of its text
	fault      error // the first; the rest of its lines are then only passed over
}

// maxPaste holds the dump of the largest packet.
const maxPaste = 8 * MaxPacket

// gatherMore tells whether the line continues a long paste, and ends that before a line that does not.
func (t *textReader) gatherMore(line []byte, number int, unread error) (bool, error) {
	g := &t.gathering
	if unread != nil {
		if g.longPaste != nil && g.fault == nil {
			g.fault = t.at(number, unread)
		}
		return g.longPaste != nil, nil
	}
	if g.longPaste != nil && g.add(plainText(line), t, number) {
		return true, t.endComplete()
	}
	return false, t.endPaste()
}

// startRow leaves of a list's row only its PDU. The row is taken if that starts a long paste, or cannot be told from the rest.
func (t *textReader) startRow(line []byte, number int) (pdu []byte, taken bool, err error) {
	if t.kind == log {
		return line, false, nil
	}
	if t.Notation != Base64Notation && !t.columns.isPlain(line) && !isLogLine(line) {
		// An argument is one PDU, which is not to be refused for how it is grouped.
		switch line, err = t.columns.pick(line); {
		case err == nil || number == 0:
		case err == errOtherHeader:
			line, t.ifEmpty = nil, t.at(number, err)
		default:
			t.Tally.Lines++
			t.refuse(t.at(number, err), false)
			return nil, true, nil
		}
	}
	taken, err = t.gather(line, number)
	return line, taken, err
}

// gather tells whether the line starts a long paste.
func (t *textReader) gather(line []byte, number int) (bool, error) {
	if t.Notation != Base64Notation && !mayBeLong(line) {
		return false, nil
	}
	g := &t.gathering
	dir, line := cutDirection(plainText(line))
	for _, open := range longPastes {
		if opened := open(line, t.Notation); opened != nil && !isLogLine(line) {
			t.Tally.Lines++
			*g = gathering{longPaste: opened, dir: dir, from: number}
			g.add(line, t, number)
			return true, t.endComplete()
		}
	}
	// Wireshark heads each C array with a comment.
	text := bytes.TrimSpace(line)
	isComment := bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("/*")) && bytes.Index(text, []byte("*/")) == len(text)-2
	return isComment, nil
}

// mayBeLong lets the lines of a plain list pass quickly.
func mayBeLong(line []byte) bool {
	for i, c := range line {
		if c-'0' < 10 || c|0x20-'a' < 6 {
			continue
		}
		uncommented, _, _ := bytes.Cut(line[i:], []byte("#"))
		if bytes.ContainsAny(uncommented, "{[(\"'\\*\u00a0\u2018\u201c") || bytes.Contains(uncommented, []byte("//")) {
			return true
		}
		_, line = cutDirection(line)
		_, isOffset := cutOffset(line)
		return isOffset || endsInComma(line)
	}
	return false
}

func (g *gathering) add(line []byte, t *textReader, number int) bool {
	if g.size > maxPaste {
		// Nothing more is kept, and a blank line ends it.
		return len(bytes.TrimSpace(line)) > 0
	}
	taken, err := g.take(line)
	if g.size += len(line) + 1; g.size > maxPaste {
		err = fmt.Errorf("the paste is longer than the limit of %d MiB", maxPaste>>20)
	}
	if err != nil && g.fault == nil {
		g.fault = t.at(number, err)
	}
	return taken
}

func (t *textReader) endComplete() error {
	if !t.gathering.complete() {
		return nil
	}
	return t.endPaste()
}

// endPaste delivers or refuses the long paste, if one is being read.
func (t *textReader) endPaste() error {
	g := t.gathering
	if g.longPaste == nil {
		return nil
	}
	t.gathering = gathering{}
	t.block = Block{Origin: Origin{Frame: t.Tally.Frames()}}
	t.paste.cut(nil)
	t.paste.dir = g.dir
	if g.fault == nil {
		if err := g.finish(&t.paste, &t.block); err != nil {
			g.fault = t.at(g.from, err)
		}
	}
	if g.fault != nil {
		t.refuse(g.fault, false)
		return nil
	}
	if t.lead--; t.kind == undecided {
		t.decide(list)
	}
	return t.deliverTyped(g.from, false)
}

// deliverTyped hands on the block of a paste, or the blocks of the packet that it is.
func (t *textReader) deliverTyped(number int, mayGoOn bool) error {
	if err := t.logs.release(true); err != nil {
		return err
	}
	b := &t.block
	if err := t.skipBits(b); err != nil {
		t.refuse(t.at(number, err), true)
		return nil
	}
	var data []byte
	if b.Padded && b.Bits.Len%8 == 0 {
		data = b.Bits.Data
	}
	found, isPacket := findPacket(data)
	if !isPacket && !isCaptureFile(data) {
		t.Tally.Skipped[delivered]++
		return t.OnBlock(b)
	}
	if wrapped := openWrapped(found, data); wrapped != nil && mayGoOn && t.Skip == 0 {
		t.gathering = gathering{longPaste: wrapped, from: number}
		return nil
	}
	refusal := found.refusal(data)
	if !isPacket {
		refusal = errPastedFile
	}
	if refusal != nil {
		t.refuse(t.at(number, refusal), true)
		return nil
	}
	why, err := t.pastedPacket(found, data)
	if t.kind == onlyList && why != delivered && why != repeated {
		t.refuse(t.at(number, fmt.Errorf("this is a packet with no TETRA signalling to read (%s)", why)), true)
	} else {
		t.Tally.count(why)
	}
	return err
}

func (r *Reader) skipBits(b *Block) error {
	if r.Skip <= 0 {
		return nil
	}
	if r.Skip >= b.Bits.Len {
		return fmt.Errorf("--skip %d leaves none of the %d bits", r.Skip, b.Bits.Len)
	}
	r.text.Reset()
	r.text.PutBits(b.Bits, r.Skip, b.Bits.Len)
	b.Bits = r.text
	return nil
}

// pastedLogLine reads a line that is no PDU, for the reason given, as one from a log.
func (t *textReader) pastedLogLine(line []byte, notPDU error) (Reason, error) {
	frame := t.block.Frame
	if isLogLine(line) {
		if found, err := t.readAlone(line); found || err != nil {
			t.block.Frame = frame
			return delivered, err
		}
	}
	dir := t.paste.dir
	t.paste.cut(nil)
	t.paste.dir, t.block = dir, Block{Origin: Origin{Frame: frame}}
	switch err := t.paste.readLogged(plainText(line), &t.block); {
	case err != errNoLoggedBits:
		return delivered, err
	case isLogLine(line):
		return badLine, fmt.Errorf("this line of a log has no PDU; give a whole log to ppcdump read")
	case looksLikeBase64(line):
		return badLine, fmt.Errorf("%w (if this is base64, give --input base64)", notPDU)
	}
	return badLine, notPDU
}

// readAlone fills the block from a log of that one line, so that no line that is pasted is taken for a copy of another.
func (t *textReader) readAlone(line []byte) (found bool, err error) {
	keep := func(b *Block) error {
		found, t.block = true, *b
		t.block.Bits.Data = bytes.Clone(b.Bits.Data)
		return nil
	}
	alone := Reader{RadioSide: t.RadioSide, OnBlock: keep, OnBadLine: func(int, error) {}}
	logs := alone.newLogReader()
	why, err := logs.parse(line, &alone.block, &alone.text)
	switch {
	case err != nil:
	case why == delivered:
		err = keep(&alone.block)
	default:
		err = logs.release(true)
	}
	return found, err
}

// at puts the place of a line before its error.
func (t *textReader) at(number int, err error) error {
	switch {
	case t.argument == 0:
		return fmt.Errorf("line %d: %w", number, err)
	case number == 0:
		return fmt.Errorf("argument %d: %w", t.argument, err)
	}
	return fmt.Errorf("argument %d, line %d: %w", t.argument, number, err)
}

// cutDirection blanks out the direction that a line may start with, so that its columns stay.
func cutDirection(line []byte) (ieformat.Direction, []byte) {
	from := leadingSpace(line)
	n := bytes.IndexAny(line[from:], " \t:")
	if n < 0 || direction(line[from:from+n]) == ieformat.Either {
		return ieformat.Either, line
	}
	end := from + n + 1
	return direction(line[from : from+n]), append(bytes.Repeat([]byte(" "), end), line[end:]...)
}

// plainText undoes what word processors do to spaces, quotes and dots.
func plainText(line []byte) []byte {
	if !bytes.ContainsFunc(line, func(c rune) bool { return c >= utf8.RuneSelf }) {
		return line
	}
	return []byte(typography.Replace(string(line)))
}

var typography = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "",
	"\u2018", "'", "\u2019", "'", "\u201c", `"`, "\u201d", `"`, "\u2026", "...")
