package cmd

import (
	"os"
	"strconv"

	"golang.org/x/term"
)

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// outputWidth returns the smaller of the terminal's width and $COLUMNS, or 0 if neither is known.
func outputWidth() int {
	requested, err := strconv.Atoi(os.Getenv("COLUMNS"))
	if err != nil || requested < 0 {
		requested = 0
	}
	actual, _, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || actual <= 0 || 0 < requested && requested < actual {
		return requested
	}
	return actual
}

func supportsColour(file *os.File) bool {
	return isTerminal(file) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}
