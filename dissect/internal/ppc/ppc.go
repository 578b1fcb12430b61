// Package ppc declares Pre-emptive Priority Call, from EN 300 392-12-16 V1.4.1.
package ppc

import (
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// Type is the service's SS type.
const Type = 16

var (
	space = ie.NewSpace("ppc", "12-16")

	Flags     = ss.NewFlags(space, "5.4.3")
	Identity  = ss.NewIdentity(space, "")
	RangeType = ss.NewRangeType(space, "", ie.NotAllowed)

	basicService = space.Number("basic_service", 2, "Basic service", "5.5.1").
			Named(ie.Names("All applicable basic services", "Circuit mode speech", "Circuit mode data")...).Closed().
			Shortened("all services", "speech", "data").InSummary("{m}")
	priority         = space.Number("priority", 4, "SS-PPC priority", "5.5.12").Named(ss.Priorities()...).InSummary(" at priority {n}")
	nonGroupPriority = space.Number("non_group_priority", 4, "Non-group priority", "5.5.12").Named(ss.Priorities()...).
				InSummary(" and non-group priority {n}")
	TimeToPreemption = space.Number("time_to_preemption", 4, "Time to pre-emption", "5.5.15").
				Named(ie.Value(0, "0 seconds").Alerting(), ie.Value(1, "1 second").Alerting(), ie.Span(2, 10, "{n} seconds").Alerting()).
				Closed().InSummary("time to pre-emption {m}")

	numberOfDefinitions = space.Number("number_of_definitions", 2, "Number of definitions", "5.5.3").
				Named(ie.Value(1, "1 definition"), ie.Value(2, "2 definitions")).Closed().Counts(ie.Counting{})
	numberOfParties = space.Number("number_of_parties", 5, "Number of parties", "5.5.2").
			Named(ie.Value(0, "No party"), ie.Value(1, "1 party"), ie.Span(2, 31, "{n} parties")).Counts(ie.Counting{})

	definitionResult    = ss.NewResult(space, "Result for definition", "5.5.7", ss.DefinitionResults(), 1, 4)
	interrogationResult = ss.NewResult(space, "Result for interrogation", "5.5.8", ss.InterrogationResults("SS-PPC"))
	withdrawalResult    = ss.NewResult(space, "Result for withdrawal", "5.5.9", []string{"Accepted", "", "User A was not reachable",
		"Request failed for any reason", "User not authorized", "Unknown TETRA identity", "Parameters not valid", "Insufficient information"}, 2, 4)
)

// Declare adds the PDUs of tables 14 to 25, with the types of table 29.
func Declare(s *ss.Service) {
	var (
		activation, delivery, acknowledgement = Flags.Activation, Flags.Delivery, Flags.Acknowledgement

		number, numberOfDigits = ss.NewExternalNumber(space, "")

		identities  = Identity.List(RangeType)
		assignments = ie.Seq(numberOfDefinitions, ie.Repeat(space.Group("assignments", "Assignment", "5.5.10"), numberOfDefinitions,
			basicService, priority))
		definitions = ie.Seq(numberOfDefinitions, ie.Repeat(space.Group("definitions", "Definition", "5.5.11"), numberOfDefinitions,
			basicService, priority, space.SubOptions(ie.Optional(nonGroupPriority))))
		parties = ie.Seq(numberOfParties, ie.Repeat(space.Group("parties", "Pre-empted party", "5.5.5"), numberOfParties,
			space.SubOptions(
				ie.Optional(ie.Group(Identity.Heading, Identity.Parts)),
				ie.Optional(number),
				ie.Optional(numberParameter(numberOfDigits)).Only(ie.ISI))))
		tail = space.Tail()
	)
	s.TypeField, s.Complete = ss.NewTypeField(5, "12-16 5.5.4"), true
	s.Declare(space, 5, "DEFINE", ie.Up, "5.4.3", identities, activation, definitions, delivery, acknowledgement, tail)
	s.Declare(space, 6, "DEFINE ACK", ie.Down, "5.4.4", identities, activation, definitionResult, tail)
	s.Declare(space, 7, "ASSIGN", ie.Down, "5.4.1", activation, assignments, acknowledgement, tail)
	s.Declare(space, 8, "ASSIGN ACK", ie.Up, "5.4.2", activation, assignments, definitionResult, tail)
	s.Declare(space, 9, "WITHDRAW", ie.Up, "5.4.9", identities, delivery, acknowledgement, tail)
	s.Declare(space, 10, "WITHDRAW ACK", ie.Down, "5.4.10", identities, withdrawalResult, tail)
	s.Declare(space, 11, "REMOVE", ie.Down, "5.4.7", acknowledgement, tail)
	s.Declare(space, 12, "REMOVE ACK", ie.Up, "5.4.8", withdrawalResult, tail)
	s.Declare(space, 13, "INTERROGATE", ie.Up, "5.4.5", identities, tail)
	s.Declare(space, 14, "INTERROGATE ACK", ie.Down, "5.4.6", identities, interrogationResult,
		ie.If(ie.Is(interrogationResult, 0, 1), activation, definitions, delivery, acknowledgement), tail)
	s.Declare(space, 15, "IMPENDING-PRE-EMPTION", ie.Down, "5.4.13", space.Tail(ie.Optional(TimeToPreemption)))
	s.Declare(space, 16, "USER-PRE-EMPTED", ie.Down, "5.4.14", parties, tail)
}

// numberParameter is the external number parameter, which needs a number before it (table 30A, note 3).
func numberParameter(numberOfDigits *ie.Field) ie.Layout {
	return ie.Seq(ss.NewExternalNumberParameter(space, ""), ie.Check(func(d *ie.Decoder) {
		if _, ok := d.Value(numberOfDigits); !ok {
			d.Report(ie.Diagnostic{Code: ie.NotAllowedHere, Text: "the party has an external number parameter, but no external number"})
		}
	}))
}
