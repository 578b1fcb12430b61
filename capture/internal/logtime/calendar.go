package logtime

import (
	"slices"
	"time"
)

// A Calendar counts the days in logs whose stamps have no year or no zone. The count continues from one input to the next.
type Calendar struct {
	latest Stamp
	days   int
	// started is set once latest is valid. newInput is set if latest is from an earlier input.
	started, newInput bool
}

// NextInput tells the calendar that the stamps which follow are from another input.
func (c *Calendar) NextInput() { c.newInput = true }

// TimeOf returns the time of a stamp. That counts from 1970 if the stamp has a zone, from boot if the stamp does, and
// otherwise from the midnight before the first stamp.
func (c *Calendar) TimeOf(s *Stamp) time.Duration {
	if s.Zoned {
		return time.Duration(s.midnight(s.year).UnixNano()) + s.ofDay - s.zone
	}
	if s.sinceBoot {
		return s.ofDay
	}
	if c.started {
		c.days += c.daysTo(s)
	}
	c.latest, c.started, c.newInput = *s, true, false
	return time.Duration(c.days)*day + s.ofDay
}

// daysTo returns how many days lie between the latest stamp and s.
func (c *Calendar) daysTo(s *Stamp) int {
	from := &c.latest
	switch step := s.ofDay - from.ofDay; {
	case s.month != 0 && from.month != 0:
		return daysBetween(from, s)
	case step < -day/2:
		return 1
	// Within one log, a step forward of up to 23 hours is a gap in the log. A new input is put on the day that is nearest in time.
	case step > day-time.Hour, step > day/2 && c.newInput:
		return -1
	}
	return 0
}

func daysBetween(from, to *Stamp) int {
	if from.year == to.year && from.month == to.month {
		return to.day - from.day
	}
	if from.year != 0 && to.year != 0 {
		return int(to.midnight(to.year).Sub(from.midnight(from.year)) / day)
	}
	year, length := 2001, 365
	if from.month == 2 && from.day == 29 || to.month == 2 && to.day == 29 {
		year, length = 2000, 366
	}
	days := int(to.midnight(year).Sub(from.midnight(year)) / day)
	return (days+length+length/2)%length - length/2
}

// IsSeasonalShift reports whether the step between two times skips or repeats one whole hour of the night, in a month when
// clocks change. s is the stamp after the step. Only a stamp in local time with no zone can shift like that.
func (s *Stamp) IsSeasonalShift(from, to time.Duration) bool {
	if s.Zoned || s.sinceBoot {
		return false
	}
	const longestSilence, latest = 10 * time.Minute, 4 * time.Hour
	shift := (to.Truncate(time.Hour) - from.Truncate(time.Hour)) - time.Hour
	silence := to - from - shift
	if shift.Abs() != time.Hour || silence > longestSilence || to%day > latest+longestSilence {
		return false
	}
	return slices.Contains([]int{0, 3, 4, 9, 10, 11}, s.month)
}

// LocalDate returns the days since 1970 for a stamp that has a date but no zone, and otherwise 0. now is the time given to
// the stamp's line, which may be just across midnight from the stamp itself.
func (s *Stamp) LocalDate(now time.Duration) uint16 {
	if s.year == 0 || s.Zoned {
		return 0
	}
	drift := ((now-s.ofDay)%day+day+day/2)%day - day/2
	return uint16(max(s.midnight(s.year).Add(s.ofDay+drift).Unix()/int64(day/time.Second), 0))
}
