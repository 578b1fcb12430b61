package paste

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"sync"
)

// A dump is rows of bytes that start with their offsets, as Wireshark, xxd, hexdump, od, tcpdump and gdb print them.
type dump struct {
	first     offset
	started   bool
	radixes   []int // the radixes that the offsets may be in, the likeliest first
	data      []byte
	lastRow   int  // where the last row starts in data
	afterStar bool // the latest line was a *, which stands for repeats of the last row
	// swapped is set if the rows hold 16-bit words with the low byte first, as od -x and plain hexdump print them.
	swapped bool
	// size is the number of bytes that a heading has announced, or -1.
	size int
	// inDerivedData is set once the frame has ended and the rows show data that tshark has derived from it.
	inDerivedData bool
	// hasEndOffset is set once the offset after the last row has been read. closed is set once a blank line has been read.
	hasEndOffset, closed bool
}

// maxDump bounds what a * may expand to. It is the size of the largest packet.
const maxDump = 256 << 10

// heading matches what tshark puts above each dump of a packet that has several.
var heading = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*([A-Za-z][^#]*) \((\d{1,6}) bytes?\):\s*$`) })

// packetSummary matches the line that tshark -P puts above each dump: a number, a time and two addresses.
var packetSummary = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*\d+ +\d[\d:.,/ -]* \S+ +(→|->) +\S+ `) })

// IsPacketSummary reports whether a line is the summary that tshark -P prints above a dump.
func IsPacketSummary(line []byte) bool { return packetSummary().Match(line) }

func parseHeading(line []byte) (title string, size int, ok bool) {
	parts := heading().FindSubmatch(line)
	if parts == nil {
		return "", 0, false
	}
	size, _ = strconv.Atoi(string(parts[2])) // cannot fail: they are a few digits
	return string(parts[1]), size, true
}

func openDump(line []byte, o Options) multilineForm {
	if !o.Notation.allowsHex() {
		return nil
	}
	_, _, hasHeading := parseHeading(line)
	if !hasHeading && !startsDump(line) {
		return nil
	}
	return &dump{size: -1}
}

// startsDump reports whether a line is the first row of a dump, and not hex or bits in groups, which may start with zeros too.
func startsDump(line []byte) bool {
	o, ok := cutOffset(line)
	if !ok {
		return false
	}
	words := bytes.Fields(line[o.end:])
	if len(words) == 0 {
		return false
	}
	low, zero, width := bytes.HasPrefix(o.digits, []byte("00")), o.value(16) == 0, len(words[0])
	if o.colon {
		return low || o.prefixed && hasRadixPrefix(words[0], 'x') && len(o.digits) >= 6
	}
	gap := leadingSpace(line[o.end:])
	if len(bytes.Trim(line, "01 \t")) == 0 {
		even := !slices.ContainsFunc(words, func(word []byte) bool { return len(word) != width })
		fromOD := len(o.digits) == 7 || len(o.digits) == 6 && (width == 2 || width == 4)
		if !even || !fromOD && (width != 2 || gap < 2) {
			return false
		}
	}
	switch {
	case width == 2:
		return zero || low && o.value(16)%8 == 0 && (gap >= 2 || len(words) >= 16)
	case width == len(o.digits):
		return zero && gap >= 2 && gap > leadingSpace(line[o.end+gap+width:])
	}
	return zero && (gap >= 2 || len(o.digits) >= 6)
}

func (d *dump) isComplete() bool { return d.closed }

func (d *dump) addLine(line []byte) (bool, error) {
	text := bytes.TrimSpace(line)
	if len(text) == 0 {
		d.closed = true
		return true, nil
	}
	if title, size, ok := parseHeading(line); ok {
		return d.readHeading(title, size), nil
	}
	o, ok := cutOffset(line)
	switch {
	case d.hasEndOffset:
		return false, nil
	case d.started && string(text) == "*":
		d.afterStar = true
		return true, nil
	case !ok:
		return false, nil
	case d.inDerivedData:
		return true, nil
	case !d.started:
		return true, d.start(o, line)
	case len(o.digits) != len(d.first.digits) || o.colon != d.first.colon || o.value(16) <= d.first.value(16):
		return false, nil
	case len(bytes.TrimSpace(line[o.end:])) == 0:
		return d.readEndOffset(o)
	case o.digits[0] != d.first.digits[0]:
		return false, nil
	}
	if err := d.checkOffset(o); err != nil {
		return true, err
	}
	return true, d.addRow(line, o.end)
}

func (d *dump) readHeading(title string, size int) bool {
	switch {
	case !d.started && d.size < 0:
		d.size = size
	case d.size < 0 || title == "Frame" || title == "Packet":
		return false
	default:
		d.inDerivedData = true
	}
	return true
}

func (d *dump) start(o offset, line []byte) error {
	d.first, d.started = o, true
	d.first.digits = bytes.Clone(o.digits)
	// A dump may start at a memory address, or at an odd offset from xxd -s. Any other offset above 0 means that rows are missing.
	const lowestAddress = 1 << 16
	if at := o.value(16); at != 0 && at < lowestAddress && (at%8 == 0 || !o.colon) {
		return fmt.Errorf("the dump starts at offset %s; paste it from its first row", o.digits)
	}
	// Seven digits are od's octal or decimal, or the hex of plain hexdump.
	d.radixes = []int{16, 8, 10}
	if len(o.digits) == 7 {
		d.radixes = []int{8, 10, 16}
	}
	words := bytes.Fields(line[o.end:])
	if fromOD := !o.colon && (len(o.digits) == 6 || len(o.digits) == 7); fromOD && len(words) > 0 {
		if d.swapped = len(words[0]) == 4; !d.swapped && len(words[0]) != 2 || isPaddedDecimal(line[o.end:]) {
			return errors.New("the dump is not of bytes in hex; make it with od -Ax -tx1 or hexdump -C")
		}
	}
	return d.addRow(line, o.end)
}

// isPaddedDecimal recognizes od's decimal output. Its numbers are padded with spaces, while its hex has one space before each group.
func isPaddedDecimal(row []byte) bool {
	text := bytes.TrimSpace(row)
	return leadingSpace(row) > 1 && len(bytes.Trim(text, "0123456789 ")) == 0 && bytes.Count(text, []byte("  ")) >= len(bytes.Fields(text))-1
}

// readEndOffset reads the offset that hexdump and od end with.
func (d *dump) readEndOffset(o offset) (bool, error) {
	if len(o.digits) < 6 || o.digits[0] != '0' || o.digits[1] != '0' {
		return false, nil
	}
	d.hasEndOffset = true
	for _, radix := range d.radixes {
		// With an odd number of bytes, the last word is padded with a zero byte.
		if n := len(d.data) - 1; d.swapped && n > 0 && o.value(radix) == uint64(n) && d.data[n] == 0 {
			d.data = d.data[:n]
			return true, nil
		}
	}
	return true, d.checkOffset(o)
}

// checkOffset checks that the rows so far end at offset o. After a *, it repeats the last row up to that offset.
func (d *dump) checkOffset(o offset) error {
	row, have := d.data[d.lastRow:], uint64(len(d.data))
	size := func(radix int) uint64 { return o.value(radix) - d.first.value(radix) }
	fitting := slices.DeleteFunc(slices.Clone(d.radixes), func(radix int) bool {
		if at := size(radix); d.afterStar {
			return len(row) == 0 || at <= have || at > maxDump || (at-have)%uint64(len(row)) != 0
		}
		return size(radix) != have
	})
	switch {
	case len(fitting) == 0:
		return fmt.Errorf("offset %s does not follow from the %d bytes above it; a row of the dump is missing or damaged", o.digits, have)
	case d.afterStar && d.swapped && len(o.digits) == 7 && slices.Contains(fitting, 8) && slices.Contains(fitting, 16):
		return fmt.Errorf("offset %s after the * may be octal or hex; make the dump with -v", o.digits)
	case d.afterStar:
		d.data = append(d.data, bytes.Repeat(row, int(size(fitting[0])-have)/len(row))...)
	}
	d.radixes, d.afterStar = fitting, false
	return nil
}

func (d *dump) addRow(line []byte, from int) error {
	row, err := readRow(line, from, d.swapped)
	d.lastRow, d.data = len(d.data), append(d.data, row...)
	return err
}

func (d *dump) finish(p *Parser, pdu *PDU) error {
	switch {
	case d.afterStar:
		return errors.New("the dump ends in *, with no offset to say how often its last row repeats")
	case d.size >= 0 && d.size != len(d.data):
		return fmt.Errorf("the dump has %d bytes, but its heading says %d", len(d.data), d.size)
	}
	return p.fillBytes(pdu, d.data)
}
