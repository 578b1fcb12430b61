package output

import (
	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/style"
)

// GlossaryTopic is the name under which Describe gives the whole glossary.
const GlossaryTopic = "glossary"

// A glossaryTerm is one entry of the glossary. For an abbreviation, the meaning starts with what it stands for.
type glossaryTerm struct{ name, meaning string }

var networkTerms = []glossaryTerm{
	{"TETRA", "Terrestrial trunked radio: ETSI's digital radio system for emergency services, transport and utilities."},
	{"SwMI", "Switching and management infrastructure: the network, with its base stations."},
	{"MS", "Mobile station: a radio."},
	{"SSI", "Short subscriber identity: the 24-bit number of a radio or a group in its network."},
	{"TSI", "TETRA subscriber identity: an SSI with its country and network codes."},
	{"ITSI", "Individual TETRA subscriber identity: a radio's TSI. An ITSI attach is its registration at switch-on."},
	{"GSSI", "Group short subscriber identity: a group's SSI."},
	{"(V)GSSI", "Visitor GSSI: the local number of a group that belongs to another network."},
	{"ASSI", "Alias SSI: a second number that the SwMI gives a radio to use on the air."},
	{"event label", "A 10-bit address that the MAC uses for a while in place of an SSI."},
	{"MCC", "Mobile country code."},
	{"MNC", "Mobile network code. With the MCC it names a network."},
	{"ISI", "Inter-system interface: the link between two networks."},
}

var airTerms = []glossaryTerm{
	{"cell", "One base station's coverage, with one or more carriers."},
	{"carrier", "A numbered pair of frequencies: the downlink to the radios, and the uplink from them."},
	{"TDMA", "Time division multiple access: sharing a carrier by taking turns in timeslots."},
	{"TDMA frame", "A cycle of four timeslots, lasting 57 ms. 18 TDMA frames make a multiframe, and 60 multiframes a hyperframe."},
	{"downlink", "The direction from the base station to the radios."},
	{"uplink", "The direction from a radio to the base station."},
	{"timeslot", "One of the four positions in a TDMA frame. It recurs in every frame, and each recurrence is a slot."},
	{"block", "The bits sent in one slot or half slot. It holds one or more MAC PDUs."},
	{"control channel", "The timeslot on which idle radios listen and ask for calls."},
	{"traffic channel", "A timeslot that carries a call's speech. A channel allocation sends the radios there."},
	{"SCH/F", "Signalling channel, full: a block of signalling that fills a slot."},
	{"SCH/HD", "Signalling channel, half, downlink: a block that fills half a downlink slot."},
	{"SCH/HU", "Signalling channel, half, uplink: a block that fills half an uplink slot."},
	{"STCH", "Stealing channel: half a slot of a traffic channel, taken from speech for signalling."},
	{"AACH", "Access assignment channel: the few bits of every downlink slot that hold ACCESS-ASSIGN."},
	{"ACCESS-ASSIGN", "The PDU that says what its slot is used for: nothing, control, or a call."},
	{"usage marker", "The number, from 4 to 63, by which ACCESS-ASSIGN names a call."},
	{"SYNC", "The broadcast that gives a cell's timing, MCC and MNC."},
	{"SYSINFO", "The broadcast that gives a cell's main carrier and services."},
	{"GSMTAP", "The UDP header in which receivers and base stations send blocks to Wireshark."},
}

var layerTerms = []glossaryTerm{
	{"PDU", "Protocol data unit: one message of a layer. D- marks the downlink, and U- the uplink."},
	{"SDU", "Service data unit: what a PDU carries for the layer above it."},
	{"MAC", "Medium access control: the layer that addresses PDUs and fits them into blocks."},
	{"null PDU", "A MAC PDU that carries nothing, and fills the rest of a block."},
	{"LLC", "Logical link control: the layer above the MAC, which acknowledges PDUs. Signalling uses its basic link (BL-)."},
	{"advanced link", "The LLC's connection for long data, which it sends in segments."},
	{"FCS", "Frame check sequence: the LLC's optional checksum."},
	{"MLE", "Mobile link entity: the layer under CMCE and MM, which also handles a change of cell."},
	{"MM", "Mobility management: the layer by which a radio registers (a location update) and attaches to groups."},
	{"CMCE", "Circuit mode control entity: the layer that sets up calls, and carries SS PDUs and short data."},
	{"SS", "Supplementary service. Its PDUs travel in a CMCE PDU's facility element, or in U- or D-FACILITY."},
	{"SDS", "Short data service: text messages and statuses. SDS-TL is its transport layer."},
	{"LIP", "Location information protocol: the short data in which a radio reports its position."},
	{"SNDCP", "Subnetwork dependent convergence protocol: the layer for packet data."},
	{"element", "A field of a PDU. Type 1 is mandatory. Type 2 is optional. Types 3 and 4 are optional, with their own identifier and length."},
	{"O-bit", "The bit that says whether any optional element follows."},
	{"P-bit", "The bit that says whether one type 2 element is present."},
	{"M-bit", "The bit that says whether a type 3 or 4 element follows."},
}

var callTerms = []glossaryTerm{
	{"call set-up", "A radio asks with U-SETUP. The SwMI announces the call with D-SETUP, and connects the caller with D-CONNECT."},
	{"basic service", "The kind of call: speech or data, individual or group."},
	{"simplex", "One user talks at a time. In a duplex call both talk at once."},
	{"floor", "The permission to talk in a simplex call."},
	{"call owner", "The user who may end a group call, usually its caller."},
	{"late entry", "Repeating a group call's D-SETUP, so that members who come later can join."},
	{"restoration", "Carrying on with a call after a radio has changed cell."},
	{"emergency call", "A call whose requested or granted priority is 15, the highest. Priorities 12 to 15 are pre-emptive."},
	{"pre-emption", "Ending or interrupting a call because a call of higher priority needs its channel or one of its users."},
	{"victim", "The call that is pre-empted."},
	{"cause 9", "The reason that D-RELEASE gives for a pre-emption."},
	{"pre-emption warning", "The PDU IMPENDING-PRE-EMPTION, which gives a victim up to 10 s of notice."},
	{"SS-PPC", "Pre-emptive Priority Call: the service that lets a call take the place of another."},
	{"SS-PC", "Priority Call: the service that lets a call go ahead in the queue."},
	{"SS-CRT", "Call Retention: the service that protects a call from pre-emption."},
	{"CRV", "Call retention value: how well a call is protected from pre-emption, from 0 (not at all) to 3 (totally)."},
	{"DGNA", "Dynamic group number assignment: the service that gives a radio a group over the air, or takes it away."},
}

var programTerms = []glossaryTerm{
	{"frame", "The number of a packet, as in Wireshark, or of a line of text. It is not a TDMA frame."},
	{"record", "One decoded PDU with all that it carries: a line of a summary, or an object of JSON."},
	{"raw", "Shown as plain bits, and not split into fields."},
	{"reading", "One way to decode pasted bits: a layer and a direction."},
	{"loss", "A packet or line that was skipped, though it may have held signalling."},
	{"leg", "A call as one radio or group sees it on one cell, with the call identifier that is used there."},
	{"set-up limit", "How long an emergency call may wait before check calls it slow: 12 s, or the policy's setup_limit."},
	{"diagnostic", "A problem that decoding finds in one PDU, such as a reserved value."},
	{"finding", "Anything that check reports: a diagnostic, a broken rule or an unmet requirement."},
	{"severity", "How serious a diagnostic or finding is: error, warning or note."},
	{"alert", "A provisional message during a live run. It does not count towards the verdict."},
}

// glossarySections are the headings of the manual's page, in order.
var glossarySections = []struct {
	heading string
	terms   []glossaryTerm
}{
	{"The network and its identities", networkTerms},
	{"The air interface", airTerms},
	{"Layers and PDUs", layerTerms},
	{"Calls and priorities", callTerms},
	{"ppcdump's own terms", programTerms},
}

func glossary() []glossaryTerm {
	var all []glossaryTerm
	for _, section := range glossarySections {
		all = append(all, section.terms...)
	}
	return all
}

func glossaryGrid(terms []glossaryTerm) *grid.Grid {
	g := &grid.Grid{Columns: []grid.Column{{Title: "Term"}, {Title: "Meaning", MinWidth: 20}}}
	for _, t := range terms {
		g.Add(grid.Cell{Text: t.name, Style: style.Strong}, grid.Cell{Text: t.meaning})
	}
	return g
}

// Glossary writes the manual's page of terms, in Markdown.
func (o *Out) Glossary() error {
	o.writeString("# Glossary\n\n`ppcdump describe glossary` prints these terms, and `ppcdump describe SwMI` one of them.\n")
	for _, section := range glossarySections {
		o.writeMarkdownSection(section.heading, glossaryGrid(section.terms))
	}
	return o.flushIfFull()
}
