package rules

import ie "ppcdump/ieformat"

func code(name string, severity ie.Severity, clause, meaning string) *ie.Code {
	return &ie.Code{Name: name, Severity: severity, Clause: clause, Meaning: meaning}
}

var (
	emergencyDowngraded = code("emergency-downgraded", ie.Warning, "12-16 5.3.3.1",
		"A call requested at priority 15 is set up at less.")
	priorityChanged = code("priority-changed", ie.Note, "12-16 5.3.3.1; 12-10 6.1.4.1",
		"A call requested at priority 1 to 14 is set up at another, which the SwMI may do.")
	withoutPrecedence = code("preempted-without-precedence", ie.Warning, "10-16 4.1.1.2 and 4.2.2.2.1",
		"The pre-empted call's priority is the same as the pre-emptor's, or above it. An error if the calls share a party.")
	preemptorUnseen = code("preemptor-unseen", ie.Note, "12-16 4.3.3",
		"A call is released with cause 9, and no pre-emptive call is in sight.")
	preemptedEarly = code("preempted-early", ie.Warning, "10-16 4.2.2.2",
		"Cause 9 comes over 1 s before the announced time to pre-emption has run, and no user hung up.")
	protectedPreempted = code("protected-call-preempted", ie.Warning, "10-24 4.2.1",
		"A call to which the policy gives CRV 3 is pre-empted, and not by its own user's choice.")
	wrongVictim = code("wrong-victim", ie.Warning, "10-16 4.1.1.1; 10-24 4.1.1",
		"Resources are taken from a call while an eligible one on that carrier has a lower CRV. A note if the other has the same CRV and is older.")
	unanswered = code("unanswered", ie.Warning, "12-16 5.3 and 5.4; 12-10 6.4",
		"DEFINE, WITHDRAW or INTERROGATE has no answer within the time-out. A note for ASSIGN, REMOVE and DEFINE-USER, and where only some identities are answered.")
	unexpectedAnswer = code("unexpected-answer", ie.Note, "12-16 5.4.2",
		"An answer has no request, or its request asked for no acknowledgement.")
	notAssigned = code("priority-not-assigned", ie.Note, "12-16 annex A; 12-10 annex A",
		"In an individual call a user requests more than ASSIGN or DEFINE-USER gave them, or 12 to 14 after REMOVE.")

	noSignalling = code("no-signalling", ie.Error, "",
		"The input holds no CMCE or SS PDU in clear, so nothing was judged. It cannot be ignored.")
	requiredMissing = code("required-missing", ie.Error, "", "No PDU matches a --require filter.")
	forbiddenPDU    = code("forbidden-pdu", ie.Error, "", "A PDU matches a --forbid filter.")
	unreadableLine  = code("unreadable-line", ie.Warning, "", "A line of a list or log could not be read, so its PDU was not judged.")
	damagedInput    = code("damaged-input", ie.Error, "", "An input could not be read to its end.")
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
	return append(ie.Codes(), emergencyDowngraded, priorityChanged, withoutPrecedence, preemptorUnseen, preemptedEarly, protectedPreempted,
		wrongVictim, unanswered, unexpectedAnswer, notAssigned, noSignalling, requiredMissing, forbiddenPDU, unreadableLine, damagedInput)
}
