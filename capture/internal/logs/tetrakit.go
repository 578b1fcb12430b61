package logs

import (
	"bytes"

	"ppcdump/capture/internal/scan"
	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
)

const tetraKitMark = "::service_upper_mac"

var tetraKitLog = format{
	name:      "tetra-kit",
	marks:     []string{tetraKitMark, "::service_lower_mac", "TN/FN/MN"},
	advice:    "run its decoder with -d 3 and keep what it prints, or capture its GSMTAP on UDP port 4729",
	newParser: func() parser { return new(tetraKitParser).parse },
}

// A tetraKitParser counts the bursts since the latest SYNC, because tetra-kit prints no time with a block.
type tetraKitParser struct {
	slot   uint32 // counted from the start of the hyperframe
	synced bool
	inSync bool // the next AACH is in the same burst as the latest SYNC
}

var tetraKitChannels = map[string]tetra.Channel{"SCH_F": tetra.SCHF, "SCH_HD": tetra.SCHHD, "STCH": tetra.STCH, "BNCH": tetra.BNCH, "BSCH": tetra.BSCH, "AACH": tetra.AACH}

// parse reads "DEBUG ::service_upper_mac - mac_channel = SCH_F data = <bits>".
func (p *tetraKitParser) parse(line []byte, pdu *PDU) (skip.Reason, error) {
	const level = "DEBUG "
	if scan.Starts(line, level+"::") && !scan.Starts(line[len(level):], tetraKitMark) {
		return skip.OtherLine, nil
	}
	if line = scan.After(line, tetraKitMark, 0); line == nil {
		return tryOtherFormat, nil
	}
	name, text, found := bytes.Cut(scan.After(line, "mac_channel = ", len("mac_channel ")), []byte(" data = "))
	channel := tetraKitChannels[string(bytes.TrimSpace(name))]
	switch {
	case !found:
		return skip.OtherLine, nil
	case bytes.HasPrefix(name, []byte("TCH")):
		return skip.Traffic, nil
	case channel == tetra.NoChannel:
		return skip.UnknownChannel, nil
	}
	why, err := pdu.readBlock(channel, text)
	switch {
	case channel == tetra.BSCH && err == nil:
		timeslot, frame, multiframe := pdu.Bits.Uint(10, 2), pdu.Bits.Uint(12, 5), pdu.Bits.Uint(17, 6)
		p.slot, p.synced, p.inSync = (multiframe*tetra.FramesPerMultiframe+frame)*4+timeslot, true, true
	case channel == tetra.AACH && p.inSync:
		p.inSync = false
	case channel == tetra.AACH:
		p.slot++
	}
	pdu.Timeslot, pdu.TDMA, pdu.HasTDMA = uint8(p.slot%4+1), p.slot/4, p.synced
	return why, err
}
