// Package pc declares Priority Call: in full as the draft prETS 300 392-12-10 of August 1996
// gives it, and by its header alone in the published form.
package pc

import (
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// The SS types of the two forms.
const (
	PublishedType = 10
	DraftType     = 27
)

// RangeValue is the subscriber type that announces a lower and an upper bound.
const RangeValue = 1

const packetData = 3

var (
	space = ie.NewSpace("pc", "12-10")

	Flags          = ss.NewFlags(space, "6.4.1")
	SubscriberType = space.Number("subscriber_type", 4, "Subscriber type", "6.5.4").
			Named(ie.Value(0, "1 subscriber"), ie.Value(RangeValue, "Range of subscribers").Noted(), ie.Span(2, 10, "List of {n} subscribers")).
			Closed().Counts(ie.Counting{Least: 1, Range: RangeValue}).InSummary("{x}")
	SSI = space.Number("ssi", 24, "SSI", "6.5.3").Marked(ie.Identity).InSummary("SSI {n}")
	mni = ss.NewMNI(space, "", "6.5.3").InSummary()

	basicService = space.Number("basic_service", 3, "Basic service", "6.5.2").
			Named(ie.Names("All applicable basic services", "Circuit mode speech", "Circuit mode data", "Packet mode data")...).Closed().
			Shortened("all services", "speech", "data", "packet data").InSummary("{m}")
	highPriority = priority("high_priority", "High priority", "6.5.5").InSummary(" at high priority {n}")
	lowPriority  = priority("low_priority", "Low priority", "6.5.8").InSummary(" and low {n}")

	numberOfServices = space.Number("number_of_services", 3, "Number of services", "6.5.9").
				Named(ie.Names("1 service", "2 services", "3 services")...).Closed().Counts(ie.Counting{Plus: 1})
	numberOfDefinitions = space.Number("number_of_definitions", 3, "Number of definitions", "6.5.10").
				Named(ie.Names("1 definition", "2 definitions", "3 definitions")...).Closed().Counts(ie.Counting{Plus: 1})

	definitionResult    = ss.NewResult(space, "Result for definition", "6.5.11", ss.DefinitionResults(), 1, 2)
	interrogationResult = ss.NewResult(space, "Result for interrogation", "6.5.12", ss.InterrogationResults("SS-PC"))
)

func priority(key, title, clause string) *ie.Field {
	return space.Number(key, 4, title, clause).Named(ie.Span(0, 11, "Priority {n}"), ie.Span(12, 15, "Priority {n} (pre-emptive in circuit mode)"))
}

// DeclarePublished says why the published form's bodies stay raw.
func DeclarePublished(s *ss.Service) {
	s.RawReason = "the published SS-PC stage 3 (EN 300 392-12-10) is not built in, so the body is shown raw"
}

// DeclareDraft adds the PDUs of tables 8 to 13, with the action types of table 14.
func DeclareDraft(s *ss.Service) {
	var (
		activation, delivery, acknowledgement = Flags.Activation, Flags.Delivery, Flags.Acknowledgement

		subscribers = ie.Seq(SubscriberType,
			ie.If(ie.Within(SubscriberType, ie.Span(11, 15, "")), ie.Opaque(ss.Body, "a reserved subscriber type does not say how many subscribers follow")),
			ie.Repeat(space.Group("subscribers", "Subscriber", "6.5.3"), SubscriberType, SSI, mni.Layout()),
			ss.CheckRange(SubscriberType, RangeValue, SSI, mni))
		services    = ie.Seq(numberOfServices, ie.Repeat(space.Group("basic_services", "Basic services", "6.5.2"), numberOfServices, basicService))
		definition  = space.Group("definitions", "Definition", "6.5.10")
		definitions = ie.Seq(numberOfDefinitions, ie.Repeat(definition, numberOfDefinitions,
			services, highPriority, lowPriority, ie.Check(checkPriorities)))
		tail = space.TolerantTail()
	)
	s.Complete = true
	s.UseTypeField(space.Number("action_type", 4, "Action type", "6.5.1").Named(ie.Names("SS not supported", "Definition", "Distribution",
		"Interrogation", "Cancellation", "Invocation", "Information", "Operation", "Deletion")...).Closed())
	s.Declare(space, 1, "DEFINE", ie.Up, "6.4.1", subscribers, activation, definitions, delivery, acknowledgement, tail)
	s.Declare(space, 1, "DEFINE-ACK", ie.Down, "6.4.2", subscribers, definitionResult,
		numberOfDefinitions, ie.Repeat(definition, numberOfDefinitions, services), tail)
	s.Declare(space, 2, "DEFINE-USER", ie.Down, "6.4.3", subscribers, definitions, acknowledgement, tail)
	s.Declare(space, 2, "DEFINE-USER-ACK", ie.Up, "6.4.4", subscribers, definitionResult, tail)
	s.Declare(space, 3, "INTERROGATE", ie.Up, "6.4.5", subscribers, tail)
	s.Declare(space, 3, "INTERROGATE-ACK", ie.Down, "6.4.6", subscribers, interrogationResult, activation,
		ie.If(ie.Is(interrogationResult, 0, 1), definitions, delivery, acknowledgement), tail)

	for code, name := range []string{0: "NOT SUPPORTED", 4: "CANCELLATION", "INVOCATION", "INFORMATION", "OPERATION", "DELETION"} {
		if name != "" {
			s.Declare(space, uint32(code), name, ie.Either, "6.5.1", ie.Opaque(ss.Body, "the draft names this action, but gives it no layout"))
		}
	}
}

// checkPriorities checks one definition. Packet data has priorities up to 14 (6.4.8), and circuit mode up to 11 (table 18).
func checkPriorities(d *ie.Decoder) {
	highest := uint32(14)
	for _, n := range d.Since(numberOfServices) {
		if n.Field == basicService && n.Value != packetData {
			highest = 11
		}
	}
	for _, f := range [...]*ie.Field{highPriority, lowPriority} {
		if v, _ := d.Value(f); v > highest {
			d.ReportOn(f, ie.Diagnostic{Code: ie.NotAllowedHere, Text: "{f} {a} is not for SS-PC, which goes up to {b} for these services",
				A: int64(v), B: int64(highest)})
		}
	}
	high, _ := d.Value(highPriority)
	if low, _ := d.Value(lowPriority); low > high {
		d.Report(ie.Diagnostic{Code: ie.BadRange, Text: "low priority {a} is above high priority {b}", A: int64(low), B: int64(high)})
	}
}
