// Package scan finds words and numbers in a line of text, without allocating.
package scan

import "bytes"

// Contains reports whether mark is in line.
func Contains(line []byte, mark string) bool { return bytes.Contains(line, []byte(mark)) }

// Starts reports whether text starts with mark.
func Starts(text []byte, mark string) bool {
	return len(text) >= len(mark) && string(text[:len(mark)]) == mark
}

// Index returns the index of mark in text, or -1. It is faster than bytes.Index because it searches for mark[rare], which
// should be a byte that logs seldom have. rare affects only the speed. Callers write it as the length of what comes before
// that byte: for the mark "usage: ", len("usa") chooses the g.
func Index(text []byte, mark string, rare int) int {
	for at := rare; at < len(text); at++ {
		skip := bytes.IndexByte(text[at:], mark[rare])
		at += skip
		if skip < 0 {
			break
		}
		// Comparing the last byte first avoids most of the full comparisons.
		if end := at - rare + len(mark); end <= len(text) && text[end-1] == mark[len(mark)-1] && string(text[at-rare:end]) == mark {
			return at - rare
		}
	}
	return -1
}

// After returns what follows mark, or nil. rare affects only the speed: see Index.
func After(text []byte, mark string, rare int) []byte {
	if at := Index(text, mark, rare); at >= 0 {
		return text[at+len(mark):]
	}
	return nil
}

// Numbers fills out from a text such as "07/02/1", and reports whether it had that many numbers.
func Numbers(text []byte, out []int) bool {
	for i := range out {
		for Starts(text, " ") {
			text = text[1:]
		}
		v, size := LeadingNumber(text)
		if text = text[size:]; size == 0 || v > 0xFFFF || len(text) > 0 && text[0] != '/' {
			return false
		}
		out[i], text = int(v), text[min(1, len(text)):]
	}
	return true
}

// IsDecimal reports whether c is a decimal digit.
func IsDecimal(c byte) bool { return c-'0' < 10 }

// LeadingNumber reads the digits that text starts with. There is no number if size is 0.
func LeadingNumber(text []byte) (value int64, size int) {
	const most = 18
	for size < min(len(text), most) && IsDecimal(text[size]) {
		value = 10*value + int64(text[size]-'0')
		size++
	}
	return value, size
}

// LastWord splits text before its last word.
func LastWord(text []byte) (before, word []byte) {
	text = TrimEnd(text)
	i := len(text)
	for i > 0 && !IsBlank(text[i-1]) {
		i--
	}
	return text[:i], text[i:]
}

// IsBlank reports whether c is a space or a tab.
func IsBlank(c byte) bool { return c == ' ' || c == '\t' }

// TrimEnd drops the spaces and tabs that text ends with.
func TrimEnd(text []byte) []byte {
	for len(text) > 0 && IsBlank(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}
