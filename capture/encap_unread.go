package capture

import "ppcdump/ieformat"

// unread hands OnUnread the stand-in for a datagram that gave no block, if it is TETRA's.
func (r *Reader) unread(p *Packet, why Reason) error {
	if why == otherPort || why == tunnel || why == notTETRA {
		return nil
	}
	b, size := Block{Origin: Origin{Time: p.Time, HasTime: p.HasTime, Dir: ieformat.Down}}, 1
	if why.Loss() {
		size = 0
	} else if g := &r.gsmtap.layer; p.format == gsmtapFormat {
		b.Timeslot, b.Carrier, b.TDMA, size = g.Timeslot, g.ARFCN, g.FrameNumber, len(g.Payload)
		if g.Uplink {
			b.Dir = ieformat.Up
		}
	}
	b.Bits = ieformat.Bits{Data: make([]byte, size), Len: 8 * size}
	return r.OnUnread(&b)
}
