package mac

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// An IdleKind is the kind of a block that has no SDU and can have no diagnostic. Most blocks of a capture are idle, and they
// need not be decoded unless they are shown.
type IdleKind uint8

const (
	NotIdle IdleKind = iota
	IdleAssign
	IdleSync
	IdleSysinfo
	IdleNull

	IdleKinds = iota
)

// Idle tells the kind of a MAC block without decoding it.
func Idle(b *capture.Block) IdleKind {
	switch {
	case b.Bits.Len != b.Channel.Bits() || b.Dir != ie.Down:
	case b.Channel == capture.AACH:
		return IdleAssign
	case b.Channel == capture.BSCH:
		return IdleSync
	case b.Bits.Data[0]>>4 == sysinfoCode && b.Channel != capture.SCHF:
		return IdleSysinfo
	case NullAt(b, 0):
		return IdleNull
	}
	return NotIdle
}

// NullAt reports whether a downlink null PDU starts at a bit offset of a block.
func NullAt(b *capture.Block, at int) bool {
	const typeAndAddressType = 0xC007
	return b.Dir == ie.Down && b.Channel < capture.BSCH && at+16 <= b.Bits.Len && b.Bits.Uint(at, 16)&typeAndAddressType == 0
}

// IsNull reports whether a decoded MAC PDU is a null PDU.
func IsNull(t *ie.Tree) bool { return isNull(t.Nodes) }
