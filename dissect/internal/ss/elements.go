package ss

import ie "ppcdump/ieformat"

// The elements here are declared separately for each service, so that their names have its prefix.

// MNI is a mobile network identity.
type MNI struct{ MCC, MNC *ie.Field }

// NewMNI declares an MNI, with prefix before its keys.
func NewMNI(sp *ie.Space, prefix, clause string) MNI {
	return MNI{
		sp.Number(prefix+"mcc", 10, "Mobile country code", clause).Marked(ie.Network),
		sp.Number(prefix+"mnc", 14, "Mobile network code", clause).Marked(ie.Network),
	}
}

// InSummary adds the network to summaries, after the SSI that precedes it.
func (m MNI) InSummary() MNI {
	m.MCC.InSummary(" of MCC {n}")
	m.MNC.InSummary(" MNC {n}")
	return m
}

// Layout returns the two fields.
func (m MNI) Layout() ie.Layout { return ie.Seq(m.MCC, m.MNC) }

// Identity is a subscriber identity with an optional extension (12-16 table 38).
type Identity struct {
	MNI
	Heading, SSI *ie.Field
	Parts        ie.Layout
}

// NewIdentity declares an Identity, with prefix before its keys.
func NewIdentity(sp *ie.Space, prefix string) Identity {
	const clause = "12-16 5.5.14"
	id := Identity{
		MNI:     NewMNI(sp, prefix, clause).InSummary(),
		Heading: sp.Group(prefix+"identities", "Subscriber identity", clause),
		SSI:     sp.Number(prefix+"ssi", 24, "SSI", clause).Marked(ie.Identity).InSummary("SSI {n}"),
	}
	present := sp.Number(prefix+"extension_present", 1, "Extension present", "12-16 5.5.13").
		Named(ie.Names("No extension", "Extension present")...).Framing()
	id.Parts = ie.Seq(id.SSI, present, ie.If(ie.Is(present, 1), id.MNI.Layout()))
	return id
}

// RangeValue is the range type that announces a lower and an upper bound.
const RangeValue = 15

// NewRangeType declares a range type. zero is the class of the value 0, "no identity", which some PDUs do not allow.
func NewRangeType(sp *ie.Space, prefix string, zero ie.Class) *ie.Field {
	return sp.Number(prefix+"range_type", 4, "Range type", "12-16 5.5.6").
		Named(ie.Value(0, "No identity").As(zero), ie.Value(1, "1 identity"), ie.Span(2, 14, "{n} identities"),
			ie.Value(RangeValue, "Range of identities").Noted()).
		Counts(ie.Counting{Range: RangeValue}).InSummary("{x}")
}

// List is a range type and the identities that it announces.
func (id Identity) List(rangeType *ie.Field) ie.Layout {
	return ie.Seq(rangeType, ie.Repeat(id.Heading, rangeType, id.Parts), CheckRange(rangeType, RangeValue, id.SSI, id.MNI))
}

// CheckRange reports a range whose lower bound is above its upper one. It applies if kind has the value that announces a
// range. Bounds in different networks cannot be compared, and pass.
func CheckRange(kind *ie.Field, value uint32, ssi *ie.Field, mni MNI) *ie.Hook {
	return ie.Check(func(d *ie.Decoder) {
		if v, _ := d.Value(kind); v != value {
			return
		}
		lower, upper := d.Since(kind), d.Since(ssi)
		lower = lower[:len(lower)-len(upper)]
		for _, f := range [...]*ie.Field{mni.MCC, mni.MNC} {
			a, okA := lower.Value(f)
			if b, okB := upper.Value(f); okA && okB && a != b {
				return
			}
		}
		from, _ := lower.Value(ssi)
		if to, _ := upper.Value(ssi); from > to {
			d.ReportOn(ssi, ie.Diagnostic{Code: ie.BadRange, Text: "the range runs backwards, from SSI {a} down to {b}",
				A: int64(from), B: int64(to), Source: kind.Clause})
		}
	})
}

// MaxDigits is the greatest length of an external number.
const MaxDigits = 24

// NewDigit declares a digit of an external number.
func NewDigit(sp *ie.Space, key, clause string) *ie.Field {
	return sp.Number(key, 4, "Digit", clause).Marked(ie.Private).
		Named(ie.Span(0, 9, "{n}"), ie.Value(10, "*"), ie.Value(11, "#"), ie.Value(12, "+")).Closed()
}

// NewExternalNumber declares an external subscriber number (392-9 8.4.3), and returns its count too.
func NewExternalNumber(sp *ie.Space, prefix string) (number ie.Item, count *ie.Field) {
	const clause = "392-9 8.4.3"
	count = sp.Number(prefix+"number_of_digits", 5, "Number of digits", clause).
		Named(ie.Value(0, "No digits"), ie.Value(1, "1 digit"), ie.Span(2, MaxDigits, "{n} digits")).Closed().Counts(ie.Counting{})
	return ie.Group(sp.Group(prefix+"external_number", "External number", clause),
		count, ie.Repeat(sp.Group(prefix+"digits", "Digits", clause).InSummary("number "), count, NewDigit(sp, prefix+"digit", clause))), count
}

// NewExternalNumberParameter declares the numbering plan, type of number and screening indicator.
func NewExternalNumberParameter(sp *ie.Space, prefix string) ie.Item {
	const clause, private = "392-9 8.4.3", 9
	plan := sp.Number(prefix+"numbering_plan", 4, "Numbering plan", clause).Named(
		ie.Value(0, "Unknown"), ie.Value(1, "E.164"), ie.Value(3, "X.121"), ie.Value(8, "National"), ie.Value(private, "Private")).Closed()
	typeOfNumber := func(names ...string) *ie.Field {
		return sp.Number(prefix+"type_of_number", 3, "Type of number", clause).Named(ie.Names(names...)...).Closed()
	}
	return ie.Group(sp.Group(prefix+"external_number_parameter", "Number parameter", clause),
		plan,
		ie.If(ie.Not(ie.Is(plan, private)), typeOfNumber("Unknown", "International", "National", "Network specific", "Subscriber")),
		ie.If(ie.Is(plan, private), typeOfNumber("Unknown", "Level 2 regional", "Level 1 regional", "PISN specific", "Level 0 regional")),
		sp.Number(prefix+"screening", 2, "Screening", clause).Named(
			ie.Names("User provided, not screened", "Verified and passed", "Verified and failed", "Network provided")...))
}

// Priorities names the values of a call priority (392-2 table 14.46).
func Priorities() []ie.Meaning {
	return []ie.Meaning{
		ie.Value(0, "Priority not defined"), ie.Value(1, "Priority 1 (lowest)"), ie.Span(2, 11, "Priority {n}"),
		ie.Value(12, "Pre-emptive priority 1").Alerting().Briefly("pre-emptive"),
		ie.Value(13, "Pre-emptive priority 2").Alerting().Briefly("pre-emptive"),
		ie.Value(14, "Pre-emptive priority 3").Alerting().Briefly("pre-emptive"),
		ie.Value(15, "Pre-emptive priority 4 (emergency)").ForEmergency().Briefly("emergency"),
	}
}

// Flags are the three one-bit elements of SS-PPC and SS-PC in which 0 means yes.
type Flags struct{ Activation, Delivery, Acknowledgement *ie.Field }

// NewFlags declares the three flags.
func NewFlags(sp *ie.Space, clause string) Flags {
	return Flags{
		sp.Number("activation", 1, "Activation", clause).Named(ie.Names("Activated", "Deactivated")...).InSummary("{m}"),
		sp.Number("delivery", 1, "Delivery to user A", clause).Named(ie.Names("To be delivered", "Not to be delivered")...).Noting(1),
		sp.Number("acknowledgement", 1, "Acknowledgement", clause).
			Named(ie.Value(0, "Acknowledgement requested").Noted(), ie.Value(1, "Acknowledgement not requested")).InSummary("{x}"),
	}
}

// NewResult declares a result. The values in downlinkOnly are those that only the SwMI may send.
func NewResult(sp *ie.Space, title, clause string, names []string, downlinkOnly ...uint32) *ie.Field {
	meanings := ie.Names(names...)
	for i := range meanings {
		for _, v := range downlinkOnly {
			if meanings[i].Lo == v {
				meanings[i].Class = ie.DownlinkOnly
			}
		}
	}
	return sp.Number("result", 3, title, clause).Named(meanings...).Closed().InSummary("{m}")
}

// DefinitionResults names the results of a definition (12-16 table 31, 12-10 table 21).
func DefinitionResults() []string {
	return []string{"Accepted", "Accepted, but priority values changed", "User A could not accept or was not reached",
		"Request failed for any reason", "User not authorized", "Unknown TETRA identity", "Parameters not valid", "Insufficient information"}
}

// InterrogationResults names the results of an interrogation (12-16 table 32, 12-10 table 22).
func InterrogationResults(service string) []string {
	return []string{"Accepted", "Accepted, but a user could not accept or was not reached", service + " not defined for the given identity",
		"Request failed for any reason", "User not authorized", "Unknown TETRA identity", "Parameters not valid"}
}

// NarrowRange is the size up to which each identity of a range counts as a user.
const NarrowRange = 256
