package calls

import (
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

func recordOn(carrier uint16, dir ie.Direction, input int) *dissect.Record {
	r := &dissect.Record{Input: input}
	r.Carrier, r.Dir = carrier, dir
	return r
}

func TestUplinkIsHeardInOneCellAndFile(t *testing.T) {
	cells := &NewTracker(nil, Events{}).cells
	first, second := recordOn(1, ie.Up, 0), recordOn(1, ie.Down, 1)
	cells.addRecord(first)
	cells.addRecord(second)
	cells.addAllocation(&message{carrier: 1, allocation: capture.Allocation{Carrier: 2}})
	cells.addAllocation(&message{carrier: 1, allocation: capture.Allocation{Carrier: 3, CellChange: true}})
	for _, c := range []struct {
		name    string
		carrier uint16
		in      *dissect.Record
		want    bool
	}{
		{"its own carrier", 1, first, true},
		{"a carrier that it allocates", 2, first, true},
		{"a cell that it sends a radio to", 3, first, false},
		{"the next file", 1, second, false},
	} {
		if got := cells.uplinkHeard(c.carrier, MarkOf(c.in, 1)); got != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestUnnamedCarrierIsAnyUntilADownlinkIsUnnamed(t *testing.T) {
	cells := &NewTracker(nil, Events{}).cells
	if cells.addRecord(recordOn(1, ie.Down, 0)); !cells.downlinksOf(0)(1) || cells.downlinksOf(2)(1) {
		t.Error("carrier 1 should answer an unnamed carrier, and not carrier 2")
	}
	if cells.addRecord(recordOn(0, ie.Down, 0)); cells.downlinksOf(0)(1) {
		t.Error("the unnamed carrier has a downlink of its own")
	}
}

func TestEachLogIsOneCell(t *testing.T) {
	cells := &NewTracker(nil, Events{}).cells
	for _, line := range []struct{ log, carrier uint16 }{{0, 0}, {0, 11}, {0, 12}, {1, 0}, {1, 21}, {1, 22}} {
		r := recordOn(line.carrier, ie.Down, 0)
		r.OneCell, r.Source = true, line.log
		cells.addRecord(r)
	}
	if !cells.same(0, 11) || !cells.same(11, 12) || !cells.same(21, 22) || cells.same(11, 21) {
		t.Errorf("the cells are %v", cells.main)
	}
}

func TestLossKeepsOnlySoManyCells(t *testing.T) {
	tracker, l := NewTracker(nil, Events{}), new(loss)
	for carrier := range uint16(2 * maxLegs) {
		tracker.addLossCell(l, carrier, Mark{})
	}
	if len(l.cells) != maxLegs {
		t.Errorf("it has %d", len(l.cells))
	}
}
