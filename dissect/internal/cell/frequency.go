// Package cell holds the elements that describe a cell both in SYSINFO and in the MLE's broadcasts:
// its frequencies, and the services that it offers.
package cell

import (
	"strconv"

	ie "ppcdump/ieformat"
)

// A Band is the 10 bits that turn a carrier number into frequencies: band, offset, duplex spacing and
// reverse operation, in the order that they are sent. The zero Band gives none.
type Band uint32

// BandBits is the size of a Band on the air.
const BandBits = 10

const keyBand = "band"

// NewBand declares the four fields of a Band.
func NewBand(sp *ie.Space, clause string) ie.Layout {
	return ie.Seq(
		sp.Number(keyBand, 4, "Frequency band", clause),
		sp.Number("offset", 2, "Offset", clause).Named(ie.Names("0 kHz", "+6.25 kHz", "-6.25 kHz", "+12.5 kHz")...),
		sp.Number("duplex_spacing", 3, "Duplex spacing", clause),
		sp.Number("reverse", 1, "Reverse operation", clause).Named(ie.Names("Normal", "Reverse")...))
}

// spacings is table 2 of TS 100 392-15 in kHz, by band and code. A code that is not here is reserved,
// but for code 2, which is 0 in every band.
var spacings = [10][8]int{
	1: {0: 1600, 1: 4500},
	2: {0: 10000},
	3: {0: 10000, 1: 36000, 3: 8000, 4: 18000},
	4: {0: 10000, 1: 7000, 3: 8000, 4: 5000, 5: 9500},
	5: {0: 10000},
	6: {0: 10000, 4: 30000},
	7: {4: 30000},
	8: {1: 45000, 3: 18000},
	9: {1: 45000, 3: 18000, 4: 39000},
}

// Hertz returns the frequencies of a carrier (21.4.4.1). A frequency that depends on a reserved code is 0.
func (b Band) Hertz(carrier uint32) (down, up int) {
	const simplex = 2
	band, offset, spacing, reverse := b>>6, b>>4&3, b>>1&7, b&1 == 1
	if band == 0 || int(band) >= len(spacings) {
		return 0, 0
	}
	down = int(band)*100_000_000 + int(carrier)*25_000 + [...]int{0, 6250, -6250, 12500}[offset]
	gap := 1000 * spacings[band][spacing]
	switch {
	case gap == 0 && spacing != simplex:
		return down, 0
	case reverse:
		return down, down + gap
	}
	return down, down - gap
}

// HertzAt returns the frequencies of the carrier number in nodes[0]. Its band follows it, unless a
// flag or P-bit says that it is that of the serving cell.
func HertzAt(nodes ie.Nodes, serving Band) (down, up int) {
	const farthest = 6 // nodes, in a DA neighbour
	for i := 1; i < len(nodes) && i <= farthest; i++ {
		switch n := &nodes[i]; {
		case n.Kind != ie.Number:
		case n.Field.Derived() && n.Value == 0:
			return serving.Hertz(nodes[0].Value)
		case n.Field.Key == keyBand && i+3 < len(nodes) && nodes[i+3].End() == int(n.Offset)+BandBits && nodes[i+3].Kind == ie.Number:
			return Band(n.Value<<6 | nodes[i+1].Value<<4 | nodes[i+2].Value<<1 | nodes[i+3].Value).Hertz(nodes[0].Value)
		}
	}
	return 0, 0
}

// Carrier makes the carrier number f show its frequencies as its meaning. The context of Explain is the serving cell's Band.
func Carrier(f *ie.Field) *ie.Field {
	f.Explain = func(dst []byte, nodes ie.Nodes, serving uint32) []byte {
		down, up := HertzAt(nodes, Band(serving))
		if down != 0 {
			dst = append(appendMHz(dst, down), " MHz"...)
		}
		if up != 0 {
			dst = append(appendMHz(append(dst, ", uplink "...), up), " MHz"...)
		}
		return dst
	}
	return f
}

// appendMHz appends a frequency with no more decimals than it needs.
func appendMHz(dst []byte, hertz int) []byte {
	return strconv.AppendFloat(dst, float64(hertz)/1e6, 'f', -1, 64)
}
