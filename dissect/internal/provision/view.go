package provision

import (
	"slices"

	"ppcdump/dissect/internal/presence"
)

// A State is what became of a provision.
type State uint8

const (
	Active State = iota
	// Changed was accepted with other values than these, which the answer does not give.
	Changed
	Deactivated
	Withdrawn
	// Undefined is the SwMI's word that it holds nothing.
	Undefined
	// Outdated may have been replaced, by a definition of which only the answer is in the capture.
	Outdated
	// Unconfirmed is a DEFINE or WITHDRAW that is not seen to be accepted or refused.
	Unconfirmed
	// Declined is an assignment or a removal that the radio turned down.
	Declined
	refused
)

func (s State) String() string {
	return [...]string{"active", "changed", "deactivated", "withdrawn", "undefined", "outdated", "unconfirmed", "declined", "refused"}[s]
}

// holds tells whether a provision took effect.
func (s State) holds() bool { return s < Unconfirmed }

// A Provision is what is left of one PDU's priorities.
type Provision struct {
	At    presence.Mark
	State State
	// Withdrawal tells a WITHDRAW or a REMOVE. One that took effect has the levels that it ended.
	Withdrawal bool
	Levels     []Level
}

// Provisions returns what the ledger comes to, the oldest first.
func (l *Ledger) Provisions() []Provision {
	held := slices.Clone(l.held)
	for _, e := range l.recent {
		held = fold(held, e)
	}
	var all []Provision
	for i, e := range held {
		if i == 0 || held[i-1].of != e.of || held[i-1].state != e.state {
			all = append(all, Provision{At: e.of.At, State: e.state, Withdrawal: e.withdraws()})
		}
		if e.hasLevel {
			last := &all[len(all)-1]
			last.Levels = append(last.Levels, e.level)
		}
	}
	return all
}

// fold returns what is held after one more entry. A level is for its own basic service alone (12-16 5.5.10, 5.5.11).
func fold(held []entry, e entry) []entry {
	switch {
	case e.state == refused:
		return held
	case !e.state.holds():
		if e.state == Unconfirmed && slices.ContainsFunc(held, func(old entry) bool { return old.state == e.of.granted() && old.sameAs(e) }) {
			return held
		}
		held = slices.DeleteFunc(held, func(old entry) bool {
			return !old.state.holds() && old.hasLevel == e.hasLevel && old.level.Service == e.level.Service
		})
	case e.state == Undefined:
		held = held[:0]
	case e.state == Withdrawn:
		return withdrawAll(held, e)
	case e.hasLevel:
		held = slices.DeleteFunc(held, e.replaces)
	default:
		held = slices.DeleteFunc(held, func(old entry) bool { return !old.hasLevel || old.state == Withdrawn })
		for i := range held {
			if old := &held[i]; old.state.holds() && e.of.concerns(old.level) {
				old.state = Outdated
			}
		}
	}
	return append(held, e)
}

// replaces tells whether a level that took effect leaves nothing of an older entry.
func (e entry) replaces(old entry) bool {
	switch {
	case old.state == Withdrawn || old.state == Undefined:
		return true
	case e.level.Service == allServices:
		return old.of != e.of || old.level.Service == allServices
	}
	return old.hasLevel && old.level.Service == e.level.Service
}

func withdrawAll(held []entry, e entry) []entry {
	held = slices.DeleteFunc(held, func(old entry) bool { return !old.hasLevel || !old.state.holds() })
	for i := range held {
		held[i].of, held[i].state = e.of, Withdrawn
	}
	if len(held) == 0 {
		return append(held, e)
	}
	return held
}
