package capture

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

// unreadLines keeps track of the lines of a log that look as if they hold a PDU, and that no parser reads.
// Most repeat a PDU that another line gives. The rest are losses.
type unreadLines struct {
	// suspects are unread lines with bits. Each is reported as a loss unless a PDU near it has the same bits.
	suspects []suspectLine
	// uncovered counts, by direction, lines that are a loss only if the log gives no PDU in that direction.
	uncovered [3]struct{ first, count int }
}

type suspectLine struct {
	frame int
	bits  []byte
}

func (u *unreadLines) countUncovered(dir ieformat.Direction, frame int) {
	lines := &u.uncovered[dir]
	if lines.count++; lines.count == 1 {
		lines.first = frame
	}
}

// overlap tells whether two runs of bits are the same PDU, with or without its headers.
func overlap(a, b []byte) bool {
	const fewestBits = 12
	if len(a) > len(b) {
		a, b = b, a
	}
	return bytes.Equal(a, b) || len(a) >= fewestBits && bytes.Contains(b, a)
}

func (l *logReader) addSuspect(run []byte, frame int) {
	bits := bytes.ReplaceAll(run, []byte("^"), nil)
	for i := range l.copies.recent {
		if p := &l.copies.recent[i]; frame-p.lastFrame <= maxWaitLines && overlap(p.bits, bits) {
			return
		}
	}
	l.unread.suspects = append(l.unread.suspects, suspectLine{frame, bits})
}

// clearSuspects drops the suspects that have these bits.
func (u *unreadLines) clearSuspects(bits []byte) {
	if len(u.suspects) > 0 {
		u.suspects = slices.DeleteFunc(u.suspects, func(d suspectLine) bool { return overlap(d.bits, bits) })
	}
}

// clearBitSuspects drops the suspects that are runs of bits, once the log turns out to be a receiver's.
func (u *unreadLines) clearBitSuspects() {
	u.suspects = slices.DeleteFunc(u.suspects, func(d suspectLine) bool {
		isBits := bitRun(d.bits) == len(d.bits)
		if isBits {
			u.countUncovered(ieformat.Either, d.frame)
		}
		return isBits
	})
}

func (l *logReader) reportSuspects(upTo int) {
	for len(l.unread.suspects) > 0 && l.unread.suspects[0].frame <= upTo {
		l.reportLoss(l.unread.suspects[0].frame, 1, "it seems to hold a PDU, in a form that is not known; try its bits with ppcdump decode")
		l.unread.suspects = l.unread.suspects[1:]
	}
}

func (l *logReader) reportUncovered(empty bool, advice string) {
	for dir, lines := range l.unread.uncovered {
		switch dir := ieformat.Direction(dir); {
		case lines.count == 0:
		case empty:
			l.Tally.recount(otherLine, unreadPDU, lines.count)
		case dir != ieformat.Either && !l.copies.hasPDUs[dir]:
			l.reportLoss(lines.first, lines.count, fmt.Sprintf("%slink PDUs are named from here on (lines: %d), but their bits are not in the log; %s", dir, lines.count, advice))
		}
	}
}

func (l *logReader) reportLoss(frame, lines int, cause string) {
	l.Tally.recount(otherLine, unreadPDU, lines)
	l.OnBadLine(frame, fmt.Errorf("line %d: %s", l.lineOf(frame), cause))
}

const blobMark = " blob data]"

// isDropNotice recognizes journald's "Suppressed 5412 messages", and rsyslog's words for the same.
func isDropNotice(line []byte) bool {
	const journald = "Suppressed "
	if at := scan.Index(line, journald, 0); at >= 0 {
		count := line[at+len(journald):]
		_, size := scan.LeadingNumber(count)
		return size > 0 && scan.Starts(count[size:], " messages")
	}
	return scan.Index(line, "due to rate-limiting", len("due to rate")) >= 0
}

// withoutBits takes a line with no run of bits, which is seldom a fault.
func (l *logReader) withoutBits(line []byte) (Reason, error) {
	switch line = bytes.TrimSpace(line); {
	case bytes.HasSuffix(line, []byte(blobMark)):
		return badLine, errors.New("journalctl has left the line out; run it with --all")
	case isJSONLine(line) && !bytes.HasSuffix(line, []byte("}")):
		return badLine, errCutLine
	case isDropNotice(line):
		return badLine, errors.New("the system's logger has dropped lines here; raise its rate limit, or log to a file")
	case isHexPDU(line):
		l.addSuspect(line, l.Tally.Frames())
	}
	return otherLine, nil
}

// isHexPDU asks for a letter and a digit, as a date or a word is no PDU.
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

// longBitRun returns the first run of bits that is too long for a number, or nil. A cursor may stand in it.
func longBitRun(line []byte) []byte {
	const shortest = 20
	for at := shortest - 1; at < len(line); at += shortest {
		if !isBitOrCursor(line[at]) {
			continue
		}
		from, to := at, at
		for from > 0 && isBitOrCursor(line[from-1]) {
			from--
		}
		for to < len(line) && isBitOrCursor(line[to]) {
			to++
		}
		if to-from >= shortest && bytes.IndexByte(line[from:to], '1') >= 0 {
			return line[from:to]
		}
		at = to
	}
	return nil
}
