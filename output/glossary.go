package output

import (
	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/style"
)

// GlossaryTopic is the name under which Describe gives the whole glossary.
const GlossaryTopic = "glossary"

// A term is a word of the trade. An abbreviation's meaning starts with what it stands for.
type term struct{ name, meaning string }

var glossary = [...]term{
	{"SwMI", "Switching and management infrastructure: the network, with its base stations."},
	{"MS", "Mobile station: a radio."},
	{"SSI", "Short subscriber identity: the 24-bit number of a radio or a group in its network."},
	{"TSI", "TETRA subscriber identity: an SSI with its country and network codes."},
	{"ITSI", "Individual TETRA subscriber identity: a radio's TSI. An ITSI attach is its registration at switch-on."},
	{"GSSI", "Group short subscriber identity: a group's SSI."},
	{"(V)GSSI", "Visitor group short subscriber identity: the number that a group of another network is given in this one."},
	{"MCC", "Mobile country code. With the mobile network code (MNC) it names a network."},
	{"MNC", "Mobile network code. With the mobile country code (MCC) it names a network."},
	{"CRV", "Call retention value: how well a call is protected from pre-emption, from 0 (not at all) to 3 (totally)."},
	{"emergency call", "A call that is asked for or given priority 15, the highest. Priorities 12 to 15 are pre-emptive."},
	{"pre-emption", "Ending or interrupting a call to free its channel, or its user, for a call of higher priority."},
	{"traffic channel", "The timeslot, one of four on a carrier, that carries a call's speech. A channel allocation sends the radios there."},
	{"usage marker", "A number from 4 to 63 that the network gives a call's channel. ACCESS-ASSIGN repeats it in each slot that the call is using."},
	{"floor", "The permission to talk, which one user of a simplex call has at a time."},
	{"late entry", "Repeating a group call's D-SETUP, so that members who come later can join."},
	{"restoration", "Carrying on with a call after a radio has changed cell."},
	{"PDU", "Protocol data unit: one message of a layer. D- marks the downlink, to the radio, and U- the uplink."},
	{"SDU", "Service data unit: what a PDU carries for the layer above it."},
	{"SS", "Supplementary service. Its PDUs travel inside those of CMCE."},
	{"SS-PPC", "Pre-emptive Priority Call: the service that lets a call take the place of another."},
	{"SS-PC", "Priority Call: the service that lets a call go ahead in the queue."},
	{"SS-CRT", "Call Retention: the service that protects a call from pre-emption."},
	{"CMCE", "Circuit mode control entity: the layer that sets up calls, and carries SS PDUs and short data."},
	{"MM", "Mobility management: the layer by which a radio registers and attaches to groups."},
	{"SDS", "Short data service: text messages and statuses. SDS-TL is its transport layer."},
	{"LIP", "Location information protocol: the short data in which a radio reports its position."},
	{"DGNA", "Dynamic group number assignment: the service by which the SwMI gives a radio a group over the air, or takes it away."},
	{"MLE", "Mobile link entity: the layer under CMCE and MM, which also handles a change of cell."},
	{"LLC", "Logical link control: the layer under the MLE, which acknowledges and checks what it carries."},
	{"MAC", "Medium access control: the layer that addresses PDUs and fits them into timeslots."},
	{"FCS", "Frame check sequence: the LLC's optional checksum."},
	{"null PDU", "A MAC PDU that carries nothing, and fills the rest of a block."},
	{"O-bit", "The bit that says whether any optional element follows."},
	{"P-bit", "The bit that says whether one optional element of fixed length (type 2) is present."},
	{"M-bit", "The bit that says whether an element with its own identifier and length (type 3 or 4) follows."},
	{"ISI", "Inter-system interface: the link between two networks."},
	{"GSMTAP", "The UDP header in which receivers and base stations send radio blocks to Wireshark."},
}

func glossaryGrid() *grid.Grid {
	g := &grid.Grid{Columns: []grid.Column{{Title: "Term"}, {Title: "Meaning", MinWidth: 20}}}
	for _, t := range glossary {
		g.Add(grid.Cell{Text: t.name, Style: style.Strong}, grid.Cell{Text: t.meaning})
	}
	return g
}

// Glossary writes the manual's page of terms, in Markdown.
func (o *Out) Glossary() error {
	o.text("# Glossary\n\n`ppcdump describe glossary` prints this list, and `ppcdump describe SwMI` one entry.\n\n")
	o.markdownTable(glossaryGrid())
	return o.flushIfFull()
}
