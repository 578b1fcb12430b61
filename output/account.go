package output

import (
	"fmt"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/output/internal/words"
)

// An Account has the totals of a run: how many packets and lines were shown, filtered out and skipped.
type Account struct {
	Tally *capture.Tally
	Seen  *dissect.Seen
	// PDUs counts the records shown, and Shown the packets and lines that they came from.
	PDUs, Shown int
}

func (a *Account) filtered() int { return a.Tally.Delivered() - a.Seen.Duplicates - a.Shown }

func (a *Account) skipped() int { return a.Tally.Frames() - a.Tally.Delivered() + a.Seen.Duplicates }

// A skipCount is the number of packets or lines that gave no record for one reason.
type skipCount struct {
	reason string
	count  int
	loss   bool
}

func (a *Account) skips() []skipCount {
	var all []skipCount
	for r, n := range a.Tally.Skips() {
		all = append(all, skipCount{r.String(), n, r.Loss()})
	}
	if a.Seen.Duplicates > 0 {
		all = append(all, skipCount{"duplicate", a.Seen.Duplicates, false})
	}
	return all
}

// Lost reports whether any signalling may have been lost.
func (a *Account) Lost() bool {
	for _, r := range a.Tally.Reasons() {
		if r.Loss() {
			return true
		}
	}
	return a.Seen.Incomplete > 0
}

func (a *Account) inputSizeText() string {
	switch packets, lines := words.Plural(a.Tally.Packets, "packet"), words.Plural(a.Tally.Lines, "line"); {
	case a.Tally.Lines == 0:
		return packets
	case a.Tally.Packets == 0:
		return lines
	default:
		return packets + " and " + lines
	}
}

// droppedKey is the one reason whose name needs a noun in a sentence. The name itself is a released JSON key.
const droppedKey = "dropped by the system"

func (a *Account) skipReasons(lossesOnly bool) []string {
	var all []string
	for _, s := range a.skips() {
		switch {
		case s.reason == droppedKey:
			all = append(all, words.Plural(s.count, "datagram")+" "+s.reason)
		case s.loss || !lossesOnly:
			all = append(all, fmt.Sprintf("%d %s", s.count, s.reason))
		}
	}
	return all
}

func (a *Account) incompleteChainsText() string {
	return words.Plural(a.Seen.Incomplete, "incomplete fragment chain")
}

// String returns the line of totals that is printed at the end of a run.
func (a *Account) String() string {
	text := fmt.Sprintf("%s from %s: %d shown, %d filtered, %d skipped", words.Plural(a.PDUs, "PDU"), a.inputSizeText(), a.Shown, a.filtered(), a.skipped())
	if reasons := a.skipReasons(false); reasons != nil {
		text += " (" + strings.Join(reasons, ", ") + ")"
	}
	if a.Seen.Incomplete > 0 {
		text += "; " + a.incompleteChainsText()
	}
	return text
}
