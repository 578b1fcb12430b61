package logtime

import (
	"bytes"
	"time"

	"ppcdump/capture/internal/scan"
)

// zoneOffsets has the abbreviations that the tz database uses for one offset only, in minutes east of UTC.
var zoneOffsets = map[string]int{
	"UTC": 0, "GMT": 0, "WET": 0, "WEST": 60, "BST": 60, "CET": 60, "CEST": 120, "MET": 60, "MEST": 120, "EET": 120, "EEST": 180, "MSK": 180,
	"WAT": 60, "CAT": 120, "SAST": 120, "EAT": 180, "IDT": 180, "PKT": 300, "WIB": 420, "WITA": 480, "WIT": 540, "HKT": 480, "JST": 540, "KST": 540,
	"AWST": 480, "ACST": 570, "ACDT": 630, "AEST": 600, "AEDT": 660, "ChST": 600, "NZST": 720, "NZDT": 780,
	"NST": -210, "NDT": -150, "AST": -240, "ADT": -180, "EST": -300, "EDT": -240, "MST": -420, "MDT": -360, "PDT": -420,
	"AKST": -540, "AKDT": -480, "HST": -600, "HDT": -540, "SST": -660,
}

// ambiguousZones has the abbreviations that stand for several offsets, and where they are used.
var ambiguousZones = [...]struct{ name, places string }{
	{"CST", "North America, Cuba or China"}, {"CDT", "North America or Cuba"},
	{"IST", "India, Ireland or Israel"}, {"PST", "North America or the Philippines"},
}

// readZone sets the zone from the "Z", "+01:00", " +0100", " +01", " UTC+1" or " CET" that text starts with.
func (s *Stamp) readZone(text []byte) {
	if scan.Starts(text, "Z") {
		s.Zoned = true
		return
	}
	text = bytes.TrimPrefix(text, []byte(" "))
	named := scan.Starts(text, "UTC+") || scan.Starts(text, "UTC-") || scan.Starts(text, "GMT+") || scan.Starts(text, "GMT-")
	if named {
		text = text[len("UTC"):]
	}
	if scan.Starts(text, "+") || scan.Starts(text, "-") {
		s.zone, s.Zoned = offsetOf(text[1:], named)
		if text[0] == '-' {
			s.zone = -s.zone
		}
		return
	}
	name := leadingLetters(text)
	minutes, known := zoneOffsets[string(name)]
	s.zone, s.Zoned = time.Duration(minutes)*time.Minute, known
	for i := range ambiguousZones {
		if string(name) == ambiguousZones[i].name {
			s.ambiguous = i + 1
		}
	}
}

// offsetOf reads a zone's offset after its sign. An hour of one digit is allowed only if named is set, which
// means that UTC or GMT came first.
func offsetOf(digits []byte, named bool) (offset time.Duration, found bool) {
	hours, size := scan.LeadingNumber(digits)
	var minutes int64
	switch rest := digits[size:]; {
	case size == 4:
		hours, minutes = hours/100, hours%100
	case size != 2 && (size != 1 || !named):
		return 0, false
	case hasPattern(rest, ":00"):
		minutes = int64(twoDigits(rest[1:]))
	case !scan.Starts(rest, " ") && !scan.Starts(rest, "]"):
		return 0, false
	}
	return time.Duration(60*hours+minutes) * time.Minute, true
}

// AmbiguousZone returns the name of the stamp's zone and the places that use it, if the name has
// several meanings. Otherwise name is "".
func (s *Stamp) AmbiguousZone() (name, places string) {
	if s.ambiguous == 0 {
		return "", ""
	}
	zone := &ambiguousZones[s.ambiguous-1]
	return zone.name, zone.places
}
