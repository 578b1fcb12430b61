package rules

import (
	"slices"

	ie "ppcdump/ieformat"
)

func newCode(name string, severity ie.Severity, clause, meaning string) *ie.Code {
	return &ie.Code{Name: name, Severity: severity, Clause: clause, Meaning: meaning}
}

// The codes about the input and the user's filters. Each rule's code is declared beside the rule.
var (
	noSignalling = newCode("no-signalling", ie.Error, "",
		"The input holds no unencrypted CMCE or SS PDU, so nothing was judged. It cannot be ignored.")
	requiredMissing = newCode("required-missing", ie.Error, "", "No PDU, or no call, matches a --require filter.")
	forbiddenPDU    = newCode("forbidden-pdu", ie.Error, "", "A PDU matches a --forbid filter.")
	forbiddenCall   = newCode("forbidden-call", ie.Error, "", "A call matches a --forbid filter with a call.* name.")
	unreadableLine  = newCode("unreadable-line", ie.Warning, "", "A line of a list or log could not be read, so its PDU was not judged.")
	damagedInput    = newCode("damaged-input", ie.Error, "", "An input could not be read to its end.")
)

// CodeNames lists the names of Codes.
func CodeNames() []string {
	var names []string
	for _, code := range Codes() {
		names = append(names, code.Name)
	}
	return names
}

// Codes lists the codes of findings, starting with those of decoding.
func Codes() []*ie.Code {
	return slices.Concat(ie.Codes(), []*ie.Code{emergencyFailed, emergencySlow, emergencyDowngraded, noTrafficChannel, priorityChanged, connectWithoutPriority,
		preemptionWithheld, withoutPrecedence, preemptorUnseen, preemptedEarly, preemptedWrongCause, ownerNotReleased, protectedPreempted, wrongVictim,
		unanswered, unexpectedAnswer, provisioningMismatch, notAssigned,
		noSignalling, requiredMissing, forbiddenPDU, forbiddenCall, unreadableLine, damagedInput, commandFailed}, alertCodes)
}
