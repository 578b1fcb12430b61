package presence

import (
	"ppcdump/dissect/internal/mm"
	ie "ppcdump/ieformat"
)

// Enabling and disabling follow 392-7 clause 5.4. A command takes effect at once, and the radio's answer may then correct it.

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
	// unconfirmed is set for a command that only starts authentication, after which the SwMI sends it again.
	unconfirmed bool
	// In a command, the parts that it does not affect have the level enabled.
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
	// before and since are the Registration and Since to restore when the radio is enabled.
	before Registration
	since  Mark
}

func (s *Standing) onDisable(pdu timedUpdate) {
	switch d := s.Disabling; {
	case !pdu.readable && s.Registration == Registered:
		s.Registration, s.Since = NotSeen, Mark{}
	case !pdu.unconfirmed && pdu.equipment+pdu.subscription != enabled:
		s.setDisabled(max(d.equipment, pdu.equipment), max(d.subscription, pdu.subscription), pdu.at)
	}
}

func (s *Standing) onEnable(pdu timedUpdate) {
	afterEnable := func(level, named disableLevel) disableLevel {
		if level == temporarily && named != enabled {
			return enabled
		}
		return level
	}
	switch d := s.Disabling; {
	case s.Registration != Disabled || d.Permanent:
	case !pdu.readable:
		s.Registration, s.Since, s.Disabling = NotSeen, Mark{}, Disabling{}
	case !pdu.unconfirmed && pdu.equipment+pdu.subscription != enabled:
		s.setDisabled(afterEnable(d.equipment, pdu.equipment), afterEnable(d.subscription, pdu.subscription), pdu.at)
	}
}

func (s *Standing) onDisableStatus(pdu timedUpdate) {
	if pdu.readable {
		s.setDisabled(pdu.equipment, pdu.subscription, pdu.at)
	}
}

// setDisabled sets the status of the equipment and of the subscription. The radio is disabled if either is.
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

// markEnabled is called for a PDU that a disabled radio would not send (392-2 16.8.1, 16.8.2).
func (s *Standing) markEnabled(at Mark) { s.setDisabled(enabled, enabled, at) }
