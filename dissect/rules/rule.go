package rules

import (
	"fmt"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// A rule is a function of one PDU, or of what the tracker tells. It returns nil where it has nothing to say.
type (
	pduRule        func(*dissect.Record) []Finding
	callRule       func(*calls.Call, *calls.Policy) *Finding
	preemptionRule func(*calls.Preemption) *Finding
)

// A sequenceRule compares each PDU with earlier ones, and reports to its checker.
type sequenceRule interface {
	add(*dissect.Record)
	close()
}

func sequenceRules(c *Checker) []sequenceRule {
	return []sequenceRule{newExchanges(c), &assignedPriorities{checker: c}, &provisioning{checker: c}}
}

var (
	pduRules  = []pduRule{judgeEncoding, judgeInnerForms}
	callRules = []callRule{
		judgeFailed, judgeRestoration, judgeSlow, judgeChannel, judgeDowngraded, judgeChanged, judgeConnectPriority, judgeWithheld, judgeCause,
	}
	preemptionRules = []preemptionRule{
		judgeUnseen, judgePrecedence, judgeEarly, judgeOwner, judgeProtected, judgeVictim,
	}
)

func finding(code *ie.Code, frame int, frames []int, message string) Finding {
	return Finding{code.Name, code.Severity, frame, frames, message, code.Clause}
}

func found(code *ie.Code, frame int, frames []int, format string, args ...any) *Finding {
	f := finding(code, frame, frames, fmt.Sprintf(format, args...))
	return &f
}

// at returns the finding with another severity than its code's usual one.
func (f Finding) at(s ie.Severity) Finding { f.Severity = s; return f }

// noteIf makes the finding a note where it is not proved, and says why.
func (f *Finding) noteIf(unproved bool, why string) *Finding {
	if unproved && f.Severity > ie.Note {
		f.Severity = ie.Note
		if why != "" {
			f.Message += " " + why
		}
	}
	return f
}

func seconds(s calls.Span) string { return fmt.Sprintf("%.1f s", s.Length.Seconds()) }

func ssi(f calls.Fact) string {
	if !f.Known {
		return "an unknown user"
	}
	return fmt.Sprint(f.Value)
}

// framesOf returns the frames of a call's events of some kinds.
func framesOf(c *calls.Call, kinds ...calls.Kind) []int {
	const most = 8
	var frames []int
	for _, e := range c.Events {
		for _, kind := range kinds {
			if e.Kind == kind && len(frames) < most {
				frames = append(frames, e.At.Frame)
			}
		}
	}
	return frames
}

func who(user calls.Fact) string {
	if !user.Known {
		return ""
	}
	return " (user " + ssi(user) + ")"
}
