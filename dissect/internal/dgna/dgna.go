// Package dgna declares ASSIGN and DEASSIGN of Dynamic Group Number Assignment (TS 100 392-12-22), with their
// acknowledgements. They are the inner form of ss.body. The standard was not at hand: see source.
package dgna

import (
	"sync"

	"ppcdump/dissect/internal/charset"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

const (
	// Type is the service's SS type.
	Type = 22
	// Space is the prefix of its fields.
	Space = "dgna"
)

// The PDU types that have layouts here.
const (
	Assign = 7 + iota
	AssignAck
	Deassign
	DeassignAck
)

const source = "We do not have TS 100 392-12-22, so this layout and its table numbers come from two open implementations: " +
	"FlowStation, and Jeroen2006's fork of tetra-bluestation. Example E.4 of TS 100 392-2 confirms ASSIGN. " +
	"It was tested on FlowStation's own output, but on no real radio's traffic."

// Declare adds the PDUs. Their layouts are built on first use, to keep start-up fast.
func Declare(s *ss.Service) { s.DeclareInnerForms(ie.Span(Assign, DeassignAck, ""), pdus) }

type fields struct {
	space *ie.Space

	ssi, extension, vgssi        *ie.Field
	mode, assignment, attachment *ie.Field
	// layouts has the body of each PDU, indexed by its type less Assign.
	layouts [4]ie.Layout
}

var declarations = sync.OnceValue(declare)

func pdus(kind *ie.Field) []*ie.PDU {
	f := declarations()
	pdu := func(code uint32, name string, dir ie.Direction, table string) *ie.PDU {
		return f.space.PDU(name, dir, "12-22 table "+table, ie.Type(kind, code), f.layouts[code-Assign]).Of("DGNA")
	}
	return []*ie.PDU{
		pdu(Assign, "ASSIGN", ie.Down, "18"), pdu(AssignAck, "ASSIGN ACK", ie.Up, "19"),
		pdu(Deassign, "DEASSIGN", ie.Down, "20"), pdu(DeassignAck, "DEASSIGN ACK", ie.Up, "21"),
	}
}

func (f *fields) named(key string, bits int, title, table string, names ...string) *ie.Field {
	return f.space.Number(key, bits, title, "12-22 table "+table).Named(ie.Names(names...)...).Closed()
}

func declare() *fields {
	const groupTable = "12-22 table 45"
	sp := ie.NewSpace(Space, "")
	sp.Source = source
	f := &fields{space: sp}
	f.ssi = sp.Number("group_ssi", 24, "Group SSI", groupTable).Marked(ie.Identity).InSummary("group {n}")
	f.extension = sp.Number("group_extension", 24, "Group extension", "12-22 table 49").Marked(ie.Network)
	f.vgssi = sp.Number("vgssi", 24, "(V)GSSI", groupTable).Marked(ie.Identity).InSummary(" visitor group {n}")
	f.mode = f.named("attachment_mode", 3, "Attachment mode", "51", "Attached permanently",
		"Attached, required again at next ITSI attach", "Attached, not allowed at next ITSI attach", "Attached, required again at next location update",
		"Not attached, may be requested", "Not attached, may not be requested").Noting(4, 5)
	f.assignment = f.named("result_of_assignment", 2, "Result of assignment", "65",
		"Rejected", "Accepted", "Rejected for security", "Rejected for lack of capacity").InSummary(" {m}")
	f.attachment = f.named("result_of_attachment", 1, "Result of attachment", "66", "Not attached", "Attached").InSummary(" and {m}")

	present := f.named("group_extension_present", 1, "Group extension present", "45", "Not present", "Present").Framing()
	groups := func(count *ie.Field, title, table string, parts ...ie.Part) ie.Layout {
		return ie.Seq(count, ie.Repeat(sp.Group("groups", title, "12-22 table "+table), count,
			f.ssi, present, ie.If(ie.Is(present, 1), f.extension), ie.Seq(parts...)))
	}
	count := func(table string) *ie.Field {
		return sp.Number("number_of_groups", 5, "Number of groups", "12-22 table "+table).Counts(ie.Counting{})
	}
	countOrAll := count("64").Named(ie.Value(0, "All groups"), ie.Value(1, "1 group"), ie.Span(2, 31, "{n} groups")).Noting(0)
	ack := f.named("ack_requested", 1, "Acknowledgement requested", "18", "Not requested", "Requested")
	// FlowStation once left the O-bit off an acknowledgement.
	f.layouts = [...]ie.Layout{
		ie.Seq(groups(count("18"), "Group assignment", "45", f.mode, f.assignmentOptions()), ack, sp.Tail()),
		ie.Seq(groups(count("19"), "Group assignment ack", "46", f.assignment, f.attachment), sp.TolerantTail()),
		ie.Seq(groups(countOrAll, "Group deassignment", "47"), ack, sp.Tail()),
		ie.Seq(groups(count("21"), "Group deassignment ack", "48",
			f.named("result_of_deassignment", 2, "Result of deassignment", "67", "Detached, definition kept", "Removed").InSummary(" {m}")),
			f.named("ack_complete", 1, "Acknowledgement complete", "21", "Not complete", "Complete"), sp.TolerantTail()),
	}
	return f
}

// assignmentOptions is the end of table 45.
func (f *fields) assignmentOptions() ie.Item {
	const table, text = "12-22 table 45", "392-9 8.4.2"
	sp := f.space
	scheme := sp.Number("text_coding_scheme", 7, "Text coding scheme", text).Default(1)
	length := sp.Number("mnemonic_length", 8, "Length of the name", text).Named(ie.Span(0, 255, "{n} bits")).Counts(ie.Counting{})
	name := sp.Raw("mnemonic", "Mnemonic", text).Marked(ie.Private).
		MadeOf(sp.Text("mnemonic_text", "Mnemonic as text", text, ie.Coding{Alphabets: charset.Schemes{}, Scheme: scheme}).InSummary("{t}"))
	unknownSize := func(key, title string) ie.Option {
		return ie.Optional(ie.Opaque(sp.Raw(key, title, table), "no two implementations agree on this element's length, so the rest is shown raw"))
	}
	return sp.SubOptions(
		ie.Optional(sp.Number("class_of_usage", 3, "Class of usage", "392-2 16.10.6").
			Named(ie.Names("Class 1", "Class 2", "Class 3", "Class 4", "Class 5", "Class 6", "Class 7", "Class 8")...)),
		ie.Optional(ie.Group(sp.Group("mnemonic_group_name", "Mnemonic group name", table), scheme, length, ie.Sized(name, length, 1))),
		unknownSize("security_related_information", "Security related information"),
		unknownSize("additional_group_information", "Additional group information"),
		ie.Optional(f.vgssi))
}
