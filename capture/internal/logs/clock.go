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

// A clock works out the time of each line of one log, from its time stamp and its TDMA count.
type clock struct {
	clockSteps clockSteps // detects a log that runs newest first
	stamped    bool       // some line has had a time stamp
	// seasonalShift is set if the step to the latest line's time looks like the start or end of summer time.
	seasonalShift bool
	// If the stamps have only whole seconds, the TDMA count supplies the fraction. tdmaOffset is the time of
	// day minus the TDMA count. refined is the latest time found in this way, and lag is the furthest that
	// such a time has been behind its stamp.
	tdmaOffset, refined, lag time.Duration
	hasTDMAOffset            bool
	// pduStamp is the stamp of the latest PDU that had one. now is the time of the latest downlink PDU or line with no PDU.
	pduStamp logtime.Stamp
	now      time.Duration
}

// read sets o's times from a line that has a PDU. It returns the line's time as setTime does.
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

// readOtherLine reads the time of a line with no PDU, and reports whether the clock has moved. Such a line may come from any
// program and quote any time, so its stamp counts only if it has the same format as the PDUs' stamps.
func (c *clock) readOtherLine(line []byte, calendar *logtime.Calendar, o *Origin) (now time.Duration, moved bool) {
	var s logtime.Stamp
	if c.stamped {
		var stamped bool
		if s, stamped = logtime.Parse(line); !stamped || !s.HasSameFormat(&c.pduStamp) {
			return 0, false
		}
	}
	if !s.HasFraction {
		readTDMA(line, o)
		if !o.HasHyperframe && bytes.HasSuffix(line, []byte(")")) {
			readBroadcastSlot(line, o)
		}
	}
	now, known := c.setTime(&s, c.stamped, calendar, o)
	// Ignore a step back of up to a second: the line is about the uplink, or has a less precise stamp.
	if !known || now <= c.now && now >= c.now-time.Second {
		return 0, false
	}
	c.now = now
	return now, true
}

// setTime sets o's time from the stamp and returns that time, using o's TDMA count to refine a stamp of whole seconds. In a
// log with no stamps, it returns the time of the TDMA count alone.
func (c *clock) setTime(s *logtime.Stamp, stamped bool, calendar *logtime.Calendar, o *Origin) (now time.Duration, known bool) {
	tdmaTime := tetra.Elapsed(o.Hyperframe, o.TDMA)
	switch {
	case !stamped && o.HasHyperframe && !c.stamped:
		// An uplink line's count is a little behind the downlink line before it, so small steps are not counted.
		c.clockSteps.add(tdmaTime, time.Second)
		return tdmaTime, true
	case !stamped:
		return 0, false
	}
	now = calendar.TimeOf(s)
	c.seasonalShift = !s.Zoned && c.stamped && s.IsSeasonalShift(c.clockSteps.latest, now)
	c.clockSteps.add(now, tetra.FrameDuration)
	c.stamped = true
	switch {
	case s.HasFraction:
	case o.HasHyperframe:
		now = c.refine(now, tdmaTime)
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
	if l.clock.seasonalShift {
		l.clock.seasonalShift = false
		l.OnFault(frame, 0, errShifted)
	}
}

// maxDrift is how far the TDMA count may differ from the stamps before tdmaOffset is reset, as is needed after a restart.
const maxDrift = 2 * time.Second

// refine returns the time of a line whose stamp has whole seconds. The result follows the TDMA count, and the stamps only
// set the offset. Forcing each line into its stamp's second would lengthen a short wait that crosses the end of a second.
func (c *clock) refine(second, tdmaTime time.Duration) time.Duration {
	if !c.hasTDMAOffset || (tdmaTime+c.tdmaOffset-second).Abs() > maxDrift {
		c.tdmaOffset, c.lag, c.hasTDMAOffset = second-tdmaTime, 0, true
	}
	c.refined = (tdmaTime + c.tdmaOffset).Round(time.Microsecond)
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

// setTDMA sets the hyperframe, multiframe, frame and slot from t. It reports false, and sets nothing, if one is out of range.
func (o *Origin) setTDMA(t [4]int) bool {
	if t[1] > 60 || t[2] > tetra.FramesPerMultiframe || t[3] > 4 {
		return false
	}
	o.setSlot(t[1], t[2], t[3])
	o.Hyperframe, o.HasHyperframe = uint16(t[0]), true
	return true
}

// readTDMA sets o's TDMA count from the hyperframe/multiframe/frame/slot in a line's dltime field or after its log level.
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

// remarkAmbiguousZone warns the user, once, if the name of the log's time zone has several meanings.
func (l *Log) remarkAmbiguousZone() {
	name, places := l.clock.pduStamp.AmbiguousZone()
	if name == "" || l.zoneRemarked {
		return
	}
	l.zoneRemarked = true
	l.OnRemark("the time zone " + name + " may belong to " + places + ", so dates and times are kept as they are written; " +
		"for UTC, export the log with journalctl -o short-iso-precise")
}
