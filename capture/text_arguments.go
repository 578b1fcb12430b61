package capture

import (
	"bytes"
	"slices"
	"strings"

	"ppcdump/ieformat"
)

// ReadArguments reads PDUs from a command line: one each, unless they are the words of one that had no quotes.
func (r *Reader) ReadArguments(args []string) error {
	t := textReader{Reader: r, kind: onlyList, logs: r.newLogReader()}
	for i, arg := range joinArguments(args, r.Notation) {
		t.argument, t.columns = i+1, columns{}
		if err := t.readArgument(appendUncoloured(nil, []byte(arg))); err != nil {
			return err
		}
		if err := t.endPaste(); err != nil {
			return err
		}
	}
	return nil
}

// readArgument takes plain hex or bits as one PDU, however many lines they have. Anything else is read as a list is.
func (t *textReader) readArgument(arg []byte) error {
	if len(arg) > MaxLine {
		return t.readLine(nil, 0, errLongLine)
	}
	arg = bytes.Trim(arg, "\r\n")
	if !bytes.ContainsAny(arg, "\r\n") {
		before := t.Tally.Lines - t.Tally.Skipped[comment]
		if err := t.readLine(arg, 0, nil); err != nil || t.Tally.Lines-t.Tally.Skipped[comment] > before {
			return err
		}
		t.refuseBlank()
		return nil
	}
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(arg)), "\n")
	isRow := func(line string) bool {
		_, row := cutDirection(plainText([]byte(line)))
		pdu, err := new(columns).pick(row)
		return startsDump(row) || err == nil && !bytes.Equal(bytes.TrimSpace(pdu), bytes.TrimSpace(row))
	}
	if t.Notation != Base64Notation && !slices.ContainsFunc(lines, isRow) && !bytes.ContainsRune(arg, '^') && t.typed(arg) == nil {
		return t.readArgument([]byte(strings.Join(lines, " ")))
	}
	for i, line := range lines {
		if err := t.readLine([]byte(line), i+1, nil); err != nil {
			return err
		}
	}
	return nil
}

// refuseBlank makes a fault of an argument that has been passed over as blank or a comment.
func (t *textReader) refuseBlank() {
	if t.Tally.Skipped[comment] > 0 {
		t.Tally.Skipped[comment]--
	} else {
		t.Tally.Lines++
	}
	t.refuse(t.at(0, errBlank), true)
}

// joinArguments joins the words of one PDU, and a lone direction to the PDU after it.
func joinArguments(args []string, notation Notation) []string {
	var joined []string
	for len(args) > 0 {
		n := 0
		if isDirection(args[0]) && len(args) > 1 {
			n++
		}
		words := args[n:]
		if next := slices.IndexFunc(words[1:], isDirection); next >= 0 {
			words = words[:next+1]
		}
		if (joined == nil || n > 0) && notation != Base64Notation && (allBytes(words) || areBitGroups(words, notation) || areRow(words)) {
			n += len(words) - 1
		} else {
			n += literalWords(words) - 1
		}
		joined, args = append(joined, strings.Join(args[:n+1], " ")), args[n+1:]
	}
	return joined
}

func isDirection(arg string) bool { return direction([]byte(arg)) != ieformat.Either }

// allBytes does not ask for hex digits, so that a mistyped byte spoils the PDU rather than splitting it.
func allBytes(args []string) bool {
	for i, arg := range args {
		if i == len(args)-1 {
			arg, _, _ = strings.Cut(arg, "/")
		}
		digits, prefixed := strings.CutPrefix(strings.ToLower(strings.TrimRight(arg, ",:")), "0x")
		if len(digits) != 2 && !(len(digits) == 1 && (prefixed || i == len(args)-1)) {
			return false
		}
	}
	return true
}

// areBitGroups tells that the arguments are bits, of which some are too few to be a PDU.
func areBitGroups(args []string, notation Notation) bool {
	bits, others, short := 0, 0, false
	for i, arg := range args {
		arg, _, _ = strings.Cut(arg, "/")
		if i == 0 {
			arg = strings.TrimPrefix(arg, "0b")
		}
		if strings.Contains(arg, " ") || strings.HasPrefix(arg, "0b") {
			return false
		}
		n := strings.Count(arg, "0") + strings.Count(arg, "1")
		bits, short = bits+n, short || n < shortestBitRun
		others += len(strings.Trim(arg, "^,")) - n - strings.Count(strings.Trim(arg, "^"), "^")
	}
	if notation == BitNotation {
		// With --input bits, short PDUs can be meant, but none of fewer bits than a BL-ACK.
		return slices.ContainsFunc(args, func(arg string) bool { return len(arg) < 5 })
	}
	return notation == AnyNotation && short && others == 0 && bits >= shortestBitRun
}

// areRow tells that the arguments are an offset and the rest of a dump.
func areRow(args []string) bool {
	return !strings.ContainsAny(args[0], " \t\n") && startsDump([]byte(strings.Join(args, " ")))
}

// literalWords counts the arguments up to the one that closes the bracket which the first opens.
func literalWords(args []string) int {
	if at := strings.LastIndexAny(args[0], "{[]}"); at < 0 || args[0][at] == ']' || args[0][at] == '}' {
		return 1
	}
	if last := slices.IndexFunc(args[1:], func(arg string) bool { return strings.ContainsAny(arg, "]}") }); last >= 0 {
		return last + 2
	}
	return len(args)
}
