package cmce

import (
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// A type3Set is a set of type 3 elements, with one bit for each identifier (table 14.86).
type type3Set uint16

const (
	dtmf          type3Set = 1 << 1
	external      type3Set = 1 << 2
	facility      type3Set = 1 << 3
	pollAddresses type3Set = 1 << 4
	temporary     type3Set = 1 << 5
	dmAddress     type3Set = 1 << 6
	proprietary   type3Set = 1 << 15
)

var proprietaryElement = space.Group("proprietary", "Proprietary", "14.8.35")

// type3Elements returns the elements of one direction, by identifier.
func type3Elements(dir ie.Direction, services *ie.Protocol) (all [16]*ie.Type3) {
	add := func(id uint32, repeatable bool, heading *ie.Field, parts ...ie.Part) {
		el := ie.Element(id, heading, parts...)
		if repeatable {
			el = el.Repeatable()
		}
		all[id] = &el
	}
	var route ie.Layout
	if dir == ie.Up {
		route = routeing("392-9 7.2.1", "Same SwMI", "End SwMI", "Home SwMI of the called party", "The SwMI named")
	}
	number := space.Group("external_subscriber_number", "External number", "14.8.20").InSummary("number ")
	addresses := space.Group("poll_response_addresses", "Poll response address", "14.8.31")
	dm := space.Raw("dm_ms_address", "DM-MS address", "14.8.18a")

	add(1, false, space.Group("dtmf", "DTMF", "14.8.19"), dtmfContents())
	add(2, false, number, ie.Check(checkDigitCount), ie.Repeat(number, nil, ss.NewDigit(space, "digit", "14.8.20")))
	add(3, true, space.Group("facility", "Facility", "14.8.22"), route, ie.Embed(services, nil))
	add(4, false, addresses, ie.Repeat(addresses, nil, ss.NewMNI(space, "", "14.8.31").Layout(), space.Number("ssi", 24, "SSI", "14.8.31").Marked(ie.Identity)))
	add(5, false, space.Group("temporary_address", "Temporary address", "14.8.41"), TemporaryAddress)
	add(6, false, space.Group("dm_ms_address", "DM-MS address", "14.8.18a"), dm)
	add(15, true, proprietaryElement,
		space.Number("owner", 8, "Owner", "14.8.35").InSummaryOf("proprietary element of owner {n}", "D-FACILITY", "U-FACILITY"),
		space.Raw("proprietary_information", "Proprietary information", "14.8.35"))
	return all
}

// dtmfContents tells the two forms apart by length: that of edition 1 is digits alone (14.8.19b).
func dtmfContents() *ie.Hook {
	kind := named("dtmf_type", 3, "DTMF type", "14.8.19b", "Tone start", "Tone end", "DTMF not supported", "DTMF not subscribed").
		Shortened("", "DTMF tone end").Noting(1, 2, 3)
	digit := space.Number("dtmf_digit", 4, "DTMF digit", "14.8.19a").Marked(ie.Private).Named(ie.Span(0, 9, "{n}"), ie.Value(10, "*"), ie.Value(11, "#"),
		ie.Value(12, "A"), ie.Value(13, "B"), ie.Value(14, "C"), ie.Value(15, "D"))
	digits := ie.Seq(ie.Repeat(space.Group("dtmf_digits", "DTMF digits", "14.8.19").InSummary("DTMF "), nil, digit))
	typed := ie.Seq(kind, ie.If(ie.Is(kind, 0), digits))
	form := func(old bool) ie.Layout {
		if old {
			return digits
		}
		return typed
	}
	return &ie.Hook{
		Parts:  typed,
		Decode: func(d *ie.Decoder) { d.Run(form(d.Left()%4 == 0)) },
		Encode: func(e *ie.Encoder) { e.Run(form(e.Object().Get(kind.Key) == nil)) },
	}
}

func checkDigitCount(d *ie.Decoder) {
	if n := d.Left() / 4; n > ss.MaxDigits {
		d.Report(ie.Diagnostic{Code: ie.NotAllowedHere, Text: "the number has {a} digits; at most {b} are allowed",
			A: int64(n), B: ss.MaxDigits, Source: "392-2 14.8.20"})
	}
}
