package rules

import (
	"fmt"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// judgeFloor judges an emergency request to talk: a refusal is emergency-failed, and a wait emergency-slow.
func judgeFloor(w *calls.FloorWait, policy *calls.Policy) *Finding {
	waited, limit := calls.Between(w.From, w.Until), policy.SetupLimit()
	if !w.Emergency || w.Caller && w.Granted && w.Call.Waited().Over(limit) {
		return nil
	}
	report := func(code *ie.Code, format string, args ...any) *Finding {
		return findingf(code, w.Until.Frame, []int{w.From.Frame}, "In %s, %s asked to talk in an emergency, and %s",
			w.Call.Name(), ssiText(w.User), fmt.Sprintf(format, args...))
	}
	switch withoutFloor := calls.Between(w.From, w.Waiting); {
	case w.Granted && waited.Over(limit):
		return report(emergencySlow, "got the floor after %s. The limit is %s.", secondsText(waited), limit)
	case w.Granted && w.Refused:
		return report(emergencyFailed, "was refused the floor, but then got it within the limit.").noteIf(true, "")
	case w.Granted:
		return nil
	case w.Refused:
		return report(emergencyFailed, "was refused: the SwMI answered that the floor is not granted.")
	case w.Withdrawn && !waited.Over(limit):
		return nil
	case withoutFloor.Over(limit) && w.Queued:
		return report(emergencySlow, "was queued, and had not got the floor after %s. The limit is %s.", secondsText(withoutFloor), limit)
	case withoutFloor.Over(limit):
		return report(emergencySlow, "was ignored: after %s the SwMI had not granted, queued or refused the request. The limit is %s.", secondsText(withoutFloor), limit)
	}
	return report(emergencySlow, "is not seen to get the floor.").noteIf(true, "")
}
