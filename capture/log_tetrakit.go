package capture

import (
	"bytes"

	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

const tetraKitMark = "::service_upper_mac"

var tetraKitLog = logFormat{
	name:      "tetra-kit",
	marks:     []string{tetraKitMark, "::service_lower_mac", "TN/FN/MN"},
	advice:    "run its decoder with -d 3 and keep what it prints, or capture its GSMTAP on UDP port 4729",
	newParser: func(*logReader) logParser { return new(tetraKitParser).parse },
}

// tetra-kit prints no time with a block, so its bursts are counted from the latest SYNC.
type tetraKitParser struct {
	slot   uint32 // since the start of the hyperframe
	synced bool
	inSync bool // the next AACH is in the burst of that SYNC
}

var tetraKitChannels = map[string]Channel{"SCH_F": SCHF, "SCH_HD": SCHHD, "STCH": STCH, "BNCH": BNCH, "BSCH": BSCH, "AACH": AACH}

// parse reads "DEBUG ::service_upper_mac - mac_channel = SCH_F data = <bits>".
func (p *tetraKitParser) parse(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	const level = "DEBUG "
	if scan.Starts(line, level+"::") && !scan.Starts(line[len(level):], tetraKitMark) {
		return otherLine, nil
	}
	if line = scan.After(line, tetraKitMark); line == nil {
		return foreignLine, nil
	}
	name, text, found := bytes.Cut(scan.After(line, "mac_channel = "), []byte(" data = "))
	channel := tetraKitChannels[string(bytes.TrimSpace(name))]
	switch {
	case !found:
		return otherLine, nil
	case bytes.HasPrefix(name, []byte("TCH")):
		return traffic, nil
	case channel == NoChannel:
		return unknownChannel, nil
	}
	why, err := logBlock(b, channel, bits, text)
	switch {
	case channel == BSCH && err == nil:
		timeslot, frame, multiframe := bits.Uint(10, 2), bits.Uint(12, 5), bits.Uint(17, 6)
		p.slot, p.synced, p.inSync = (multiframe*FramesPerMultiframe+frame)*4+timeslot, true, true
	case channel == AACH && p.inSync:
		p.inSync = false
	case channel == AACH:
		p.slot++
	}
	b.Timeslot, b.TDMA, b.HasTDMA = uint8(p.slot%4+1), p.slot/4, p.synced
	return why, err
}
