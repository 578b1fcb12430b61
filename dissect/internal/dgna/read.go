package dgna

import (
	"sync"

	"ppcdump/capture"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// A PDU is what an SS-DGNA PDU says of groups.
type PDU struct {
	Type uint32
	// Whole is set if the PDU decoded to its end. Otherwise Groups has only the entries before the fault.
	Whole  bool
	Groups []Group
}

// A Group is one entry of a PDU.
type Group struct {
	// Extension is the MCC and then the MNC, if the group HasExtension. VGSSI is 0 where none is given.
	SSI, Extension, VGSSI uint32
	HasExtension          bool
	// Mode is the attachment mode in an ASSIGN. Those below FirstUnattached are MM's attachment lifetimes.
	Mode uint32
	// Accepted and Attached are the results in an ASSIGN ACK.
	Accepted, Attached bool
}

// FirstUnattached is the first attachment mode that defines a group without attaching it.
const FirstUnattached = 4

var builtIn = sync.OnceValue(func() *ie.Protocol {
	kind := ss.NewTypeField(typeBits, "8")
	return ie.NewTable(capture.LayerSS, declarations().space.PDU("", ie.Either, "", kind, ie.Unknown(kind)), pdus(kind)...).Protocol("")
})

const typeBits = 5

// Read returns the SS PDU at node i of t, and whether it belongs to SS-DGNA. It decodes the bits again with the built-in
// layouts, because a user's definition file may have given the fields other names.
func Read(t *ie.Tree, i int, dir ie.Direction) (PDU, bool) {
	head := &t.Nodes[i]
	if int(head.Width) < ss.Type.Bits+typeBits || t.Bits.Uint(int(head.Offset), ss.Type.Bits) != Type {
		return PDU{}, false
	}
	var own ie.Tree
	own.Reset(t.Bits, int(head.Offset)+ss.Type.Bits, head.End())
	(&ie.Decoder{Dir: dir}).Decode(&own, builtIn())
	p := PDU{Type: own.Bits.Uint(0, typeBits), Whole: len(own.Diagnostics) == 0}
	if own.Worst() > ie.Note {
		return p, true
	}
	f := declarations()
	for _, n := range own.Nodes {
		switch last := len(p.Groups) - 1; n.Field {
		case f.ssi:
			p.Groups = append(p.Groups, Group{SSI: n.Value})
		case f.extension:
			p.Groups[last].Extension, p.Groups[last].HasExtension = n.Value, true
		case f.vgssi:
			p.Groups[last].VGSSI = n.Value
		case f.mode:
			p.Groups[last].Mode = n.Value
		case f.assignment:
			p.Groups[last].Accepted = n.Value == 1
		case f.attachment:
			p.Groups[last].Attached = n.Value == 1
		}
	}
	return p, true
}
