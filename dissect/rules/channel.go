package rules

import (
	"fmt"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

var noTrafficChannel = newCode("no-traffic-channel", ie.Warning, "392-2 21.4.7.2 and 23.5.5",
	"A call at priority 12 to 15 is connected, and the capture has a second or more of its timeslot, but ACCESS-ASSIGN shows that in use for a few TDMA frames at most. A note for any other call.")

func judgeChannel(c *calls.Call, _ *calls.Policy) *Finding {
	if c.TrafficChannel() != calls.ChannelMissing {
		return nil
	}
	ch := c.MissingChannel()
	marker := ""
	if ch.UsageMarker != 0 {
		marker = fmt.Sprintf(" with usage marker %d", ch.UsageMarker)
	}
	return findingf(noTrafficChannel, ch.From.Frame, framesOf(c, calls.Connected),
		"The SwMI connected %s and gave it timeslot %d of carrier %d%s, but ACCESS-ASSIGN shows that the call did not have that channel.",
		c.Ranked(), ch.Timeslot, ch.Carrier, marker).noteIf(!c.Preemptive(), "")
}
