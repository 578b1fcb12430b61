package capture

// An Allocation sends a radio or a group to a channel (392-2 21.5.2).
type Allocation struct {
	// Carrier is 0 where a log leaves it out, which means the carrier that the PDU is sent on.
	Carrier uint16
	// Timeslots has 8 for timeslot 1, down to 1 for timeslot 4. With none set, the radio returns to the control channel.
	Timeslots uint8
	// UsageMarker is the traffic usage marker, from 4 to 63 (392-2 23.5.5), or 0 if none is given.
	UsageMarker uint8
	// CellChange tells that the channel is in another cell.
	CellChange bool
	// Present is false if the PDU has no allocation.
	Present bool
}
