package reading

import (
	"math"
	"math/bits"
	"slices"
	"strings"

	ie "ppcdump/ieformat"
)

// A model says how likely each value of a field is. Most of it comes from the field's declaration.
type model struct {
	role role
	// byValue scores a narrow field by its value, and byLength an identity by its number of significant bits.
	byValue, byLength []score
}

type role uint8

const (
	roleOther role = iota
	// roleDerived is a length or a checksum. If it is correct, it could have had no other value.
	roleDerived
	roleMACLength
	roleReserved // sent as zeros, or in the network time as ones
	roleFill
	roleFixedRaw // of fixed size, but too wide for a number
	roleUserData // raw even in a PDU that is fully decoded
)

const macLength, blockFill = "mac.length", "mac.block_fill"

// isSize reports whether a value of f is the size of something.
func isSize(f *ie.Field, v uint32) bool {
	m := f.Meaning(v)
	return m != nil && m.Size
}

// usualShares gives the probability of some values of a field, in a network that is mostly used for speech. The other values
// that the standard defines share the rest. These are round estimates, not counts from a sample.
var usualShares = map[string]map[uint32]float64{
	"ss.ss_type":        {16: .4, 27: .1, 10: .1, 24: .1},
	"mle.discriminator": {1: .25, 2: .55, 4: .05, 5: .14},
	"llc.pdu_type":      {0: .1, 1: .25, 2: .3, 3: .15, 4: .03, 5: .03, 6: .03, 7: .03},

	"mac.type":            {0: .7, 1: .15},
	"mac.encryption_mode": {0: .8},
	"mac.encrypted":       {0: .8},
	"mac.fill":            {1: .7},
	"mac.power_flag":      {0: .85},
	"mac.grant_flag":      {0: .7},
	"mac.allocation_flag": {0: .7},
	"mac.extended":        {0: .8},
	"mac.sharing_mode":    {0: .85},

	"cmce.circuit_mode_type":               {0: .7},
	"cmce.speech_service":                  {0: .8},
	"cmce.transmission_request_permission": {0: .8},
}

// validRanges holds the values that a field with no table can have.
var validRanges = map[string][2]uint32{
	"mac.system_code": {0, 5}, "mac.frame": {1, 18}, "mac.multiframe": {1, 60},
}

func (c *Chooser) modelOf(f *ie.Field) *model {
	m := c.models[f]
	if m == nil {
		m = newModel(f)
		if c.models == nil {
			c.models = map[*ie.Field]*model{}
		}
		c.models[f] = m
	}
	return m
}

func newModel(f *ie.Field) *model {
	const widestTable = 6
	isIdentity := func(ending string) bool { return strings.HasSuffix(f.Key, ending) }
	switch {
	case f.Name == "mac.fill_bits" || f.Name == blockFill:
		return &model{role: roleFill}
	case strings.HasPrefix(f.Key, "user_defined_data") || f.Key == "proprietary_information" || f.Key == "extract":
		return &model{role: roleUserData}
	case f.Name == "mm.tei" || f.Name == "mm.authentication_challenge":
		return &model{role: roleFixedRaw}
	case f.Kind != ie.Number:
	case f.Name == macLength:
		return &model{role: roleMACLength}
	case f.Name == "llc.fcs" || isSize(f, 1):
		return &model{role: roleDerived}
	case strings.HasSuffix(strings.TrimRight(f.Key, "_0123456789"), "reserved") && f.Meanings == nil:
		return &model{role: roleReserved}
	case f.Bits <= widestTable:
		return &model{byValue: valueScores(f)}
	case slices.ContainsFunc([]string{"ssi", "call_identifier", "temporary_address", "event_label", "smi", "mnc", "location_area"}, isIdentity):
		return &model{byLength: identityScores(f.Bits)}
	}
	return &model{role: roleOther}
}

func (m *model) scoreOf(n *ie.Node) score {
	width := score(n.Width)
	switch {
	case m.byValue != nil:
		return m.byValue[n.Value]
	case m.byLength != nil && n.Value == broadcastSSI:
		return width - 5
	case m.byLength != nil:
		return m.byLength[bits.Len32(n.Value)]
	case m.role == roleDerived, m.role == roleReserved && (n.Value == 0 || n.Width > 1 && n.Value == 1<<n.Width-1), m.role == roleMACLength && isSize(n.Field, n.Value):
		return width
	case m.role == roleReserved:
		return notePenalty
	case m.role == roleMACLength && n.Field.Meaning(n.Value) != nil && n.Field.Meaning(n.Value).Notable:
		return width + notePenalty // a null PDU, a stolen slot or a first fragment
	}
	return 0
}

const broadcastSSI = 1<<24 - 1

// valueScores scores each value of a narrow field. The defined values are equally likely, except those in usualShares.
func valueScores(f *ie.Field) []score {
	const undefinedWeight = 1. / 32
	shares := sharesOf(f)
	weights := make([]float64, 1<<f.Bits)
	left, total := 1., 0.
	for v := range uint32(len(weights)) {
		if share, listed := shares[v]; listed {
			left -= share
			continue
		}
		weights[v] = 1
		if !isDefined(f, v) {
			weights[v] = undefinedWeight
		}
		total += weights[v]
	}
	all := make([]score, len(weights))
	for v, weight := range weights {
		share, listed := shares[uint32(v)]
		if !listed {
			share = left * weight / total
		}
		all[v] = score(float64(f.Bits) + math.Log2(share))
	}
	return all
}

func sharesOf(f *ie.Field) map[uint32]float64 {
	const downlinkBits = 3
	switch {
	case f.Name == "mac.address_type" && f.Bits == downlinkBits:
		return map[uint32]float64{0: .25, 1: .45, 6: .15} // null, SSI, and SSI with a usage marker
	case f.Name == "mac.address_type":
		return map[uint32]float64{0: .8}
	case f.Name == "mac.type" && f.Bits == 1:
		return map[uint32]float64{0: .8}
	case f.Key == "m_bit":
		return map[uint32]float64{0: .7}
	case strings.HasSuffix(f.Key, "_party_type_identifier"):
		return map[uint32]float64{1: .7} // an SSI
	}
	return usualShares[f.Name]
}

func isDefined(f *ie.Field, v uint32) bool {
	if r, limited := validRanges[f.Name]; limited {
		return r[0] <= v && v <= r[1]
	}
	m := f.Meaning(v)
	if m == nil {
		return f.Meanings == nil
	}
	return m.Class != ie.Reserved && m.Class != ie.NotAllowed && !m.Unassigned
}

// identityScores scores an identity by its number of significant bits. It assumes that half of all networks choose numbers at
// random, and that in the others each length is equally likely. Very short numbers share one class, and 0 scores nothing.
func identityScores(width int) []score {
	all := make([]score, width+1)
	for length := 1; length <= width; length++ {
		class := math.Exp2(float64(max(length-1, width/3)))
		all[length] = score(math.Log2(.5 + .5*math.Exp2(float64(width))/float64(width)/class))
	}
	return all
}
