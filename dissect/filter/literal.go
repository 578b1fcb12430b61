package filter

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strings"
	"time"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// parseNumeric parses a literal as the number, time or duration that the name's type calls for.
func parseNumeric(name *dissect.Name, literal string) (int64, error) {
	switch name.Type {
	case dissect.TimeType:
		return parseTime(name, literal)
	case dissect.TimeOfDayType:
		return parseTimeOfDay(literal)
	case dissect.SecondsType:
		return parseNanos(literal, "a number of seconds")
	case dissect.DecimalType:
		return parseNanos(literal, "a decimal number")
	}
	v, err := ie.ParseNumber(literal)
	return int64(v), err
}

// ambiguousOctal matches a number with a leading 0, which Wireshark reads as octal and so as another value.
var ambiguousOctal = regexp.MustCompile(`^0+([1-9][0-9]+)$`)

func rejectOctal(literal string) error {
	if m := ambiguousOctal.FindStringSubmatch(literal); m != nil {
		return fmt.Errorf("%.40s is unclear, as Wireshark takes a leading 0 for octal; write %.40s, or start it with 0x or 0b", literal, m[1])
	}
	return nil
}

// parseTime parses a time with its zone. frame.time also accepts Wireshark's formats, which are local time unless they end in UTC.
func parseTime(name *dissect.Name, literal string) (int64, error) {
	at, err := dissect.ParseTime(literal)
	if err != nil && name.Name == dissect.FrameTime {
		text, zone := strings.Join(strings.Fields(literal), " "), time.Local
		for _, layout := range []string{"Jan 2, 2006 15:04:05", "2006-01-02 15:04:05", "2006-01-02T15:04:05", "2006-01-02 15:04", "2006-01-02"} {
			bare, inUTC := strings.CutSuffix(text, " UTC")
			if inUTC {
				zone = time.UTC
			}
			if parsed, failed := time.ParseInLocation(layout, bare, zone); failed == nil {
				at, err = parsed, nil
			}
		}
	}
	if err != nil {
		return 0, fmt.Errorf(`%w, or a time of day, such as "12:00:10"`, err)
	}
	if at.Year() < 1970 || at.Year() > 2200 {
		return 0, fmt.Errorf("%.40q is not a time between 1970 and 2200", literal)
	}
	return at.UnixNano(), nil
}

var startsAsTimeOfDay = regexp.MustCompile(`^\d\d?:`)

func parseTimeOfDay(literal string) (int64, error) {
	for _, layout := range []string{"15:04:05", "15:04"} {
		if at, err := time.Parse(layout, literal); err == nil {
			return sinceMidnight(at), nil
		}
	}
	return 0, fmt.Errorf(`%.40q is not a time of day, such as "12:00:10.5"`, literal)
}

// sinceMidnight returns the wall-clock time in at's zone in nanoseconds, also on a day when daylight saving starts or ends.
func sinceMidnight(at time.Time) int64 {
	hour, minute, second := at.Clock()
	return int64((hour*60+minute)*60+second)*int64(time.Second) + int64(at.Nanosecond())
}

// parseNanos parses a decimal number, and returns it multiplied by 1e9.
func parseNanos(literal, what string) (int64, error) {
	span, err := time.ParseDuration(literal + "s")
	if err != nil || strings.Trim(literal, "-.0123456789") != "" {
		return 0, fmt.Errorf("%.40q is not %s", literal, what)
	}
	return int64(span), nil
}

var byteString = regexp.MustCompile(`^[[:xdigit:]]{2}([:.-][[:xdigit:]]{2})+$`)

// parseBytes reads bytes as Wireshark writes them: 48:91.
func parseBytes(literal string) (data []byte, ok bool) {
	if !byteString.MatchString(literal) {
		return nil, false
	}
	data, err := hex.DecodeString(strings.NewReplacer(":", "", ".", "", "-", "").Replace(literal))
	return data, err == nil
}
