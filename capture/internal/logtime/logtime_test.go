package logtime

import (
	"testing"
	"time"
)

func timeOf(t *testing.T, c *Calendar, line string) time.Duration {
	s, found := Parse([]byte(line))
	if !found {
		t.Fatalf("%q has no stamp", line)
	}
	return c.TimeOf(&s)
}

func TestWaysToWriteOneInstant(t *testing.T) {
	want := time.Duration(time.Date(2026, 1, 5, 9, 30, 0, 0, time.UTC).UnixNano())
	for _, line := range []string{
		"2026-01-05T10:30:00+01:00 bs", "Mon 2026-01-05 04:30:00 EST bs", "2026-01-05 09:30:00 AM UTC bs",
		"20260105T093000Z bs", "[20260105T150000+0530] bs", "1767605400.000000 bs", `{"time":"2026-01-05T09:30:00Z"}`,
	} {
		if got := timeOf(t, new(Calendar), line); got != want {
			t.Errorf("%q is off by %v", line, got-want)
		}
	}
}

func TestTimeBetweenStampsWithNoZone(t *testing.T) {
	for lines, want := range map[[2]string]time.Duration{
		{"23:59:59", "00:00:01"}:               2 * time.Second,
		{"Dec 31 12:00:00", "Jan  2 12:00:00"}: 48 * time.Hour,
		{"[    1.000000]", "[180001.000000]"}:  50 * time.Hour,
	} {
		var c Calendar
		from := timeOf(t, &c, lines[0])
		if got := timeOf(t, &c, lines[1]) - from; got != want {
			t.Errorf("%q: got %v, want %v", lines, got, want)
		}
	}
}

func TestOnlyALocalTimeShiftsWithTheSeason(t *testing.T) {
	for line, want := range map[string]bool{"Mar 29 03:00:01": true, "Jul 29 03:00:01": false, "[10801.000000]": false} {
		s, _ := Parse([]byte(line))
		if got := s.IsSeasonalShift(2*time.Hour-time.Second, 3*time.Hour+time.Second); got != want {
			t.Errorf("%q: got %v", line, got)
		}
	}
}
