package capture

import (
	"fmt"
	"strings"

	"ppcdump/ieformat"
)

// ReadArguments reads PDUs from a command line: one each, unless each is a single byte.
func (r *Reader) ReadArguments(args []string) error {
	for i, arg := range joinArguments(args) {
		r.Tally.Lines++
		r.block = Block{Origin: Origin{Frame: r.Tally.Frames()}}
		err := errLongLine
		if len(arg) <= MaxLine {
			err = r.typed(appendUncoloured(nil, []byte(arg)))
		}
		if err != nil {
			r.badLine(r.block.Frame, fmt.Errorf("argument %d: %w", i+1, err))
			continue
		}
		r.Tally.Skipped[delivered]++
		if err := r.OnBlock(&r.block); err != nil {
			return err
		}
	}
	return nil
}

// joinArguments joins single bytes into one PDU, and a lone direction to the PDU after it.
func joinArguments(args []string) []string {
	var joined []string
	for len(args) > 0 {
		n := 0
		if direction([]byte(args[0])) != ieformat.Either && len(args) > 1 {
			n++
		}
		if joined == nil && allBytes(args[n:]) {
			n = len(args) - 1
		}
		joined, args = append(joined, strings.Join(args[:n+1], " ")), args[n+1:]
	}
	return joined
}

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
