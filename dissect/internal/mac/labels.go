package mac

import "ppcdump/capture"

// maxCarriers bounds the tables that are kept for each carrier. In a capture with more carriers, they are cleared when full.
const maxCarriers = 64

// labels holds, for each carrier, the address that each event label stands for.
type labels map[uint16]*[1 << 10]address

// resolve learns or looks up an event label, and sets the SSI in o.
func (l *labels) resolve(o *capture.Origin, h *headerInfo) {
	switch table := (*l)[o.Carrier]; {
	case !h.hasLabel:
	case h.address.kind == nil:
		h.address = (address{eventLabel, h.label})
		if table != nil && table[h.label].kind != nil {
			h.address = table[h.label]
		}
	default:
		if table == nil {
			if *l == nil || len(*l) >= maxCarriers {
				*l = labels{}
			}
			table = new([1 << 10]address)
			(*l)[o.Carrier] = table
		}
		// An encrypted PDU's SSI is an alias, which must not be shown later as the label's SSI.
		table[h.label] = h.address
		if h.encrypted {
			table[h.label] = address{}
		}
	}
	if h.address.kind == SSI {
		o.SSI, o.HasSSI = h.address.value, true
	}
}
