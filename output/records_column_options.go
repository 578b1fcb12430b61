package output

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// columnOptions are the settings of -E, as in tshark.
type columnOptions struct {
	header, bom           bool
	separator, aggregator string
	// quote is "d" (double), "s" (single), "n" (none), or "" for the format's default.
	quote string
	// occurrence says which values of a repeated field to print: "f" (first), "l" (last) or "a" (all).
	occurrence string
}

func parseColumnOptions(format string, settings []string) (columnOptions, error) {
	c := columnOptions{separator: "\t", aggregator: ",", occurrence: "a"}
	if format == "csv" {
		c.header, c.separator = true, ","
	}
	for _, setting := range settings {
		if err := c.set(setting); err != nil {
			return c, fmt.Errorf("-E %.40s: %w", setting, err)
		}
	}
	return c, nil
}

func (c *columnOptions) set(setting string) (err error) {
	key, value, _ := strings.Cut(setting, "=")
	var letter string
	switch key {
	case "header":
		letter, err = matchFirstLetter(value, "y", "n")
		c.header = letter == "y"
	case "bom":
		letter, err = matchFirstLetter(value, "y", "n")
		c.bom = letter == "y"
	case "quote":
		c.quote, err = matchFirstLetter(value, "d", "s", "n")
	case "occurrence":
		c.occurrence, err = matchFirstLetter(value, "f", "l", "a")
	case "separator":
		c.separator, err = parseDelimiter(value)
	case "aggregator":
		c.aggregator, err = parseDelimiter(value)
	default:
		err = fmt.Errorf("use header=, separator=, quote=, occurrence=, aggregator= or bom=")
	}
	return err
}

// matchFirstLetter returns the letter that value starts with. As in tshark, "yes" is accepted for "y".
func matchFirstLetter(value string, letters ...string) (string, error) {
	for _, letter := range letters {
		if strings.HasPrefix(value, letter) {
			return letter, nil
		}
	}
	return "", fmt.Errorf("use %s", strings.Join(letters, " or "))
}

func parseDelimiter(value string) (string, error) {
	switch c, size := utf8.DecodeRuneInString(value); {
	case value == "/t" || value == `\t` || value == "\t":
		return "\t", nil
	case value == "/s":
		return " ", nil
	case size != len(value) || c == utf8.RuneError || c == '"' || !unicode.IsPrint(c):
		return "", fmt.Errorf("use /t, /s or one character other than a quote")
	}
	return value, nil
}
