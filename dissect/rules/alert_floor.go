package rules

import (
	"fmt"
	"slices"
	"time"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// A watchedRequest is a request to talk, with the alerts already reported for it.
type watchedRequest struct {
	from, refusedAt calls.Mark
	reportedSlow    bool
}

// floorRequest returns the entry for the request made at from, and adds one if there is none.
func (w *watchedCall) floorRequest(from calls.Mark) *watchedRequest {
	i := slices.IndexFunc(w.floorRequests, func(r watchedRequest) bool { return r.from == from })
	if i < 0 {
		i, w.floorRequests = len(w.floorRequests), append(w.floorRequests, watchedRequest{from: from})
	}
	return &w.floorRequests[i]
}

func (a *Alerter) emitForFloor(code *ie.Code, c *calls.Call, request *calls.FloorWait, at calls.Mark, format string, args ...any) {
	a.emit(newAlert(code, at, "In %s, %s asked to talk in an emergency, and %s", c.Name(), ssiText(request.User), fmt.Sprintf(format, args...)).withCall(c, request.User), c)
}

func (a *Alerter) reportFloorRefused(w *watchedCall, request *calls.FloorWait) {
	const repeatWindow = time.Second
	if watched := w.floorRequest(request.From); !watched.refusedAt.Seen() || request.Until.Beyond(watched.refusedAt, repeatWindow) {
		watched.refusedAt = request.Until
		a.emitForFloor(emergencyFailed, w.call, request, request.Until, "was refused the floor.")
	}
}

func (a *Alerter) checkFloorRequests(w *watchedCall, p *calls.Progress) {
	w.floorRequests = slices.DeleteFunc(w.floorRequests, func(watched watchedRequest) bool {
		return !slices.ContainsFunc(p.Floor, func(open calls.FloorWait) bool { return open.From == watched.from })
	})
	limit := a.config.Policy.SetupLimit()
	for i := range p.Floor {
		request := &p.Floor[i]
		// A caller who is connected without the floor, and not queued for it, has to ask again.
		waited := calls.Between(request.From, a.now)
		if !request.Emergency || request.Refused || request.Caller && !request.Queued || !waited.Over(limit) {
			continue
		}
		if watched := w.floorRequest(request.From); !watched.reportedSlow {
			watched.reportedSlow = true
			a.emitForFloor(emergencySlow, w.call, request, a.nowAtFrameOf(request.From), "is not seen to get the floor after %s. The limit is %s.%s", secondsText(waited), limit, a.feedGapText(p, request.From))
		}
	}
}

func (a *Alerter) onFloorWaitEnd(request *calls.FloorWait) {
	w := a.byCall[request.Call]
	if w == nil || !request.Emergency || !request.Granted {
		return
	}
	waited, limit := calls.Between(request.From, request.Until), a.config.Policy.SetupLimit()
	switch watched := w.floorRequest(request.From); {
	case watched.reportedSlow || watched.refusedAt.Seen():
		after := ""
		if waited.Known {
			after = " after " + secondsText(waited)
		}
		a.emitForFloor(emergencyRecovered, w.call, request, request.Until, "got the floor%s.", after)
	case waited.Over(limit) && !w.reportedSlow:
		a.emitForFloor(emergencySlow, w.call, request, request.Until, "got the floor after %s. The limit is %s.", secondsText(waited), limit)
	}
}
