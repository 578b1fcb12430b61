package dissect

import (
	"cmp"

	"ppcdump/capture"
	"ppcdump/dissect/internal/lip"
	"ppcdump/dissect/internal/mle"
	"ppcdump/dissect/internal/mm"
	"ppcdump/dissect/internal/sds"
	ie "ppcdump/ieformat"
)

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
