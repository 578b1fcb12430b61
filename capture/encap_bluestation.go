package capture

import (
	"bytes"
	"encoding/binary"

	"ppcdump/ieformat"
)

func isBlueStation(data []byte) bool { return bytes.HasPrefix(data, []byte("TBSW")) }

var blueStationChannels = [...]Channel{1: AACH, BSCH, BNCH, SCHHD, SCHF, STCH, SCHHU}

// readBlueStation reads BlueStation's export, whose bits are ASCII.
func (r *Reader) readBlueStation(data []byte) (Reason, error) {
	const header, lastChannel = 21, 13
	if len(data) < header || data[4] != 1 {
		return malformed, nil
	}
	channel, count := int(data[6]), int(binary.BigEndian.Uint16(data[19:]))
	switch {
	case channel == 0 || channel > lastChannel:
		return unknownChannel, nil
	case channel >= len(blueStationChannels):
		return traffic, nil
	case data[8] == 0:
		return badCRC, nil
	}
	r.text.Reset()
	if count == 0 || len(data) < header+count || r.text.PutText(data[header:header+count]) < count {
		return malformed, nil
	}
	b := &r.block
	b.setTDMA(int(data[12]), int(data[13]))
	b.Timeslot, b.HasTimeslot, b.Dir = data[14], true, ieformat.Down
	if data[5] != 0 {
		b.Dir = ieformat.Up
	}
	b.setMAC(blueStationChannels[channel], r.text)
	return delivered, r.OnBlock(b)
}
