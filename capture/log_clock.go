package capture

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"ppcdump/capture/internal/logtime"
	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

const day = 24 * time.Hour

// A logClock gives the lines of one log their times.
type logClock struct {
	calendar *logtime.Calendar
	order    order
	stamped  bool // a line has had a time of day
	// shifted tells that the latest line's time looks like the start or end of summer time.
	shifted bool
	// countOffset is how far the time of day is ahead of the TDMA count, and refined the latest time that it gave, if hasCountOffset.
	// lag is the most that such a time has been behind its line's stamp.
	countOffset, refined, lag time.Duration
	hasCountOffset            bool
	// pduStamp is the stamp of the latest PDU that had one. now is the latest time of a downlink PDU or of a line with none.
	pduStamp logtime.Stamp
	now      time.Duration
}

// read sets the times that the line of a PDU has, and returns the best of them.
func (c *logClock) read(line []byte, o *Origin) (now time.Duration, known bool) {
	readTDMA(line, o)
	s, stamped := logtime.Parse(line)
	if stamped {
		c.pduStamp = s
	}
	if now, known = c.setTime(s, stamped, o); known && o.Dir == ieformat.Down {
		c.now = now
	}
	return now, known
}

// readOtherLine is read for a line with no PDU, which may be any program's and may quote any time. So its stamp
// counts only if it is written as those of the PDUs are. It gives nothing while the clock stands still.
func (c *logClock) readOtherLine(line []byte, o *Origin) (now time.Duration, moved bool) {
	var s logtime.Stamp
	if c.stamped {
		var stamped bool
		if s, stamped = logtime.Parse(line); !stamped || !s.IsLike(&c.pduStamp) {
			return 0, false
		}
	}
	if !s.HasFraction {
		if readTDMA(line, o); !o.HasHyperframe && bytes.HasSuffix(line, []byte(")")) {
			readBroadcastSlot(line, o)
		}
	}
	now, known := c.setTime(s, c.stamped, o)
	// A line that is a little behind is from the uplink, or has a coarser stamp.
	if !known || now <= c.now && now >= c.now-time.Second {
		return 0, false
	}
	c.now = now
	return now, true
}

func (c *logClock) setTime(s logtime.Stamp, stamped bool, o *Origin) (now time.Duration, known bool) {
	counted := o.Counted()
	switch {
	case !stamped && o.HasHyperframe && !c.stamped:
		// The uplink is stamped a little before the downlink that it follows.
		c.order.add(counted, time.Second)
		return counted, true
	case !stamped:
		return 0, false
	}
	now = c.calendar.TimeOf(s)
	c.shifted = !s.Zoned && c.stamped && s.IsSeasonalShift(c.order.latest, now)
	c.order.add(now, FrameDuration)
	c.stamped = true
	switch {
	case s.HasFraction:
	case o.HasHyperframe:
		now = c.refine(now, counted)
	case c.hasCountOffset && c.refined < now+maxSlip:
		now = max(c.refined, now-c.lag)
	}
	o.Date = s.LocalDate(now)
	o.Time, o.HasTime, o.HasTimeOfDay = int64(now), s.Zoned && now >= 0, !s.Zoned || now < 0
	return now, true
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
	if !c.hasCountOffset || (counted+c.countOffset-second).Abs() > maxSlip {
		c.countOffset, c.lag, c.hasCountOffset = second-counted, 0, true
	}
	c.refined = (counted + c.countOffset).Round(time.Microsecond)
	c.lag = max(c.lag, second-c.refined)
	return c.refined
}

// readBroadcastSlot reads the "(hf=0 m=20 f=1 t=1)" that FlowStation prints twice in each hyperframe.
func readBroadcastSlot(line []byte, o *Origin) {
	text := line[max(len(line)-len("(hf=65535 m=60 f=18 t=4)"), 0):]
	var t [4]int
	for i, name := range [...]string{"(hf=", " m=", " f=", " t="} {
		text = scan.After(text, name)
		value, size := scan.LeadingNumber(text)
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
		for from > 0 && scan.IsDecimal(head[from-1]) {
			from--
		}
		if from == at {
			continue
		}
		var t [4]int
		end := at + 1
		for end < len(head) && (scan.IsDecimal(head[end]) || head[end] == '/' || head[end] == ' ' && head[end-1] == '/') {
			end++
		}
		if end-at <= len(pattern) && scan.Numbers(head[from:end], t[:]) && o.setCount(t) {
			return
		}
		at = end - 1
	}
}

// noteZone says once that the log's zone is not known.
func (l *logReader) noteZone() {
	name, places := l.clock.pduStamp.AmbiguousZone()
	if name == "" || l.zoneNamed {
		return
	}
	l.zoneNamed = true
	l.remark("the time zone " + name + " may be that of " + places + ", so dates and times stand as they are written; " +
		"for UTC, export the log with journalctl -o short-iso-precise")
}
