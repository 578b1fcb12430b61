// Package story describes calls and pre-emptions in English sentences. A story is one such paragraph.
package story

import (
	"fmt"
	"strings"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

// A paragraph is a list of sentences.
type paragraph []string

func (p *paragraph) add(format string, args ...any) {
	*p = append(*p, words.Capitalize(fmt.Sprintf(format, args...)))
}

func (p paragraph) String() string { return strings.Join(p, " ") }

func userText(ssi calls.Fact) string {
	if !ssi.Known {
		return "a user"
	}
	return "user " + words.Fact(ssi)
}

func probablyPrefix(likely bool) string {
	if likely {
		return "probably "
	}
	return ""
}
