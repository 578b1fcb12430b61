// Package logtime reads the time stamp that a line of a log starts with, and turns the stamps of a log into times.
package logtime

import (
	"bytes"
	"strings"
	"time"

	"ppcdump/capture/internal/scan"
)

const day = 24 * time.Hour

// A Stamp is the time that a line of a log starts with. The parts of a date that it lacks are 0.
type Stamp struct {
	ofDay            time.Duration
	year, month, day int
	zone             time.Duration
	// Zoned is set if the stamp has a full date and a zone. HasFraction is set if it has a fraction of a second.
	Zoned, HasFraction bool
	// sinceBoot is set if ofDay is the time since the machine started, which may be many days.
	sinceBoot bool
	// at is the index of the time of day in the line.
	at int
	// ambiguous is 1 plus the index of the stamp's zone in ambiguousZones, or 0.
	ambiguous int
}

// HasSameFormat reports whether two stamps are written alike. Their positions may differ a little, since a line
// number before them may get longer.
func (s *Stamp) HasSameFormat(other *Stamp) bool {
	const slack = 4
	return s.Zoned == other.Zoned && s.sinceBoot == other.sinceBoot && (s.month == 0) == (other.month == 0) && max(s.at-other.at, other.at-s.at) <= slack
}

// Parse reads the time stamp that syslog, journald, Docker or the stack itself has put on a line.
func Parse(line []byte) (s Stamp, found bool) {
	if scan.Starts(line, `{"`) {
		if s, found = unixStamp(scan.After(line, `"__REALTIME_TIMESTAMP":"`, 0)); found {
			return s, true
		}
		if text := scan.After(line, `"time":"`, 0); text != nil {
			line = text
		}
	}
	const longestHead = 120
	head := line[:min(len(line), longestHead)]
	if s, found = unixStamp(head); found {
		return s, true
	}
	s = Stamp{}
	rest, found := s.readFirst(head)
	if !found || s.month == 0 && s.at > len(basicPattern) {
		if basic, tail, ok := basicStamp(head); ok && (!found || basic.at < s.at) {
			s, rest, found = basic, tail, true
		}
	}
	if !found {
		return bootStamp(head)
	}
	// The stack's own stamp may follow, with a fraction. Its zone may differ, but only by whole minutes, so its seconds can be used.
	for !s.HasFraction {
		point := bytes.IndexByte(rest, '.')
		if point < 0 {
			break
		}
		if text := rest[max(point-len(clockPattern), 0):]; hasPattern(text, clockPattern+".0") {
			var own Stamp
			own.readFirst(text)
			s.ofDay += (own.ofDay-s.ofDay+day+time.Minute/2)%time.Minute - time.Minute/2
			s.HasFraction = true
		}
		rest = rest[point+1:]
	}
	return s, true
}

// unixStamp reads seconds since 1970 with a fraction, or microseconds.
func unixStamp(text []byte) (Stamp, bool) {
	const secondDigits, microsecondDigits, latest = 10, 16, 1 << 32
	var at time.Time
	switch value, size := scan.LeadingNumber(text); {
	case size == microsecondDigits:
		at = time.UnixMicro(value).UTC()
	case size == secondDigits && scan.Starts(text[size:], "."):
		part, _ := fraction(text[size:])
		at = time.Unix(value, int64(part)).UTC()
	default:
		return Stamp{}, false
	}
	return Stamp{ofDay: at.Sub(at.Truncate(day)), year: at.Year(), month: int(at.Month()), day: at.Day(), Zoned: true, HasFraction: true}, at.Unix() < latest
}

const basicPattern = "00000000T000000"

// basicStamp reads ISO 8601's basic form, 20260301T120000, unless that is part of a name such as a file's.
func basicStamp(text []byte) (s Stamp, rest []byte, found bool) {
	const dateSize = len("20260301")
	at := 0
	for ; !hasPattern(text[at:], basicPattern) || at > 0 && strings.IndexByte(" \t[:\"", text[at-1]) < 0; at++ {
		skip := bytes.IndexByte(text[min(at+dateSize+1, len(text)):], 'T')
		if skip < 0 {
			return s, nil, false
		}
		at += skip
	}
	date, clock := text[at:], text[at+dateSize+1:]
	hour, minute, second := twoDigits(clock), twoDigits(clock[2:]), twoDigits(clock[4:])
	part, rest := fraction(date[len(basicPattern):])
	s.setDate(100*twoDigits(date)+twoDigits(date[2:]), twoDigits(date[4:]), twoDigits(date[6:]))
	s.readZone(rest)
	end := bytes.TrimPrefix(rest, []byte("Z"))
	inName := len(end) > 0 && strings.IndexByte(" \t]:,|\"", end[0]) < 0 && !(s.Zoned && (rest[0] == '+' || rest[0] == '-'))
	if inName || s.year == 0 || hour > 23 || minute > 59 || second > 60 {
		return Stamp{}, nil, false
	}
	s.ofDay = time.Duration(hour*3600+minute*60+second)*time.Second + part
	s.HasFraction, s.at = len(rest) < len(date)-len(basicPattern), at+dateSize+1
	return s, rest, true
}

// bootStamp reads the "[ 1234.567890]" that dmesg and journalctl -o short-monotonic start a line with.
// Only a one-word prefix, such as a line number from grep -n, may come before the bracket.
func bootStamp(text []byte) (Stamp, bool) {
	const mostDigits = 9
	prefix, number, _ := bytes.Cut(text, []byte("["))
	if bytes.ContainsAny(bytes.TrimSpace(prefix), " \t") {
		return Stamp{}, false
	}
	number = bytes.TrimLeft(number, " ")
	seconds, size := scan.LeadingNumber(number)
	part, rest := fraction(number[size:])
	switch {
	case size == 0 || !hasPattern(number[size:], ".000") || !scan.Starts(rest, "]") && !scan.Starts(rest, " <"):
		return Stamp{}, false
	case size > mostDigits:
		return unixStamp(number)
	}
	return Stamp{ofDay: time.Duration(seconds)*time.Second + part, HasFraction: true, sinceBoot: true, at: len(prefix)}, true
}

// hasPattern reports whether text starts with a pattern, in which 0 stands for any digit.
func hasPattern(text []byte, pattern string) bool {
	if len(text) < len(pattern) {
		return false
	}
	for i := range len(pattern) {
		if text[i] != pattern[i] && (pattern[i] != '0' || !scan.IsDecimal(text[i])) {
			return false
		}
	}
	return true
}

func twoDigits(text []byte) int { return int(text[0]-'0')*10 + int(text[1]-'0') }

const clockPattern = "00:00:00"

// isClockAt reports whether hh:mm:ss starts at text[at]. The line number and colon that grep -n adds are not taken for the hour.
func isClockAt(text []byte, at int) bool {
	if len(text) < at+len(clockPattern) || at > 0 && scan.IsDecimal(text[at-1]) {
		return false
	}
	// This is hasPattern(text[at:], clockPattern), written out because it runs for each line.
	c, rest, digit := text[at:at+len(clockPattern)], text[at+len(clockPattern):], scan.IsDecimal
	if c[2] != ':' || c[5] != ':' || !digit(c[0]) || !digit(c[1]) || !digit(c[3]) || !digit(c[4]) || !digit(c[6]) || !digit(c[7]) {
		return false
	}
	return !hasPattern(rest, ":00") || hasPattern(rest, ":000")
}

// readFirst fills s from the first hh:mm:ss in text, with the date before it and the zone after it.
func (s *Stamp) readFirst(text []byte) (rest []byte, found bool) {
	at := 0
	for ; !isClockAt(text, at); at++ {
		colon := bytes.IndexByte(text[min(at+3, len(text)):], ':')
		if colon < 0 {
			return nil, false
		}
		at += colon
	}
	hour, minute, second := twoDigits(text[at:]), twoDigits(text[at+3:]), twoDigits(text[at+6:])
	if hour > 23 || minute > 59 || second > 60 {
		return nil, false
	}
	part, rest := fraction(text[at+len(clockPattern):])
	s.HasFraction, s.at = len(rest) < len(text)-at-len(clockPattern), at
	hour, rest = hourOfDay(hour, rest)
	s.ofDay = time.Duration(hour*3600+minute*60+second)*time.Second + part
	if at > 0 {
		s.readDate(text[:at])
	}
	if s.year != 0 {
		s.readZone(rest)
	}
	return rest, true
}

// hourOfDay converts hour to the 24-hour clock if text starts with AM or PM, and returns the text after that word.
func hourOfDay(hour int, text []byte) (ofDay int, rest []byte) {
	word := bytes.TrimPrefix(text, []byte(" "))
	if hour < 1 || hour > 12 || len(word) < 2 || word[1]|0x20 != 'm' || len(leadingLetters(word)) != 2 {
		return hour, text
	}
	switch string(word[:2]) {
	case "AM", "am":
		return hour % 12, word[2:]
	case "PM", "pm":
		return hour%12 + 12, word[2:]
	}
	return hour, text
}

// leadingLetters returns the word that text starts with, unless it is part of a name such as pm-1 or am[7].
func leadingLetters(text []byte) []byte {
	n := 0
	for n < len(text) && text[n]|0x20-'a' < 26 {
		n++
	}
	if n < len(text) && !scan.IsBlank(text[n]) && text[n] != ']' && text[n] != ':' && text[n] != ',' {
		return nil
	}
	return text[:n]
}

// fraction reads the ".250" or ",250" that text starts with, if any.
func fraction(text []byte) (part time.Duration, rest []byte) {
	if len(text) < 2 || text[0] != '.' && text[0] != ',' || !scan.IsDecimal(text[1]) {
		return 0, text
	}
	n := 1
	for unit := uint32(time.Second); n < len(text) && scan.IsDecimal(text[n]); n++ {
		unit /= 10
		part += time.Duration(unit * uint32(text[n]-'0'))
	}
	return part, text[n:]
}

// readDate sets the date from the "2026-01-05T" or "Jan  5 " that text ends with.
func (s *Stamp) readDate(text []byte) {
	const iso = "0000-00-00"
	if date := text[max(len(text)-len(iso)-1, 0):]; hasPattern(date, iso) || hasPattern(date, "0000/00/00") {
		s.setDate(100*twoDigits(date)+twoDigits(date[2:]), twoDigits(date[5:]), twoDigits(date[8:]))
		return
	}
	text, digits := scan.LastWord(text)
	day, size := scan.LeadingNumber(digits)
	if text = scan.TrimEnd(text); size != len(digits) || day < 1 || day > 31 || len(text) < 3 {
		return
	}
	name := text[len(text)-3:]
	for i, month := range months {
		if name[0]|0x20 == month[0] && string(name[1:]) == month[1:] {
			s.month, s.day = i+1, int(day)
			return
		}
	}
}

// setDate ignores a date that is impossible, or that a pcap cannot hold.
func (s *Stamp) setDate(year, month, day int) {
	if year >= 1970 && year < 2106 && month >= 1 && month <= 12 && day >= 1 && day <= 31 {
		s.year, s.month, s.day = year, month, day
	}
}

var months = [...]string{"jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"}

func (s *Stamp) midnight(year int) time.Time {
	return time.Date(year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
}
