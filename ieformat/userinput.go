package ieformat

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// ParseNumber reads a decimal number, or one that starts with 0x or 0b. A leading 0 does not mean octal.
func ParseNumber(text string) (uint64, error) {
	base := 10
	if len(text) > 2 && text[0] == '0' && (text[1]|0x20 == 'x' || text[1]|0x20 == 'b') {
		base = 0
	}
	v, err := strconv.ParseUint(text, base, 63)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a whole number", text)
	}
	return v, nil
}

// SameName compares names without regard to case, spaces, dashes and underscores.
func SameName(a, b string) bool {
	for {
		a, b = skipSeparators(a), skipSeparators(b)
		if a == "" || b == "" {
			return a == b
		}
		if a[0] != b[0] && unicode.ToLower(rune(a[0])) != unicode.ToLower(rune(b[0])) {
			return false
		}
		a, b = a[1:], b[1:]
	}
}

func skipSeparators(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '-' || s[0] == '_') {
		s = s[1:]
	}
	return s
}

// Suggest returns "; did you mean …?" with the name nearest to a mistyped one, or "".
func Suggest(name string, names []string) string {
	const longest = 100
	if len(name) > longest {
		return ""
	}
	name = strings.ToLower(name)
	best, bestDistance := "", max(utf8.RuneCountInString(name)/2, 2)+1
	for _, candidate := range names {
		lower := strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(name, lower)
		if strings.HasSuffix(lower, "."+name) {
			distance = 1
		} else if len(name) > 3 && strings.Contains(lower, name) {
			distance = min(distance, 3)
		}
		if distance < bestDistance {
			best, bestDistance = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}
