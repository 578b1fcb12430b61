package rules

import (
	"fmt"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// A rule is a function of one PDU, one finished call or one pre-emption. It returns nil if it finds nothing.
type (
	pduRule        func(*dissect.Record) []Finding
	callRule       func(*calls.Call, *calls.Policy) *Finding
	preemptionRule func(*calls.Preemption) *Finding
)

// A sequenceRule compares each PDU with earlier ones, and sends its findings to its Checker.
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

func newFinding(code *ie.Code, frame int, frames []int, message string) Finding {
	return Finding{code.Name, code.Severity, frame, frames, message, code.Clause}
}

func findingf(code *ie.Code, frame int, frames []int, format string, args ...any) *Finding {
	f := newFinding(code, frame, frames, fmt.Sprintf(format, args...))
	return &f
}

// withSeverity returns the finding with a severity other than that of its code.
func (f Finding) withSeverity(s ie.Severity) Finding { f.Severity = s; return f }

// noteIf lowers the finding to a note if the condition holds, and then appends the reason to its message.
func (f *Finding) noteIf(condition bool, reason string) *Finding {
	if condition && f.Severity > ie.Note {
		f.Severity = ie.Note
		if reason != "" {
			f.Message += " " + reason
		}
	}
	return f
}

// framesOf returns the frames of the first few events of the given kinds.
func framesOf(c *calls.Call, kinds ...calls.Kind) []int {
	const maxFrames = 8
	var frames []int
	for _, e := range c.Events {
		for _, kind := range kinds {
			if e.Kind == kind && len(frames) < maxFrames {
				frames = append(frames, e.At.Frame)
			}
		}
	}
	return frames
}
