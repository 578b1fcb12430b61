package logs

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"ppcdump/capture/internal/scan"
	"ppcdump/capture/internal/skip"
	"ppcdump/ieformat"
)

// unreadLines tracks the lines of a log that seem to hold a PDU but were not read as one. Most repeat a PDU that another
// line gives. The rest are reported as lost PDUs.
type unreadLines struct {
	// possibleLosses are unread lines with bits or hex. Each is reported as a loss unless a nearby PDU has the same bits.
	possibleLosses []possibleLoss
	// mentions counts, by direction, the lines that name a PDU or print a part of one. They are a loss only if
	// the log gives no PDU in that direction.
	mentions [3]struct{ first, count int }
}

type possibleLoss struct {
	frame int
	bits  []byte
}

func (u *unreadLines) addMention(dir ieformat.Direction, frame int) {
	lines := &u.mentions[dir]
	if lines.count++; lines.count == 1 {
		lines.first = frame
	}
}

// samePDUBits reports whether two runs of bits are the same PDU, with or without its headers.
func samePDUBits(a, b []byte) bool {
	const fewestBits = 12
	if len(a) > len(b) {
		a, b = b, a
	}
	return bytes.Equal(a, b) || len(a) >= fewestBits && bytes.Contains(b, a)
}

func (l *Log) addPossibleLoss(run []byte, frame int) {
	bits := bytes.ReplaceAll(run, []byte("^"), nil)
	for i := range l.history.recent {
		if p := &l.history.recent[i]; frame-p.lastFrame <= maxWaitLines && samePDUBits(p.bits, bits) {
			return
		}
	}
	l.unread.possibleLosses = append(l.unread.possibleLosses, possibleLoss{frame, bits})
}

// dropLossesMatching drops the possible losses that turn out to be copies of the PDU with these bits.
func (u *unreadLines) dropLossesMatching(bits []byte) {
	u.possibleLosses = slices.DeleteFunc(u.possibleLosses, func(d possibleLoss) bool { return samePDUBits(d.bits, bits) })
}

// countBitLossesAsMentions turns the possible losses that are runs of bits into mentions. It is called when the log turns
// out to be a receiver's, which prints the parts of each block again.
func (u *unreadLines) countBitLossesAsMentions() {
	u.possibleLosses = slices.DeleteFunc(u.possibleLosses, func(d possibleLoss) bool {
		isBits := bitRun(d.bits) == len(d.bits)
		if isBits {
			u.addMention(ieformat.Either, d.frame)
		}
		return isBits
	})
}

var errUnknownForm = errors.New("it seems to hold a PDU, in a form that is not known; try its bits with ppcdump decode")

func (l *Log) reportPossibleLosses(upTo int) {
	for u := &l.unread; len(u.possibleLosses) > 0 && u.possibleLosses[0].frame <= upTo; u.possibleLosses = u.possibleLosses[1:] {
		l.OnFault(u.possibleLosses[0].frame, 1, errUnknownForm)
	}
}

func (l *Log) reportMentions(empty bool) {
	for dir, lines := range l.unread.mentions {
		switch dir := ieformat.Direction(dir); {
		case lines.count == 0:
		case empty:
			l.OnFault(lines.first, lines.count, nil)
		case dir != ieformat.Either && !l.history.hasPDUs[dir]:
			l.OnFault(lines.first, lines.count, fmt.Errorf("%slink PDUs are named from here on (lines: %d), but their bits are not in the log; %s", dir, lines.count, l.format.advice))
		}
	}
}

const blobMark = " blob data]"

// isDropNotice reports whether a line is journald's "Suppressed 5412 messages", or rsyslog's equivalent.
func isDropNotice(line []byte) bool {
	if count := scan.After(line, "Suppressed ", 0); count != nil {
		_, size := scan.LeadingNumber(count)
		return size > 0 && scan.Starts(count[size:], " messages")
	}
	return scan.Index(line, "due to rate-limiting", len("due to rate")) >= 0
}

// checkForLoss looks at a line with no long run of bits for signs that a PDU has been lost.
func (l *Log) checkForLoss(line []byte, frame int) (skip.Reason, error) {
	switch line = bytes.TrimSpace(line); {
	case bytes.HasSuffix(line, []byte(blobMark)):
		return skip.BadLine, errors.New("journalctl has left the line out; run it with --all")
	case isJSONLine(line) && !bytes.HasSuffix(line, []byte("}")):
		return skip.BadLine, errTruncated
	case isDropNotice(line):
		return skip.BadLine, errors.New("the system's logger has dropped lines here; raise its rate limit, or log to a file")
	case isHexPDU(line):
		l.addPossibleLoss(line, frame)
	}
	return skip.OtherLine, nil
}

// isHexPDU reports whether a line is just hex. It must have both a letter and a digit, to rule out dates and words.
func isHexPDU(line []byte) bool {
	const shortest = 6
	digits, letters := 0, 0
	for _, c := range bytes.TrimPrefix(line, []byte("0x")) {
		switch {
		case scan.IsDecimal(c):
			digits++
		case 'a' <= c|0x20 && c|0x20 <= 'f':
			letters++
		case c != ' ':
			return false
		}
	}
	return digits > 0 && letters > 0 && digits+letters >= shortest
}

func isBitOrCursor(c byte) bool { return c == '0' || c == '1' || c == '^' }

// longBitRun returns the first run of 0 and 1 that is too long to be a number, or nil. The run may contain a ^ cursor.
func longBitRun(line []byte) []byte {
	const shortest = 20
	for at := shortest - 1; at < len(line); at += shortest {
		if !isBitOrCursor(line[at]) {
			continue
		}
		from, to := at, at+bitRun(line[at:])
		for from > 0 && isBitOrCursor(line[from-1]) {
			from--
		}
		if to-from >= shortest && bytes.IndexByte(line[from:to], '1') >= 0 {
			return line[from:to]
		}
		at = to
	}
	return nil
}

// bitRun returns how many of the bytes that text starts with are bits or cursors.
func bitRun(text []byte) (size int) {
	const ones = 0x0101010101010101
	for size < len(text) {
		switch {
		case size+8 <= len(text) && binary.LittleEndian.Uint64(text[size:])&^ones == '0'*ones:
			size += 8
		case isBitOrCursor(text[size]):
			size++
		default:
			return size
		}
	}
	return size
}
