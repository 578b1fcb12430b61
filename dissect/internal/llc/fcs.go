package llc

import (
	"sync"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// RecomputeFCS returns the FCS at node i of t for a changed copy of t's bits, which starts at bit at of changed. A wrong FCS
// stays wrong but gets a new value, because the old one may be the correct FCS of the bits that were sent.
func RecomputeFCS(t *ie.Tree, i int, changed ie.Bits, at int) uint32 {
	to := int(t.Nodes[i].Offset)
	from := to
	if sdu := t.Layer(capture.LayerMLE); sdu >= 0 {
		from = int(t.Nodes[sdu].Offset)
	}
	fcs := checksum(changed, at+from, at+to)
	if t.Nodes[i].Value != checksum(t.Bits, from, to) {
		return ^fcs
	}
	return fcs
}

// checksum is the FCS of annex C over bits [from, to). It works bit by bit, because a TL-SDU need not be whole octets.
func checksum(b ie.Bits, from, to int) uint32 {
	var register uint32
	for i := from; i < to; i++ {
		in := uint32(b.Data[i>>3]>>(7-i&7)) & 1
		if i < from+32 {
			in ^= 1
		}
		register = crcStep(register, in)
	}
	return ^register
}

func crcStep(register, bit uint32) uint32 {
	const generator = 0x04C11DB7
	return register<<1 ^ generator&-(register>>31^bit)
}

var crcTable = sync.OnceValue(func() *[256]uint32 {
	var table [256]uint32
	for i := range table {
		table[i] = uint32(i) << 24
		for range 8 {
			table[i] = crcStep(table[i], 0)
		}
	}
	return &table
})
