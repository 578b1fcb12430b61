package dissect

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect/internal/dgna"
	"ppcdump/dissect/internal/lip"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/mle"
	"ppcdump/dissect/internal/mm"
	"ppcdump/dissect/internal/sds"
	ie "ppcdump/ieformat"
)

// MM, SNDCP, short data, LIP, SS-DGNA, the MLE's own PDUs and the advanced link are the inner forms of raw fields. A record's
// Tree has those fields undecoded, and selecting records and following calls use only that tree.

// innerLayers are the keys of the layers that occur only as inner forms.
var innerLayers = []string{mm.Layer, mle.LayerSNDCP, sds.Layer, lip.Layer}

// Unfolded returns the record's tree with the inner forms of its fields, and their diagnostics. They are decoded on first
// use. The result is valid as long as Tree is.
func (r *Record) Unfolded() *ie.Tree {
	if !r.Tree.Folded() {
		return &r.Tree
	}
	return r.unfold()
}

func (r *Record) unfold() *ie.Tree {
	if r.unfolder == nil {
		r.unfolder = new(ie.Unfolder)
	}
	r.unfolder.MayEndInFill = r.Layer() == capture.LayerMLE
	return r.unfolder.Unfold(&r.Tree, r.Dir)
}

// Innermost returns the node in Unfolded at which a summary starts. That is the Main PDU, or the inner PDU if Main is only a
// wrapper such as "MM".
func (r *Record) Innermost() int {
	main := r.Main() // no inner form precedes it, so its index is the same in both trees
	if !r.Tree.Folded() || r.Tree.PDU(main).Layer == capture.LayerCMCE {
		return main
	}
	t := r.Unfolded()
	for i := main + 1; i < len(t.Nodes); i++ {
		if t.Nodes[i].Kind != ie.PDUNode {
			continue
		}
		if t.Nodes[i-1].Kind == ie.Inner && t.PDU(i).Name != "" {
			return i
		}
		break
	}
	return main
}

// AppendMeaning appends what the number in nodes[0] means, given the nodes after it and the record's cell.
func (r *Record) AppendMeaning(dst []byte, nodes ie.Nodes) []byte {
	n := &nodes[0]
	if n.Field.Explain != nil {
		context := uint32(r.band)
		if r.Channel == capture.AACH {
			context = mac.AssignContext(&r.Origin, &r.Tree)
		}
		if longer := n.Field.Explain(dst, nodes, context); len(longer) > len(dst) {
			return longer
		}
	}
	return n.Field.AppendMeaning(dst, n.Value)
}

// sequelTables lists the tables of the sequels of a layer's PDUs.
func sequelTables(outer *ie.Table) []*ie.Table {
	var all []*ie.Table
	for _, p := range outer.PDUs {
		if t := p.Sequels(); t != nil && !slices.Contains(all, t) {
			all = append(all, t)
		}
	}
	return all
}

// innerTables builds and lists the tables of the inner forms.
func (c *Catalog) innerTables() []*ie.Table {
	return slices.Concat([]*ie.Table{c.services.Services[dgna.Type].Table().Fallback().Sequels()},
		sds.Tables(), []*ie.Table{lip.Table(), mm.Table(ie.Down), mm.Table(ie.Up)}, sequelTables(c.mle),
		[]*ie.Table{mle.SNDCPTable(ie.Down), mle.SNDCPTable(ie.Up)}, sequelTables(c.llc))
}
