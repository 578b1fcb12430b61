package logs

import (
	"bytes"

	"ppcdump/capture/internal/scan"
)

// readCarrierAndAllocation sets the carrier that a line's PDU is sent on, and the channel that the PDU allocates.
func (l *Log) readCarrierAndAllocation(s *stackLine, o *Origin) {
	o.Carrier = optionalNumber(scan.After(s.members, "carrier_num: ", len("carrier_n"))) // only FlowStation prints it
	switch {
	case !s.sent || l.RadioSide:
		return
	case s.depth == inMAC:
		o.Allocation = allocationOf(scan.After(s.head, "chan_alloc_element: Some(", len("chan_alloc_element: ")), "ts_assigned: [", "carrier_num: ")
		if o.Allocation.Present {
			o.Allocation.UsageMarker = usageMarker(scan.After(s.head, "usage_marker: ", len("usage_mar")))
		}
		return
	}
	request := scan.After(s.tail, "chan_alloc: Some(", len("chan_alloc: "))
	if request == nil {
		if o.Carrier != 0 && o.Carrier != l.controlCarrier && !isStolen(s) {
			l.controlCarrier = o.Carrier
		}
		return
	}
	// With stealing, chan_alloc only names the traffic channel to send on. No allocation is transmitted.
	if isStolen(s) {
		return
	}
	if o.Allocation = allocationOf(request, "timeslots: [", "carrier: "); o.Allocation.Present {
		o.Allocation.UsageMarker = usageMarker(scan.After(request, "usage: ", len("usa")))
	}
	// A line with an allocation names the allocated carrier, although the PDU is sent on the control channel.
	if o.Carrier != 0 && o.Carrier == o.Allocation.Carrier {
		o.Carrier = l.controlCarrier
	}
}

func isStolen(s *stackLine) bool {
	return scan.Index(s.tail, "stealing_permission: true", len("stealin")) >= 0
}

// allocationOf reads "{ carrier: Some(1521), timeslots: [false, true, false, false] }", whose member names differ
// between the layers. timeslots and carrier are the texts that come before the two values.
func allocationOf(text []byte, timeslots, carrier string) Allocation {
	flags, _, closed := bytes.Cut(scan.After(text, timeslots, len(timeslots)-1), []byte("]"))
	if !closed || bytes.Count(flags, []byte(",")) != 3 {
		return Allocation{}
	}
	a := Allocation{Carrier: optionalNumber(scan.After(text, carrier, len("ca"))), Present: true}
	for flag := range bytes.SplitSeq(flags, []byte(",")) {
		switch a.Timeslots <<= 1; string(bytes.TrimSpace(flag)) {
		case "true":
			a.Timeslots |= 1
		case "false":
		default:
			return Allocation{}
		}
	}
	return a
}

func usageMarker(text []byte) uint8 {
	const first, last = 4, 63
	if marker := optionalNumber(text); first <= marker && marker <= last {
		return uint8(marker)
	}
	return 0
}

// optionalNumber reads the "7" or "Some(7)" that text starts with, and gives 0 for anything else.
func optionalNumber(text []byte) uint16 {
	value, _ := scan.LeadingNumber(bytes.TrimPrefix(text, []byte("Some(")))
	if value > 0xFFFF {
		return 0
	}
	return uint16(value)
}
