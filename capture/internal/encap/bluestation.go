package encap

import (
	"bytes"
	"encoding/binary"

	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

func isBlueStation(data []byte) bool { return bytes.HasPrefix(data, []byte("TBSW")) }

var blueStationChannels = [...]tetra.Channel{1: tetra.AACH, tetra.BSCH, tetra.BNCH, tetra.SCHHD, tetra.SCHF, tetra.STCH, tetra.SCHHU}

// readBlueStation reads BlueStation's export, whose bits are ASCII.
func (d *Decoder) readBlueStation(data []byte) ([]Block, skip.Reason) {
	const header, lastChannel = 21, 13
	if len(data) < header || data[4] != 1 {
		return nil, skip.Malformed
	}
	channel, count := int(data[6]), int(binary.BigEndian.Uint16(data[19:]))
	switch {
	case channel == 0 || channel > lastChannel:
		return nil, skip.UnknownChannel
	case channel >= len(blueStationChannels):
		return nil, skip.Traffic
	case data[8] == 0:
		return nil, skip.BadCRC
	}
	d.bits.Reset()
	if count == 0 || len(data) < header+count || d.bits.PutText(data[header:header+count]) < count {
		return nil, skip.Malformed
	}
	b := &d.blocks[0]
	b.Slot = Slot{TDMA: tetra.FrameNumber(int(data[12]), int(data[13])), Timeslot: data[14], HasTimeslot: true, Dir: ieformat.Down}
	if data[5] != 0 {
		b.Dir = ieformat.Up
	}
	b.Bits = d.bits
	b.setChannel(blueStationChannels[channel], count)
	return d.blocks[:1], skip.None
}
