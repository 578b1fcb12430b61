package presence

import "ppcdump/dissect/internal/lip"

// A Position is what a location report says, and its place in the capture.
type Position struct {
	lip.Position
	At Mark
}

func (s *Standing) reported(u *Update, at Mark) {
	if u.position != nil {
		s.LastPosition = &Position{*u.position, at}
	}
	if u.alarm && (s.Alarms == 0 || !s.repeatsAlarm(u, at)) {
		s.Alarms++
		s.LastAlarm = at
	}
}

// repeatsAlarm lets an alarm count once, though it is heard from its sender, again on its way, and in copies.
func (s *Standing) repeatsAlarm(u *Update, at Mark) bool {
	const nearby = 8 // PDUs, where there is no clock
	switch {
	case !at.Timed(s.LastAlarm):
		return !u.up && at.Order <= s.LastAlarm.Order+nearby
	case !u.up:
		return !at.Apart(s.LastAlarm, repeatTime)
	}
	return !at.Apart(s.LastAlarm, copyTime)
}

// addReports adds the alarms and the position of another state of the same user.
func (s *Standing) addReports(o *Standing) {
	s.Alarms += o.Alarms
	if o.Alarms > 0 && o.LastAlarm.Order >= s.LastAlarm.Order {
		s.LastAlarm = o.LastAlarm
	}
	if s.LastPosition == nil || o.LastPosition != nil && o.LastPosition.At.Order > s.LastPosition.At.Order {
		s.LastPosition = o.LastPosition
	}
}
