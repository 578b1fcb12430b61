package presence

// A Network is an address extension. Its zero value stands for the capture's own network, which a dissect.Network cannot
// express. Both types are released with different field types, so they cannot share a declaration.
type Network struct {
	MCC, MNC uint16
	Named    bool
}

// NetworkOf returns the Network of a PDU that names one.
func NetworkOf(mcc, mnc uint32) Network { return Network{uint16(mcc), uint16(mnc), true} }

// An Identity is a user or a group. It names its network unless that is known to be the capture's.
type Identity struct {
	SSI uint32
	Network
}
