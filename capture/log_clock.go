package capture

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"ppcdump/ieformat"
)

// A calendar counts the days of logs that give no year or no zone. It runs on from one input to the next.
type calendar struct {
	latest stamp
	days   int
	// started tells that there is a latest stamp, and fresh that it is from another input.
	started, fresh bool
}

// timeOf returns the time since 1970 of a stamp with a zone, a time since boot as it is,
// and else that since the midnight before the first stamp.
func (c *calendar) timeOf(s stamp) time.Duration {
	if s.zoned {
		return time.Duration(s.midnight(s.year).UnixNano()) + s.ofDay - s.zone
	}
	if s.sinceBoot {
		return s.ofDay
	}
	if c.started {
		c.days += c.daysTo(s)
	}
	c.latest, c.started, c.fresh = s, true, false
	return time.Duration(c.days)*day + s.ofDay
}

func (c *calendar) daysTo(s stamp) int {
	from := &c.latest
	switch step := s.ofDay - from.ofDay; {
	case s.month != 0 && from.month != 0:
		return daysBetween(from, &s)
	case step < -day/2:
		return 1
	// A quiet log may jump most of a day ahead, but another log is taken to be of the nearest time.
	case step > day-time.Hour, step > day/2 && c.fresh:
		return -1
	}
	return 0
}

func daysBetween(from, to *stamp) int {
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

// A logClock gives the lines of one log their times.
type logClock struct {
	calendar *calendar
	order    order
	stamped  bool // a line has had a time of day
	// shifted tells that the latest line's time looks like the start or end of summer time.
	shifted bool
	// lead is how far the time of day is ahead of the TDMA count, and refined the latest time that it gave, if hasLead.
	// lag is the most that such a time has been behind its line's stamp.
	lead, refined, lag time.Duration
	hasLead            bool
	// form is that of the stamp of the latest PDU that had one, and now the latest time of a downlink PDU or of a line with none.
	form stamp
	now  time.Duration
}

// read sets the times that the line of a PDU has, and returns the best of them.
func (c *logClock) read(line []byte, o *Origin) (now time.Duration, known bool) {
	readTDMA(line, o)
	s, stamped := stampOf(line)
	if stamped {
		c.form = s
	}
	if now, known = c.place(s, stamped, o); known && o.Dir == ieformat.Down {
		c.now = now
	}
	return now, known
}

// readBetween is read for a line with no PDU, which may be any program's and may quote any time. So its stamp
// counts only if it is written as those of the PDUs are. It gives nothing while the clock stands still.
func (c *logClock) readBetween(line []byte, o *Origin) (now time.Duration, moved bool) {
	var s stamp
	if c.stamped {
		var stamped bool
		if s, stamped = stampOf(line); !stamped || !s.isLike(&c.form) {
			return 0, false
		}
	}
	if !s.fine {
		if readTDMA(line, o); !o.HasHyperframe && bytes.HasSuffix(line, []byte(")")) {
			readBroadcastSlot(line, o)
		}
	}
	now, known := c.place(s, c.stamped, o)
	// A line that is a little behind is from the uplink, or has a coarser stamp.
	if !known || now <= c.now && now >= c.now-time.Second {
		return 0, false
	}
	c.now = now
	return now, true
}

func (c *logClock) place(s stamp, stamped bool, o *Origin) (now time.Duration, known bool) {
	counted := o.Counted()
	switch {
	case !stamped && o.HasHyperframe && !c.stamped:
		// The uplink is stamped a little before the downlink that it follows.
		c.order.add(counted, time.Second)
		return counted, true
	case !stamped:
		return 0, false
	}
	now = c.calendar.timeOf(s)
	c.shifted = !s.zoned && !s.sinceBoot && c.stamped && isSeasonalShift(c.order.latest, now, s.month)
	c.order.add(now, FrameDuration)
	c.stamped = true
	switch {
	case s.fine:
	case o.HasHyperframe:
		now = c.refine(now, counted)
	case c.hasLead && c.refined < now+maxSlip:
		now = max(c.refined, now-c.lag)
	}
	if s.year != 0 && !s.zoned {
		o.Date = dateOf(&s, now)
	}
	o.Time, o.HasTime, o.HasTimeOfDay = int64(now), s.zoned && now >= 0, !s.zoned || now < 0
	return now, true
}

// isSeasonalShift knows a step that skips or repeats one whole hour of the night, in a month when clocks change.
func isSeasonalShift(from, to time.Duration, month int) bool {
	const longestSilence, latest = 10 * time.Minute, 4 * time.Hour
	shift := (to.Truncate(time.Hour) - from.Truncate(time.Hour)) - time.Hour
	silence := to - from - shift
	if shift.Abs() != time.Hour || silence > longestSilence || to%day > latest+longestSilence {
		return false
	}
	return slices.Contains([]int{0, 3, 4, 9, 10, 11}, month)
}

var errShifted = errors.New("the clock steps by an hour, as when summer time starts or ends, so calls and waits across this line " +
	"are wrong; export the log with journalctl -o short-iso-precise")

func (l *logReader) noteShift(frame int) {
	if l.clock.shifted {
		l.clock.shifted = false
		l.OnBadLine(frame, fmt.Errorf("line %d: %w", l.lineOf(frame), errShifted))
	}
}

// maxSlip is how far the TDMA count may stray from the stamps before it is anchored anew, as after a restart.
const maxSlip = 2 * time.Second

// refine returns the time of a line whose stamp has whole seconds. The TDMA count measures, and the stamps only anchor it:
// to keep each line within its own second would stretch a short wait that crosses one.
func (c *logClock) refine(second, counted time.Duration) time.Duration {
	if !c.hasLead || (counted+c.lead-second).Abs() > maxSlip {
		c.lead, c.lag, c.hasLead = second-counted, 0, true
	}
	c.refined = (counted + c.lead).Round(time.Microsecond)
	c.lag = max(c.lag, second-c.refined)
	return c.refined
}

// dateOf returns the day of a stamp with no zone, or the one next to it where the line's time has been put across midnight.
func dateOf(s *stamp, now time.Duration) uint16 {
	slip := ((now-s.ofDay)%day+day+day/2)%day - day/2
	return uint16(max(s.midnight(s.year).Add(s.ofDay+slip).Unix()/int64(day/time.Second), 0))
}

// readBroadcastSlot reads the "(hf=0 m=20 f=1 t=1)" that FlowStation prints twice in each hyperframe.
func readBroadcastSlot(line []byte, o *Origin) {
	text := line[max(len(line)-len("(hf=65535 m=60 f=18 t=4)"), 0):]
	var t [4]int
	for i, name := range [...]string{"(hf=", " m=", " f=", " t="} {
		text = after(text, name)
		value, size := leadingNumber(text)
		if size == 0 || value > 0xFFFF {
			return
		}
		t[i] = int(value)
	}
	o.setCount(t)
}

// setCount takes hyperframe, multiframe, frame and slot, if they can be that.
func (o *Origin) setCount(t [4]int) bool {
	if t[1] > 60 || t[2] > FramesPerMultiframe || t[3] > 4 {
		return false
	}
	o.setSlot(t[1:])
	o.Hyperframe, o.HasHyperframe = uint16(t[0]), true
	return true
}

// readTDMA reads hyperframe/multiframe/frame/slot, which is the line's dltime or stands after its level.
func readTDMA(line []byte, o *Origin) {
	const pattern, longestHead = "/00/00/0", 300
	head := line[:min(len(line), longestHead)]
	for at := 0; ; at++ {
		slash := bytes.IndexByte(head[at:], '/')
		if slash < 0 {
			return
		}
		at += slash
		from := at
		for from > 0 && isDecimal(head[from-1]) {
			from--
		}
		if from == at {
			continue
		}
		var t [4]int
		end := at + 1
		for end < len(head) && (isDecimal(head[end]) || head[end] == '/' || head[end] == ' ' && head[end-1] == '/') {
			end++
		}
		if end-at <= len(pattern) && numbers(head[from:end], t[:]) && o.setCount(t) {
			return
		}
		at = end - 1
	}
}
