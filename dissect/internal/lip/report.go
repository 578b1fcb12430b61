package lip

import (
	"fmt"
	"strings"

	ie "ppcdump/ieformat"
)

// A Report is what a short or long location report says of a radio.
type Report struct {
	Emergency bool
	// Terminal is the SSI that a long report says it is about, or 0 if it is about its sender.
	Terminal uint32
	// HasPosition is false for a report with no shape, and for the zeros that a radio without a fix sends. It is also false
	// for an arc, whose point is the arc's centre and not the radio's position.
	HasPosition bool
	Position
}

// A Position is where a radio was, in degrees north and east.
type Position struct {
	Latitude, Longitude float64
	// Accuracy is the position error that the report states, such as "less than 20 m", or "".
	Accuracy string
	// Age is how old the report says that the fix was, such as "less than 5 min", or "".
	Age string
	// Time is the day of the month and the time of the fix, where the report gives those instead.
	Time string
}

func (p Position) String() string {
	return string(appendDegrees(append(appendDegrees(nil, p.Latitude, "NS"), ", "...), p.Longitude, "EW"))
}

// Read returns the report at node i of an unfolded tree. found is false if the PDU is not a report, is truncated, has a byte
// or more left over, or identifies its terminal by anything other than a plain SSI.
func Read(t *ie.Tree, i int) (report Report, found bool) {
	const unknownError, unknownAge, bestEffort = 7, 3, 63
	b, nodes := declarations(), t.Inside(i)
	if t.Cut(i) || !strings.HasSuffix(t.PDU(i).Name, " LOCATION REPORT") || !t.Whole(i) && nodes[len(nodes)-1].Width >= 8 {
		return Report{}, false
	}
	for j, n := range nodes {
		switch f := n.Field; {
		case f == b.longitude:
			report.Longitude = f.ScaledValue(n.Value)
		case f == b.latitude:
			report.Latitude = f.ScaledValue(n.Value)
		case f == b.positionError && n.Value != unknownError:
			report.Accuracy = strings.ToLower(f.Meaning(n.Value).Text)
		case (f == b.uncertainty || f == b.halfMajorAxis) && n.Value != bestEffort:
			report.Accuracy = strings.ToLower(string(f.Explain(nil, nodes[j:], 0)))
		case f == b.elapsed && n.Value != unknownAge:
			report.Age = strings.ToLower(f.Meaning(n.Value).Text)
		case f == b.day:
			report.Time = fmt.Sprintf("%02d:%02d:%02d on day %d", nodes[j+1].Value, nodes[j+2].Value, nodes[j+3].Value, n.Value)
		case f == b.reason:
			report.Emergency = n.Value == emergency
		case f == b.innerRadius:
			report.Latitude, report.Longitude = 0, 0
		case f == b.elements:
			var named bool
			if report.Terminal, named = findTerminal(t.Bits, int(n.Offset), n.End()); named && report.Terminal == 0 {
				return Report{}, false
			}
		}
	}
	report.HasPosition = report.Latitude != 0 || report.Longitude != 0
	return report, true
}

// findTerminal searches the type 5 elements for a terminal identification. ssi is 0 unless that is a plain SSI.
func findTerminal(bits ie.Bits, at, end int) (ssi uint32, named bool) {
	const addressTypeBits, bySSI, ssiBits = 4, 1, 24
	const identification, longLengthBits, longLengthFrom = 17, 7, 7
	for at+elementIDBits+elementLengthBits <= end {
		id, length := bits.Uint(at, elementIDBits), int(bits.Uint(at+elementIDBits, elementLengthBits))
		at += elementIDBits + elementLengthBits
		if id == identification {
			if length == addressTypeBits+ssiBits && at+length <= end && bits.Uint(at, addressTypeBits) == bySSI {
				ssi = uint32(bits.Uint(at+addressTypeBits, ssiBits))
			}
			return ssi, true
		}
		if length == 0 {
			length = longLengthBits + 8*(longLengthFrom+int(bits.Uint(at, longLengthBits)))
		}
		at += length
	}
	return 0, false
}
