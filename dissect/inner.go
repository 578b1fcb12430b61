package dissect

import (
	"cmp"
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect/internal/cell"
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

// A Frequency is a carrier that a record names. Down and Up are in hertz, and 0 where they are not known.
type Frequency struct {
	// Use is one of the constants below.
	Use      string
	Carrier  uint32
	Down, Up int
}

// The uses of a Frequency.
const (
	UseMain      = "main carrier"
	UseNeighbour = "neighbour"
	UseAllocated = "allocated"
	UseIrregular = "irregular channel"
)

// Frequencies appends the carriers that the record names.
func (r *Record) Frequencies(dst []Frequency) []Frequency {
	nodes := r.Unfolded().Nodes
	if heads := r.Tree.Heads; !r.Tree.Folded() && len(heads) > 1 {
		nodes = nodes[:heads[1]] // without inner forms, only the MAC header can name a carrier
	}
	for i := range nodes {
		if nodes[i].Field.Explain == nil {
			continue
		}
		if use := carrierUses[nodes[i].Field.Name]; use != "" {
			down, up := cell.HertzAt(nodes[i:], r.band)
			dst = append(dst, Frequency{use, nodes[i].Value, down, up})
		}
	}
	return dst
}

var carrierUses = map[string]string{
	"mac.main_carrier": UseMain, "mac.carrier": UseAllocated, "mle." + mle.KeyMainCarrier: UseNeighbour, "mle." + mle.KeyCarrier: UseIrregular,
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

// findSequel returns the sequel with that name, and the PDU of the table that it continues.
func findSequel(table *ie.Table, name string) (outer, sequel *ie.PDU) {
	for _, p := range table.PDUs {
		t := p.Sequels()
		if t == nil {
			continue
		}
		// The MLE has one outer PDU for each direction, and the LLC one for each PDU type.
		if s := t.Lookup(name, p.Dir); s != nil && (p.Layer == capture.LayerMLE || p.Code() == s.Code()) {
			return p, s
		}
	}
	return nil, nil
}

// addOuterPDUs adds the PDUs that carry an inner PDU, so that a record need name only the inner one.
func (c *Catalog) addOuterPDUs(root *ie.Datum) error {
	data, start := cmp.Or(root.Get(sds.Layer), root.Get(lip.Layer)), root.Get(keyLayer)
	if data != nil && root.Get(capture.LayerCMCE) == nil && (start == nil || start.Text != sds.Layer) {
		return data.Errorf(`needs an SDS-DATA or STATUS PDU in %q to carry it, or "layer":"sds" to stand alone`, capture.LayerCMCE)
	}
	if data != nil && data.Key == lip.Layer {
		root.Add(sds.Layer, ie.ObjectShape, "").SetText(keyPDU, sds.SimpleProtocol)
	}
	nameOuterPDU(c.llc, root.Get(capture.LayerLLC))
	nameOuterPDU(c.mle, root.Get(capture.LayerMLE))
	switch {
	case root.Get(capture.LayerMLE) != nil, start != nil && start.Text == mm.Layer:
	case root.Get(mm.Layer) != nil:
		root.Add(capture.LayerMLE, ie.ObjectShape, "").SetText(keyPDU, mle.MM)
	case root.Get(mle.LayerSNDCP) != nil:
		root.Add(capture.LayerMLE, ie.ObjectShape, "").SetText(keyPDU, mle.SNDCP)
	}
	return nil
}

// nameOuterPDU moves the name of a sequel from "pdu" to "name", and puts its outer PDU's name in "pdu".
func nameOuterPDU(table *ie.Table, object *ie.Datum) {
	name, _ := object.TextAt(keyPDU)
	if name == "" || object.Get(ie.NameKey) != nil {
		return
	}
	// An outer PDU may have the name of one of its sequels, as AL-DATA does. With a raw body, the outer one is meant.
	if p := table.Lookup(name, ie.Either); p != nil && (object.Get("body") != nil || object.Get("rest_at") != nil || p.Sequels() == nil) {
		return
	}
	if outer, _ := findSequel(table, name); outer != nil {
		object.SetText(keyPDU, outer.Name).SetText(ie.NameKey, name)
	}
}

// innerDirection returns the only direction that a record's inner PDUs allow, or Either.
func (c *Catalog) innerDirection(root *ie.Datum) ie.Direction {
	if name, _ := root.Get(capture.LayerMLE).TextAt(ie.NameKey); name != "" {
		if _, sequel := findSequel(c.mle, name); sequel != nil {
			return sequel.Dir
		}
	}
	return cmp.Or(directionOf(root.Get(mm.Layer), mm.Table), directionOf(root.Get(mle.LayerSNDCP), mle.SNDCPTable))
}

// directionOf returns the direction whose table alone has the PDU that object names, or Either.
func directionOf(object *ie.Datum, table func(ie.Direction) *ie.Table) ie.Direction {
	name, _ := object.TextAt(keyPDU)
	if name == "" {
		return ie.Either
	}
	switch down, up := table(ie.Down).Lookup(name, ie.Down), table(ie.Up).Lookup(name, ie.Up); {
	case down == nil && up != nil:
		return ie.Up
	case up == nil && down != nil:
		return ie.Down
	}
	return ie.Either
}
