// Package lip declares the Location Information Protocol (TS 100 392-18-1): its two reports in full, and its
// other PDUs by name. It is the inner form of sds.user_data. The standard was not at hand: see source.
package lip

import (
	"sync"

	ie "ppcdump/ieformat"
)

const (
	// Layer is the key of a LIP PDU in a record, and the prefix of its fields.
	Layer = "lip"
	// ProtocolIdentifier is LIP's in short data (392-2 table 29.21).
	ProtocolIdentifier = 0x0A
)

const source = "We do not have TS 100 392-18-1, so this layout and its clause numbers are what unrelated open implementations agree on: " +
	"dmrgo, SClass, tetraconnect, etsi-tetra-gps-lip and SvxLink. It was tested on four reports that SvxLink quotes, " +
	"among them a Motorola radio's, a Sepura's and a long one."

// declarations are built on first use, to keep start-up fast.
var declarations = sync.OnceValue(declare)

// Table returns the PDUs.
func Table() *ie.Table { return declarations().table }

// Protocol is the layer.
var Protocol = ie.Lazily(Layer, func(ie.Direction) *ie.Table { return Table() })

const (
	shortReport, extended = 0, 1 // PDU types
	longReport            = 3    // an extension
)

var extensions = []string{1: "IMMEDIATE LOCATION REPORT REQUEST", longReport: "LONG LOCATION REPORT", "LOCATION REPORT ACKNOWLEDGEMENT",
	"BASIC LOCATION PARAMETERS", "ADD/MODIFY TRIGGER", "REMOVE TRIGGER", "REPORT TRIGGER", "REPORT BASIC LOCATION PARAMETERS",
	"LOCATION REPORTING ENABLE/DISABLE", "LOCATION REPORTING TEMPORARY CONTROL", "BACKLOG"}

func declare() *builder {
	const firstWithResponse = 5
	b := newBuilder()
	sp := b.space
	kind := b.named("pdu_type", 2, "PDU type", "6.3.61", "SHORT LOCATION REPORT", "PDU with extension")
	extension := b.named("pdu_type_extension", 4, "PDU type extension", "6.3.62", extensions...)
	response := b.named("response", 1, "Request or response", "6.2", "Request", "Response").InSummary("{m}")
	raw := ie.Opaque(sp.Raw("body", "Body", "6.2"), "ppcdump decodes LIP's location reports, and only names its other PDUs")

	pdus := []*ie.PDU{sp.PDU("SHORT LOCATION REPORT", ie.Either, "6.2.1", ie.Type(kind, shortReport),
		b.elapsed, b.longitude, b.latitude, b.positionError, b.speed("horizontal_velocity", "Horizontal velocity"),
		b.angle("direction_of_travel", 4, "Direction of travel", "6.3.5"), b.additionalData())}
	for code, name := range extensions {
		start := ie.Seq(ie.Type(kind, extended), ie.Type(extension, uint32(code)))
		switch {
		case code == longReport:
			pdus = append(pdus, sp.PDU(name, ie.Either, "6.2.2", start, b.timeData(), b.locationData(), b.velocityData(),
				b.named("acknowledgement_request", 1, "Acknowledgement request", "6.3.1", "Not requested", "Requested").Default(0),
				b.additionalData(), b.type5Elements()))
		case code >= firstWithResponse:
			pdus = append(pdus, sp.PDU(name, ie.Either, "6.2", start, response, raw))
		case name != "":
			pdus = append(pdus, sp.PDU(name, ie.Either, "6.2", start, raw))
		}
	}
	unknown := sp.PDU("", ie.Either, "6.2", kind.Lenient(), ie.If(ie.Is(kind, extended), extension.Lenient(), ie.Unknown(extension)), ie.Unknown(kind))
	b.table = ie.NewTable(Layer, unknown, pdus...)
	return b
}

func (b *builder) timeData() ie.Layout {
	kind := b.named("time_type", 2, "Time type", "6.3.81", "None", "Time elapsed", "Time of position").Selector()
	return ie.Seq(kind, ie.If(ie.Is(kind, 1), b.elapsed),
		ie.If(ie.Is(kind, 2), ie.Group(b.space.Group("time_of_position", "Time of position", "6.3.79"), b.day, b.hour, b.minute, b.second)),
		ie.If(ie.Is(kind, 3), b.restRaw("time type")))
}

func (b *builder) locationData() ie.Layout {
	const clause, arc, last = "6.3.49", 9, 10
	sp := b.space
	shape := b.named("location_shape", 4, "Location shape", clause, "No position", "Point", "Circle", "Ellipse",
		"Point with altitude", "Circle with altitude", "Ellipse with altitude", "Circle with altitude and its uncertainty",
		"Ellipse with altitude and its uncertainty", "Arc", "Point and position error").Selector().Noting(0)
	radius := func(key, title string) *ie.Field {
		return sp.Number(key, 16, title, clause).Marked(ie.Private).Named(ie.Span(0, 1<<16-1, "{n} x 2 m"))
	}
	b.innerRadius = radius("inner_radius", "Inner radius")
	return ie.Seq(shape,
		ie.If(ie.Within(shape, ie.Span(1, last, "")), b.longitude, b.latitude),
		ie.If(ie.Is(shape, 2, 5, 7), b.uncertainty),
		ie.If(ie.Is(shape, 3, 6, 8), b.halfMajorAxis, b.distance("half_minor_axis", "Half of the minor axis"), b.angle("angle", 8, "Angle", clause)),
		ie.If(ie.Is(shape, arc), b.innerRadius, radius("outer_radius", "Outer radius"),
			b.angle("start_angle", 8, "Start angle", clause), b.angle("stop_angle", 8, "Stop angle", clause)),
		ie.If(ie.Within(shape, ie.Span(4, 8, "")),
			b.named("altitude_type", 1, "Altitude type", "6.3.31", "Above the WGS84 ellipsoid", "User defined"), b.altitude()),
		ie.If(ie.Is(shape, 7, 8), sp.Number("altitude_uncertainty", 3, "Altitude uncertainty", clause)),
		ie.If(ie.Is(shape, 3, 6, 8, arc), sp.Number("confidence_level", 3, "Confidence level", clause)),
		ie.If(ie.Is(shape, last), b.positionError),
		ie.If(ie.Within(shape, ie.Span(last+1, 15, "")), b.restRaw("shape")))
}

func (b *builder) velocityData() ie.Layout {
	const clause = "6.3.90"
	kind := b.named("velocity_type", 3, "Velocity type", clause, "None", "Horizontal", "Horizontal, with uncertainty",
		"Horizontal and vertical", "Horizontal and vertical, with uncertainty", "Horizontal and direction",
		"Horizontal and direction, with uncertainty", "Horizontal, vertical and direction, with uncertainty").Selector()
	uncertainty := func(key, title string, kinds ...uint32) ie.Item {
		return ie.If(ie.Is(kind, kinds...), b.space.Number(key+"_uncertainty", 3, title+" uncertainty", clause))
	}
	return ie.Seq(kind,
		ie.If(ie.Not(ie.Is(kind, 0)), b.speed("horizontal_velocity", "Horizontal velocity")),
		uncertainty("horizontal_velocity", "Horizontal velocity", 2, 4, 6, 7),
		ie.If(ie.Is(kind, 3, 4, 7), b.space.Number("vertical_velocity_sign", 1, "Vertical velocity sign", clause).Marked(ie.Private), b.speed("vertical_velocity", "Vertical velocity")),
		uncertainty("vertical_velocity", "Vertical velocity", 4, 7),
		ie.If(ie.Is(kind, 5, 6, 7), b.angle("direction_of_travel_extended", 8, "Direction of travel", clause)),
		uncertainty("direction_of_travel", "Direction of travel", 6, 7))
}

func (b *builder) additionalData() ie.Layout {
	kind := b.named("additional_data_type", 1, "Type of additional data", "6.3.87", "Reason for sending", "User defined data").Selector()
	return ie.Seq(kind, ie.If(ie.Is(kind, 0), b.reason),
		ie.If(ie.Is(kind, 1), b.space.Number("user_defined_data", 8, "User defined data", "6.3.87").Marked(ie.Private).InSummary("data {n}")))
}

// The header of a type 5 element is its identifier and its length.
const elementIDBits, elementLengthBits = 5, 6

// type5Elements shows the remaining bits raw, unless they are too few for an element, as the padding of hex is.
func (b *builder) type5Elements() *ie.Hook {
	raw := ie.Seq(ie.Opaque(b.elements, "ppcdump does not decode LIP's type 5 elements"))
	hook := ie.Remainder(b.elements)
	hook.Decode = func(d *ie.Decoder) {
		if d.Left() >= elementIDBits+elementLengthBits {
			d.Run(raw)
		}
	}
	return hook
}

func (b *builder) restRaw(what string) ie.Item {
	return ie.Opaque(b.space.Raw("body", "Body", "6.2.2"), "no layout is known for this "+what+", so the rest is shown raw")
}
