package output

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// columnOptions are what tshark's -E sets.
type columnOptions struct {
	header, bom           bool
	separator, aggregator string
	// quote is "d", "s" or "n", or "" for the format's own way.
	quote string
	// occurrence is "f", "l" or "a".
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
		letter, err = oneOf(value, "y", "n")
		c.header = letter == "y"
	case "bom":
		letter, err = oneOf(value, "y", "n")
		c.bom = letter == "y"
	case "quote":
		c.quote, err = oneOf(value, "d", "s", "n")
	case "occurrence":
		c.occurrence, err = oneOf(value, "f", "l", "a")
	case "separator":
		c.separator, err = delimiter(value)
	case "aggregator":
		c.aggregator, err = delimiter(value)
	default:
		err = fmt.Errorf("use header=, separator=, quote=, occurrence=, aggregator= or bom=")
	}
	return err
}

// oneOf goes by the first letter, as tshark does, so that "yes" is "y".
func oneOf(value string, letters ...string) (string, error) {
	for _, letter := range letters {
		if strings.HasPrefix(value, letter) {
			return letter, nil
		}
	}
	return "", fmt.Errorf("use %s", strings.Join(letters, " or "))
}

func delimiter(value string) (string, error) {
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
