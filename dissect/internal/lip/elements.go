package lip

import (
	"math"
	"strconv"

	ie "ppcdump/ieformat"
)

// A builder holds the elements of clause 6.3 that the reports share, or that Read looks for.
type builder struct {
	space *ie.Space
	table *ie.Table

	elapsed, day, hour, minute, second        *ie.Field
	longitude, latitude                       *ie.Field
	positionError, uncertainty, halfMajorAxis *ie.Field
	innerRadius, reason, elements             *ie.Field
}

const (
	// degreesPerStep is the same for longitude (360 degrees in 25 bits) and latitude (180 degrees in 24).
	degreesPerStep = 360. / (1 << 25)
	emergency      = 2 // a reason for sending
)

func newBuilder() *builder {
	sp := ie.NewSpace(Layer, "18-1").FramedBy("6.2")
	sp.Source = source
	b := &builder{space: sp}
	span := func(key string, bits int, title string, lo, hi uint32) *ie.Field {
		return sp.Number(key, bits, title, "6.3.79").Marked(ie.Private).Named(ie.Span(lo, hi, "{n}")).Closed()
	}
	b.elapsed = b.named("time_elapsed", 2, "Time elapsed", "6.3.78", "Less than 5 s", "Less than 5 min", "Less than 30 min", "Not known")
	b.day, b.hour, b.minute, b.second = span("day", 5, "Day", 1, 31), span("hour", 5, "Hour", 0, 23), span("minute", 6, "Minute", 0, 59), span("second", 6, "Second", 0, 59)
	b.longitude, b.latitude = b.coordinate("longitude", 25, "Longitude", "EW"), b.coordinate("latitude", 24, "Latitude", "NS")
	b.positionError = b.named("position_error", 3, "Position error", "6.3.63", "Less than 2 m", "Less than 20 m", "Less than 200 m",
		"Less than 2 km", "Less than 20 km", "Up to 200 km", "More than 200 km", "Not known")
	b.uncertainty, b.halfMajorAxis = b.distance("position_uncertainty", "Position uncertainty"), b.distance("half_major_axis", "Half of the major axis")
	b.reason = sp.Number("reason_for_sending", 8, "Reason for sending", "6.3.64").Named(reasons()...).InSummary("{m}")
	b.elements = sp.Raw("type_5_elements", "Type 5 elements", "6.4")
	return b
}

func (b *builder) named(key string, bits int, title, clause string, names ...string) *ie.Field {
	return b.space.Number(key, bits, title, clause).Named(ie.Names(names...)...).Closed()
}

// withFormula computes the meaning of each value that f's table does not name. It also marks f private, because every such
// field gives a radio's position or movement.
func withFormula(f *ie.Field, meaning func(dst []byte, v uint32) []byte) *ie.Field {
	f.Explain = func(dst []byte, nodes ie.Nodes, _ uint32) []byte {
		if f.Meaning(nodes[0].Value) != nil {
			return dst
		}
		return meaning(dst, nodes[0].Value)
	}
	return f.Marked(ie.Private)
}

func appendQuantity(dst []byte, v float64, decimals int, unit string) []byte {
	return append(strconv.AppendFloat(dst, v, 'f', decimals, 64), unit...)
}

// appendDegrees appends an angle to a precision of about a metre, and letters[0] if it is positive or letters[1] if negative.
func appendDegrees(dst []byte, degrees float64, letters string) []byte {
	if degrees < 0 {
		letters = letters[1:]
	}
	return append(appendQuantity(dst, math.Abs(degrees), 5, " "), letters[0])
}

func (b *builder) coordinate(key string, bits int, title, letters string) *ie.Field {
	f := b.space.Number(key, bits, title, "6.3.45").Scaled(key+"_degrees", degreesPerStep).InSummary("{m}")
	return withFormula(f, func(dst []byte, v uint32) []byte { return appendDegrees(dst, f.ScaledValue(v), letters) })
}

// angle counts equal steps clockwise from north.
func (b *builder) angle(key string, bits int, title, clause string) *ie.Field {
	return withFormula(b.space.Number(key, bits, title, clause), func(dst []byte, v uint32) []byte {
		return appendQuantity(dst, float64(v)*360/float64(int(1)<<bits), 1, " degrees")
	})
}

func (b *builder) speed(key, title string) *ie.Field {
	f := b.space.Number(key, 7, title, "6.3.17").Named(ie.Span(0, 28, "{n} km/h"), ie.Value(126, "More than 1043 km/h"), ie.Value(127, "Not known"))
	return withFormula(f, func(dst []byte, v uint32) []byte {
		return appendQuantity(dst, 16*math.Pow(1.038, float64(v)-13), 0, " km/h")
	})
}

func (b *builder) distance(key, title string) *ie.Field {
	return withFormula(b.space.Number(key, 6, title, "6.3.36").Named(ie.Value(63, "Best effort")), func(dst []byte, v uint32) []byte {
		return appendQuantity(append(dst, "Less than "...), 2*math.Pow(1.2, float64(v)+5)-4, 0, " m")
	})
}

// altitude starts at -200 m, and has steps of 1 m up to 1000 m, of 2 m up to 2450 m, and then of 75 m.
func (b *builder) altitude() *ie.Field {
	f := b.space.Number("altitude", 11, "Altitude", "6.3.31").Named(ie.Value(0, "Not given"), ie.Value(2047, "11525 m or more"))
	return withFormula(f, func(dst []byte, v uint32) []byte {
		code := float64(v)
		return appendQuantity(dst, max(code-201, 1000+2*(code-1201), 2450+75*(code-1926)), 0, " m")
	})
}

// reasons names the values that two implementations agree on. Later editions add more, so other values draw no diagnostic.
func reasons() []ie.Meaning {
	all := ie.Names("Powered on", "Powered off", "Emergency condition detected", "Push-to-talk", "Status", "Transmit inhibit on",
		"Transmit inhibit off", "Trunked mode on", "Direct mode on", "Service regained", "Service lost", "Change of cell", "Low battery",
		"Car kit connected", "Car kit disconnected", "Configuration requested", "Arrival at destination", "Arrival at a defined location",
		"Approaching a defined location", "SDS type 1 entered", "User application", "Positioning lost", "Positioning regained",
		"Leaving a point", "Ambience listening", "Temporary reporting started", "Normal reporting resumed")
	all[emergency] = all[emergency].ForEmergency()
	return append(all, ie.Span(27, 31, "Reason {n}"), ie.Value(32, "Answer to a request"), ie.Span(33, 128, "Reason {n}"),
		ie.Value(129, "Reporting interval exceeded"), ie.Value(130, "Reporting distance exceeded"), ie.Span(131, 255, "Reason {n}"))
}
