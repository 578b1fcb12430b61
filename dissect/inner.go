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

// MM, SNDCP, short data, LIP, SS-DGNA, the MLE's own PDUs and the advanced link are the inner forms of raw fields.
// A record's Tree has those fields whole, and is all that choosing records and following calls look at.

// innerLayers are the keys of the layers that a capture has only inside a field.
var innerLayers = []string{mm.Layer, mle.LayerSNDCP, sds.Layer, lip.Layer}

// Unfolded returns the record's tree with the inner forms of its fields, and their diagnostics.
// They are decoded when first asked for. The result holds as long as Tree does.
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

// Innermost returns the node in Unfolded that a summary starts from: that of Main or, where that PDU
// only stands for another, as "MM" does, that of the other.
func (r *Record) Innermost() int {
	main := r.Main() // which no inner form comes before, so it has the same place in both trees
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

// AppendMeaning appends what the number in nodes[0] means, given the nodes after it and the cell that it was heard in.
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
		nodes = nodes[:heads[1]] // what the MAC carries then names none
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

// sequelTables lists the tables of the PDUs that continue those of a layer.
func sequelTables(carriers *ie.Table) []*ie.Table {
	var all []*ie.Table
	for _, p := range carriers.PDUs {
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

// carrierOf returns the PDU among carriers that a sequel of that name continues, and the sequel.
func carrierOf(carriers *ie.Table, name string) (carrier, sequel *ie.PDU) {
	for _, p := range carriers.PDUs {
		t := p.Sequels()
		if t == nil {
			continue
		}
		// The MLE has one carrier for each direction, and the LLC one for each PDU type.
		if s := t.Lookup(name, p.Dir); s != nil && (p.Layer == capture.LayerMLE || p.Code() == s.Code()) {
			return p, s
		}
	}
	return nil, nil
}

// addCarriers lets a record name an inner PDU alone, by putting in the PDU that carries it.
func (c *Catalog) addCarriers(root *ie.Datum) error {
	data, start := cmp.Or(root.Get(sds.Layer), root.Get(lip.Layer)), root.Get(keyLayer)
	if data != nil && root.Get(capture.LayerCMCE) == nil && (start == nil || start.Text != sds.Layer) {
		return data.Errorf(`needs an SDS-DATA or STATUS PDU in %q to carry it, or "layer":"sds" to stand alone`, capture.LayerCMCE)
	}
	if data != nil && data.Key == lip.Layer {
		root.Add(sds.Layer, ie.ObjectShape, "").SetText(keyPDU, sds.SimpleProtocol)
	}
	nameCarrier(c.llc, root.Get(capture.LayerLLC))
	nameCarrier(c.mle, root.Get(capture.LayerMLE))
	switch {
	case root.Get(capture.LayerMLE) != nil, start != nil && start.Text == mm.Layer:
	case root.Get(mm.Layer) != nil:
		root.Add(capture.LayerMLE, ie.ObjectShape, "").SetText(keyPDU, mle.MM)
	case root.Get(mle.LayerSNDCP) != nil:
		root.Add(capture.LayerMLE, ie.ObjectShape, "").SetText(keyPDU, mle.SNDCP)
	}
	return nil
}

// nameCarrier moves the name of a sequel from "pdu" to "name".
func nameCarrier(carriers *ie.Table, object *ie.Datum) {
	name, _ := object.TextAt(keyPDU)
	if name == "" || object.Get(ie.NameKey) != nil {
		return
	}
	// A carrier may have the name of one of its sequels, as AL-DATA does.
	if p := carriers.Lookup(name, ie.Either); p != nil && (object.Get("body") != nil || object.Get("rest_at") != nil || p.Sequels() == nil) {
		return
	}
	if carrier, _ := carrierOf(carriers, name); carrier != nil {
		object.SetText(keyPDU, carrier.Name).SetText(ie.NameKey, name)
	}
}

// innerDirection returns the one way that a record's inner PDUs can travel, or Either.
func (c *Catalog) innerDirection(root *ie.Datum) ie.Direction {
	if name, _ := root.Get(capture.LayerMLE).TextAt(ie.NameKey); name != "" {
		if _, sequel := carrierOf(c.mle, name); sequel != nil {
			return sequel.Dir
		}
	}
	return cmp.Or(onlyWay(root.Get(mm.Layer), mm.Table), onlyWay(root.Get(mle.LayerSNDCP), mle.SNDCPTable))
}

// onlyWay returns the direction whose table alone has the PDU that object names, or Either.
func onlyWay(object *ie.Datum, table func(ie.Direction) *ie.Table) ie.Direction {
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
