package capture

import (
	"bytes"
	"slices"
	"strings"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/paste"
	"ppcdump/capture/internal/skip"
)

// ReadArguments reads PDUs from a command line. Each argument is one PDU, unless the arguments are the pieces of a single
// PDU that was typed with spaces and without quotes.
func (r *Reader) ReadArguments(args []string) error {
	t := r.newTextReader(declaredList)
	for i, arg := range paste.JoinArguments(args, paste.Notation(r.Notation)) {
		t.argument, t.columns = i+1, paste.Columns{}
		if err := t.readArgument(input.AppendUncoloured(nil, []byte(arg))); err != nil {
			return err
		}
		if err := t.endPaste(); err != nil {
			return err
		}
	}
	return nil
}

// readArgument reads plain hex or bits as one PDU, even over several lines. It reads anything else as a list.
func (t *textReader) readArgument(arg []byte) error {
	if len(arg) > MaxLine {
		return t.readLine(nil, 0, input.ErrLongLine)
	}
	arg = bytes.Trim(arg, "\r\n")
	if !bytes.ContainsAny(arg, "\r\n") {
		before := t.Tally.Lines - t.Tally.Skipped[skip.Comment]
		if err := t.readLine(arg, 0, nil); err != nil || t.Tally.Lines-t.Tally.Skipped[skip.Comment] > before {
			return err
		}
		t.rejectBlank()
		return nil
	}
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(arg)), "\n")
	isRow := func(line string) bool { return paste.IsRow([]byte(line)) }
	if t.Notation != Base64Notation && !slices.ContainsFunc(lines, isRow) && !bytes.ContainsRune(arg, '^') && t.parsePaste(arg) == nil {
		return t.readArgument([]byte(strings.Join(lines, " ")))
	}
	for i, line := range lines {
		if err := t.readLine([]byte(line), i+1, nil); err != nil {
			return err
		}
	}
	return nil
}

// rejectBlank reports an argument that is blank or a comment as bad, although a list would skip such a line.
func (t *textReader) rejectBlank() {
	if t.Tally.Skipped[skip.Comment] > 0 {
		t.Tally.Skipped[skip.Comment]--
	} else {
		t.Tally.Lines++
	}
	t.reject(t.withPosition(0, paste.ErrBlank), true)
}
