// Package wrap measures text in the columns of a terminal, and breaks it into lines.
package wrap

import (
	"encoding/binary"
	"strings"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// Width returns how many columns s takes.
func Width(s string) int {
	if isASCII(s) {
		return len(s)
	}
	return twwidth.Width(s)
}

// isASCII is called for every cell of a table, so it tests several bytes at a time.
func isASCII(s string) bool {
	// The last load may overlap the one before.
	var combined uint64
	switch n := len(s); {
	case n >= 8:
		combined = binary.LittleEndian.Uint64([]byte(s[n-8:][:8]))
		for ; len(s) > 8; s = s[8:] {
			combined |= binary.LittleEndian.Uint64([]byte(s[:8]))
		}
	case n >= 4:
		combined = uint64(binary.LittleEndian.Uint32([]byte(s[:4])) | binary.LittleEndian.Uint32([]byte(s[n-4:][:4])))
	case n > 0:
		combined = uint64(s[0] | s[n/2] | s[n-1])
	}
	return combined&0x8080808080808080 == 0
}

// Lines breaks text at spaces, or anywhere in a word that is longer than a line. Later lines keep its indent.
func Lines(text string, columns int) []string {
	if Width(text) <= columns {
		return []string{text}
	}
	var lines []string
	for indent, body := SplitIndent(text, columns); body != ""; {
		var line string
		line, body = CutLine(body, columns-indent)
		lines = append(lines, strings.Repeat(" ", indent)+line)
	}
	return lines
}

// LinesAtPunctuation is like Lines, but prefers to break after a comma, colon or semicolon
// if that leaves the line at least half full.
func LinesAtPunctuation(text string, columns int) []string {
	var lines []string
	for Width(text) > columns {
		line, rest := CutLine(text, columns)
		for end := min(len(line), len(text)-1); end > columns/2; end-- {
			if text[end] == ' ' && strings.IndexByte(",;:", text[end-1]) >= 0 {
				line, rest = text[:end], strings.TrimLeft(text[end:], " ")
				break
			}
		}
		lines, text = append(lines, line), rest
	}
	if text == "" {
		return lines
	}
	return append(lines, text)
}

// SplitIndent splits a text into its leading spaces and the rest. The indent is limited to half the columns.
func SplitIndent(text string, columns int) (indent int, body string) {
	body = strings.TrimLeft(text, " ")
	return min(len(text)-len(body), columns/2), body
}

// CutLine splits text into a first line that fits the columns, and the rest.
func CutLine(text string, columns int) (line, rest string) {
	if columns > 0 && len(text) > columns && isASCII(text[:columns+1]) {
		end := columns
		if space := strings.LastIndexByte(text[:columns+1], ' '); space > 0 {
			end = space
		}
		return text[:end], strings.TrimLeft(text[end:], " ")
	}
	used, lastSpace := 0, -1
	for i, c := range text {
		if c == ' ' {
			lastSpace = i
		}
		if c < utf8.RuneSelf {
			used++
		} else {
			used += Width(string(c))
		}
		if used > columns && i > 0 {
			if lastSpace > 0 {
				i = lastSpace
			}
			return text[:i], strings.TrimLeft(text[i:], " ")
		}
	}
	return text, ""
}
