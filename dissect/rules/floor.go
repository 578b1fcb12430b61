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
	say := func(code *ie.Code, format string, args ...any) *Finding {
		return found(code, w.Until.Frame, []int{w.From.Frame}, "In %s, %s asked to talk in an emergency, and %s",
			w.Call.Name(), ssi(w.User), fmt.Sprintf(format, args...))
	}
	switch without := calls.Between(w.From, w.Waiting); {
	case w.Granted && waited.Over(limit):
		return say(emergencySlow, "got the floor after %s. The limit is %s.", seconds(waited), limit)
	case w.Granted && w.Refused:
		return say(emergencyFailed, "was refused the floor, but then got it within the limit.").noteIf(true, "")
	case w.Granted:
		return nil
	case w.Refused:
		return say(emergencyFailed, "was refused: the SwMI answered that the floor is not granted.")
	case w.Withdrawn && !waited.Over(limit):
		return nil
	case without.Over(limit) && w.Queued:
		return say(emergencySlow, "was queued, and had not got the floor after %s. The limit is %s.", seconds(without), limit)
	case without.Over(limit):
		return say(emergencySlow, "was ignored: after %s the SwMI had not granted, queued or refused the request. The limit is %s.", seconds(without), limit)
	}
	return say(emergencySlow, "is not seen to get the floor.").noteIf(true, "")
}
