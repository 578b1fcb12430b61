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
	// byValue is for a narrow field, and byLength for an identity, by the number of its significant bits.
	byValue, byLength []evidence
}

type role uint8

const (
	plain role = iota
	// derived is a length or a checksum. If it fits, it could have had no other value.
	derived
	octets   // the MAC's length
	reserved // which is sent as zeros, or in the network time as ones
	fill
	fixedRaw // which is too wide for a number
	userData // which is raw in a PDU that is known in full
)

const macLength, blockFill = "mac.length", "mac.block_fill"

// isSize tells whether a value of f is the size of something.
func isSize(f *ie.Field, v uint32) bool {
	m := f.Meaning(v)
	return m != nil && m.Size
}

// usual gives the share of some values of a field, in a network that is mostly used for speech. The other
// values that the standard defines split what is left. These are round guesses; none is counted from a sample.
var usual = map[string]map[uint32]float64{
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

// ranges holds the values that a field with no table can have.
var ranges = map[string][2]uint32{
	"mac.system_code": {0, 5}, "mac.frame": {1, 18}, "mac.multiframe": {1, 60},
}

func (c *Chooser) modelOf(f *ie.Field) *model {
	m := c.models[f]
	if m == nil {
		if m = newModel(f); c.models == nil {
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
		return &model{role: fill}
	case strings.HasPrefix(f.Key, "user_defined_data") || f.Key == "proprietary_information" || f.Key == "extract":
		return &model{role: userData}
	case f.Name == "mm.tei" || f.Name == "mm.authentication_challenge":
		return &model{role: fixedRaw}
	case f.Kind != ie.Number:
	case f.Name == macLength:
		return &model{role: octets}
	case f.Name == "llc.fcs" || isSize(f, 1):
		return &model{role: derived}
	case strings.HasSuffix(strings.TrimRight(f.Key, "_0123456789"), "reserved") && f.Meanings == nil:
		return &model{role: reserved}
	case f.Bits <= widestTable:
		return &model{byValue: table(f)}
	case slices.ContainsFunc([]string{"ssi", "call_identifier", "temporary_address", "event_label", "smi", "mnc", "location_area"}, isIdentity):
		return &model{byLength: identity(f.Bits)}
	}
	return &model{role: plain}
}

func (m *model) weigh(n *ie.Node) evidence {
	width := evidence(n.Width)
	switch {
	case m.byValue != nil:
		return m.byValue[n.Value]
	case m.byLength != nil && n.Value == everyone:
		return width - 5
	case m.byLength != nil:
		return m.byLength[bits.Len32(n.Value)]
	case m.role == derived, m.role == reserved && (n.Value == 0 || n.Width > 1 && n.Value == 1<<n.Width-1), m.role == octets && isSize(n.Field, n.Value):
		return width
	case m.role == reserved:
		return oddity
	case m.role == octets && n.Field.Meaning(n.Value) != nil && n.Field.Meaning(n.Value).Notable:
		return width + oddity // a null PDU, a stolen slot or a first fragment
	}
	return 0
}

// everyone is the SSI that broadcasts go to.
const everyone = 1<<24 - 1

// table takes the defined values to be equally likely, but for those in usual.
func table(f *ie.Field) []evidence {
	const undefinedWeight = 1. / 32
	shares := sharesOf(f)
	weights := make([]float64, 1<<f.Bits)
	left, total := 1., 0.
	for v := range uint32(len(weights)) {
		if share, listed := shares[v]; listed {
			left -= share
			continue
		}
		if weights[v] = 1; !defined(f, v) {
			weights[v] = undefinedWeight
		}
		total += weights[v]
	}
	all := make([]evidence, len(weights))
	for v, weight := range weights {
		share, listed := shares[uint32(v)]
		if !listed {
			share = left * weight / total
		}
		all[v] = evidence(float64(f.Bits) + math.Log2(share))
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
	return usual[f.Name]
}

func defined(f *ie.Field, v uint32) bool {
	if r, limited := ranges[f.Name]; limited {
		return r[0] <= v && v <= r[1]
	}
	m := f.Meaning(v)
	if m == nil {
		return f.Meanings == nil
	}
	return m.Class != ie.Reserved && m.Class != ie.NotAllowed && !m.Unassigned
}

// identity is for a number that half of all networks draw at random. The others count up from 1 or number by
// hand, so that each length is as likely as any other. Very short ones share a class, and 0 gains nothing.
func identity(width int) []evidence {
	all := make([]evidence, width+1)
	for length := 1; length <= width; length++ {
		class := math.Exp2(float64(max(length-1, width/3)))
		all[length] = evidence(math.Log2(.5 + .5*math.Exp2(float64(width))/float64(width)/class))
	}
	return all
}
