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
	// Undefined means that an INTERROGATE ACK said that the SwMI has no definition.
	Undefined
	// Outdated may have been replaced by a definition of which only the answer is in the capture.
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

// tookEffect reports whether the request was accepted.
func (s State) tookEffect() bool { return s < Unconfirmed }

// A Provision is the priorities of one PDU that later PDUs have not replaced.
type Provision struct {
	At    presence.Mark
	State State
	// Withdrawal is set for a WITHDRAW or a REMOVE. If that took effect, Levels has the levels that it ended.
	Withdrawal bool
	Levels     []Level
}

// Provisions returns the net result of the history, the oldest first.
func (h *History) Provisions() []Provision {
	entries := slices.Clone(h.settled)
	for _, e := range h.recent {
		entries = applyEntry(entries, e)
	}
	var all []Provision
	for i, e := range entries {
		if i == 0 || entries[i-1].msg != e.msg || entries[i-1].state != e.state {
			all = append(all, Provision{At: e.msg.At, State: e.state, Withdrawal: e.withdraws()})
		}
		if e.hasLevel {
			last := &all[len(all)-1]
			last.Levels = append(last.Levels, e.level)
		}
	}
	return all
}

// applyEntry returns the entries that remain after one more. A level replaces only that of its own basic service (12-16 5.5.10,
// 5.5.11).
func applyEntry(entries []entry, e entry) []entry {
	switch {
	case e.state == refused:
		return entries
	case !e.state.tookEffect():
		if e.state == Unconfirmed && slices.ContainsFunc(entries, func(old entry) bool { return old.state == e.msg.stateIfAccepted() && old.sameAs(e) }) {
			return entries
		}
		entries = slices.DeleteFunc(entries, func(old entry) bool {
			return !old.state.tookEffect() && old.hasLevel == e.hasLevel && old.level.Service == e.level.Service
		})
	case e.state == Undefined:
		entries = entries[:0]
	case e.state == Withdrawn:
		return withdrawAll(entries, e)
	case e.hasLevel:
		entries = slices.DeleteFunc(entries, e.replaces)
	default:
		entries = slices.DeleteFunc(entries, func(old entry) bool { return !old.hasLevel || old.state == Withdrawn })
		for i := range entries {
			if old := &entries[i]; old.state.tookEffect() && e.msg.mayAcknowledge(old.level) {
				old.state = Outdated
			}
		}
	}
	return append(entries, e)
}

// replaces reports whether a level that took effect replaces an older entry completely.
func (e entry) replaces(old entry) bool {
	switch {
	case old.state == Withdrawn || old.state == Undefined:
		return true
	case e.level.Service == allServices:
		return old.msg != e.msg || old.level.Service == allServices
	}
	return old.hasLevel && old.level.Service == e.level.Service
}

func withdrawAll(entries []entry, e entry) []entry {
	entries = slices.DeleteFunc(entries, func(old entry) bool { return !old.hasLevel || !old.state.tookEffect() })
	for i := range entries {
		entries[i].msg, entries[i].state = e.msg, Withdrawn
	}
	if len(entries) == 0 {
		return append(entries, e)
	}
	return entries
}
