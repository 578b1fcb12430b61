package logs

import (
	"bytes"
	"errors"
	"time"

	"ppcdump/capture/internal/logtime"
	"ppcdump/capture/internal/scan"
	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

// A clock gives the lines of one log their times.
type clock struct {
	order   order
	stamped bool // a line has had a time of day
	// shifted tells that the latest line's time looks like the start or end of summer time.
	shifted bool
	// Where stamps have only whole seconds, the TDMA count gives the fraction. tdmaOffset is then the time of day minus
	// that count, refined the latest time found in this way, and lag the most that such a time has been behind its stamp.
	tdmaOffset, refined, lag time.Duration
	hasTDMAOffset            bool
	// pduStamp is the stamp of the latest PDU that had one. now is the latest time of a downlink PDU or of a line with none.
	pduStamp logtime.Stamp
	now      time.Duration
}

// read sets the times that the line of a PDU has, and returns the best of them.
func (c *clock) read(line []byte, calendar *logtime.Calendar, o *Origin) (now time.Duration, known bool) {
	readTDMA(line, o)
	s, stamped := logtime.Parse(line)
	if stamped {
		c.pduStamp = s
	}
	if now, known = c.setTime(&s, stamped, calendar, o); known && o.Dir == ieformat.Down {
		c.now = now
	}
	return now, known
}

// readOtherLine reads the time of a line with no PDU, and tells whether the clock has moved. Such a line may be any
// program's and may quote any time, so its stamp counts only if it is written like the stamps of the PDUs.
func (c *clock) readOtherLine(line []byte, calendar *logtime.Calendar, o *Origin) (now time.Duration, moved bool) {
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
	now, known := c.setTime(&s, c.stamped, calendar, o)
	// A line that is a little behind is from the uplink, or has a coarser stamp.
	if !known || now <= c.now && now >= c.now-time.Second {
		return 0, false
	}
	c.now = now
	return now, true
}

// setTime gives o the time of its stamp, refined by its TDMA count. In a log with no stamps, it returns that count alone.
func (c *clock) setTime(s *logtime.Stamp, stamped bool, calendar *logtime.Calendar, o *Origin) (now time.Duration, known bool) {
	counted := tetra.Elapsed(o.Hyperframe, o.TDMA)
	switch {
	case !stamped && o.HasHyperframe && !c.stamped:
		// The uplink is stamped a little before the downlink that it follows.
		c.order.add(counted, time.Second)
		return counted, true
	case !stamped:
		return 0, false
	}
	now = calendar.TimeOf(s)
	c.shifted = !s.Zoned && c.stamped && s.IsSeasonalShift(c.order.latest, now)
	c.order.add(now, tetra.FrameDuration)
	c.stamped = true
	switch {
	case s.HasFraction:
	case o.HasHyperframe:
		now = c.refine(now, counted)
	case c.hasTDMAOffset && c.refined < now+maxDrift:
		now = max(c.refined, now-c.lag)
	}
	o.Date = s.LocalDate(now)
	o.Time, o.HasTime, o.HasTimeOfDay = int64(now), s.Zoned && now >= 0, !s.Zoned || now < 0
	return now, true
}

var errShifted = errors.New("the clock steps by an hour, as when summer time starts or ends, so calls and waits across this line " +
	"are wrong; export the log with journalctl -o short-iso-precise")

func (l *Log) reportShift(frame int) {
	if l.clock.shifted {
		l.clock.shifted = false
		l.OnFault(frame, 0, errShifted)
	}
}

// maxDrift is how far the TDMA count may stray from the stamps before it is aligned with them again, as after a restart.
const maxDrift = 2 * time.Second

// refine returns the time of a line whose stamp has whole seconds. It follows the TDMA count, and the stamps only set
// where that starts. Forcing each line into its own second would lengthen a short wait that crosses a second's end.
func (c *clock) refine(second, counted time.Duration) time.Duration {
	if !c.hasTDMAOffset || (counted+c.tdmaOffset-second).Abs() > maxDrift {
		c.tdmaOffset, c.lag, c.hasTDMAOffset = second-counted, 0, true
	}
	c.refined = (counted + c.tdmaOffset).Round(time.Microsecond)
	c.lag = max(c.lag, second-c.refined)
	return c.refined
}

// readBroadcastSlot reads the "(hf=0 m=20 f=1 t=1)" that FlowStation prints twice in each hyperframe.
func readBroadcastSlot(line []byte, o *Origin) {
	text := line[max(len(line)-len("(hf=65535 m=60 f=18 t=4)"), 0):]
	var t [4]int
	for i, name := range [...]string{"(hf=", " m=", " f=", " t="} {
		text = scan.After(text, name, 0)
		value, size := scan.LeadingNumber(text)
		if size == 0 || value > 0xFFFF {
			return
		}
		t[i] = int(value)
	}
	o.setTDMA(t)
}

// setTDMA takes hyperframe, multiframe, frame and slot, unless they are out of range.
func (o *Origin) setTDMA(t [4]int) bool {
	if t[1] > 60 || t[2] > tetra.FramesPerMultiframe || t[3] > 4 {
		return false
	}
	o.setSlot(t[1], t[2], t[3])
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
		if end-at <= len(pattern) && scan.Numbers(head[from:end], t[:]) && o.setTDMA(t) {
			return
		}
		at = end - 1
	}
}

// remarkZone says once that the log's zone is not known.
func (l *Log) remarkZone() {
	name, places := l.clock.pduStamp.AmbiguousZone()
	if name == "" || l.zoneRemarked {
		return
	}
	l.zoneRemarked = true
	l.OnRemark("the time zone " + name + " may be that of " + places + ", so dates and times stand as they are written; " +
		"for UTC, export the log with journalctl -o short-iso-precise")
}
