package presence

import "ppcdump/dissect/internal/lip"

// A Position is the location in a location report, with the report's position in the capture.
type Position struct {
	lip.Position
	At Mark
}

func (s *Standing) onReport(u *Update, at Mark) {
	if u.position != nil {
		s.LastPosition = &Position{*u.position, at}
	}
	if u.alarm && (s.Alarms == 0 || !s.repeatsAlarm(u, at)) {
		s.Alarms++
		s.LastAlarm = at
	}
}

// repeatsAlarm reports whether an alarm is the last one again. One alarm may be seen on the uplink, on the downlink, and in
// retransmissions.
func (s *Standing) repeatsAlarm(u *Update, at Mark) bool {
	const nearbyPDUs = 8 // used where there is no clock
	switch {
	case !at.Timed(s.LastAlarm):
		return !u.up && at.Order <= s.LastAlarm.Order+nearbyPDUs
	case !u.up:
		return !at.Apart(s.LastAlarm, downlinkRepeatTime)
	}
	return !at.Apart(s.LastAlarm, uplinkRepeatTime)
}

// mergeReports adds the alarms and the position from another state of the same user.
func (s *Standing) mergeReports(o *Standing) {
	s.Alarms += o.Alarms
	if o.Alarms > 0 && o.LastAlarm.Order >= s.LastAlarm.Order {
		s.LastAlarm = o.LastAlarm
	}
	if s.LastPosition == nil || o.LastPosition != nil && o.LastPosition.At.Order > s.LastPosition.At.Order {
		s.LastPosition = o.LastPosition
	}
}
