package presence

import (
	"ppcdump/dissect/internal/mm"
	ie "ppcdump/ieformat"
)

// Enabling and disabling are 392-7 clause 5.4. A command holds unless the radio answers otherwise.

// A disableLevel is the status of a radio's equipment or of its subscription (392-7 table A.59).
type disableLevel uint8

const (
	enabled disableLevel = iota
	temporarily
	permanently
)

// disableFields are the values of D-DISABLE, D-ENABLE and U-DISABLE STATUS.
type disableFields struct {
	// readable tells that the body fits its layout.
	readable bool
	// unconfirmed is a command that waits for authentication, and is then sent again.
	unconfirmed bool
	// In a command, these are other than enabled for what it is about.
	equipment, subscription disableLevel
}

func (u *Update) readDisabling(nodes ie.Nodes) {
	if u.Kind == None && u.up && mm.RefusesDisable(nodes) {
		u.Kind, u.readable = disableStatus, true
	}
	if u.Kind != disable && u.Kind != enable && u.Kind != disableStatus {
		return
	}
	f, level, confirmed := mm.DisableFields(), temporarily, false
	for _, n := range nodes {
		switch v := disableLevel(n.Value); n.Field {
		case f.Confirm:
			u.readable, confirmed = true, v == 1
		case f.Challenge:
			u.unconfirmed = !confirmed
		case f.Permanent:
			level += v
		case f.Equipment:
			u.equipment = v * level
		case f.Subscription:
			u.subscription = v * level
		case f.EquipmentStatus:
			u.readable, u.equipment = true, v
		case f.SubscriptionStatus:
			u.subscription = v
		}
	}
}

// A Disabling says how a radio came to be Disabled.
type Disabling struct {
	// Commanded tells that D-DISABLE or its answer was seen, and not just a registration as a disabled radio.
	Commanded, Permanent bool

	equipment, subscription disableLevel
	// before and since are the registration that comes back when the radio is enabled.
	before Registration
	since  Mark
}

func (s *Standing) disableCommanded(now timedUpdate) {
	switch d := s.Disabling; {
	case !now.readable && s.Registration == Registered:
		s.Registration, s.Since = NotSeen, Mark{}
	case !now.unconfirmed && now.equipment+now.subscription != enabled:
		s.setDisabled(max(d.equipment, now.equipment), max(d.subscription, now.subscription), now.at)
	}
}

func (s *Standing) enableCommanded(now timedUpdate) {
	lift := func(level, named disableLevel) disableLevel {
		if level == temporarily && named != enabled {
			return enabled
		}
		return level
	}
	switch d := s.Disabling; {
	case s.Registration != Disabled || d.Permanent:
	case !now.readable:
		s.Registration, s.Since, s.Disabling = NotSeen, Mark{}, Disabling{}
	case !now.unconfirmed && now.equipment+now.subscription != enabled:
		s.setDisabled(lift(d.equipment, now.equipment), lift(d.subscription, now.subscription), now.at)
	}
}

func (s *Standing) disableAnswered(now timedUpdate) {
	if now.readable {
		s.setDisabled(now.equipment, now.subscription, now.at)
	}
}

// setDisabled takes the new status of the equipment and the subscription. Either alone disables the radio.
func (s *Standing) setDisabled(equipment, subscription disableLevel, at Mark) {
	d, level := &s.Disabling, max(equipment, subscription)
	switch {
	case level == enabled && s.Registration == Disabled:
		s.Registration, s.Since = d.before, d.since
	case level == enabled:
	case s.Registration != Disabled:
		d.before, d.since = s.Registration, s.Since
		s.Registration, s.Since = Disabled, at
	case !d.Commanded || level == permanently && !d.Permanent:
		s.Since = at
	}
	d.Commanded, d.Permanent, d.equipment, d.subscription = level != enabled, level == permanently, equipment, subscription
}

// provedEnabled takes a PDU that a disabled radio would not send (392-2 16.8.1, 16.8.2).
func (s *Standing) provedEnabled(at Mark) { s.setDisabled(enabled, enabled, at) }
