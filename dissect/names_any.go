package dissect

import (
	"slices"
	"strings"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// These functions give the values of the names pdu and ssi, which search the whole record.

const keySSI = "ssi"

// everyPDU appends the record's name, and those of the PDUs that it holds above the LLC or in an inner form.
func everyPDU(dst []Value, r *Record) []Value {
	dst = append(dst, Value{Text: r.Name()})
	if r.IsNull() {
		return append(dst, Value{Text: nullName})
	}
	t, main := r.Unfolded(), r.Main()
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.Kind != ie.PDUNode || i == main {
			continue
		}
		// Of the MLE PDUs that carry CMCE, those that restore a call have a name of their own.
		restores := n.Field.PDU.Layer == capture.LayerMLE && n.Field.PDU.Dir != ie.Either
		if i > main || restores {
			dst = append(dst, Value{Text: n.Field.Title})
		}
	}
	return dst
}

func isSSI(f *ie.Field) bool {
	const bits = 24
	return f.Bits == bits && (strings.HasSuffix(f.Key, keySSI) || f.Key == "temporary_address")
}

// everySSI appends each SSI and each range of them, once.
func everySSI(dst []Value, r *Record) []Value {
	start := len(dst)
	add := func(v Value) {
		if !slices.Contains(dst[start:], v) {
			dst = append(dst, v)
		}
	}
	if r.HasSSI {
		add(Value{Number: int64(r.SSI)})
	}
	nodes := r.Unfolded().Nodes
	for i := 0; i < len(nodes); i++ {
		switch n := &nodes[i]; {
		case n.Kind != ie.Number:
		case n.Field.AnnouncesRange(n.Value) && i+1 < len(nodes) && nodes[i+1].Kind == ie.List:
			list := r.Unfolded().Inside(i + 1)
			if lo, hi, ok := rangeBounds(list); ok {
				add(Value{Number: lo, UpTo: hi})
				i += 1 + len(list)
			}
		case isSSI(n.Field):
			add(Value{Number: int64(n.Value)})
		}
	}
	return dst
}

// rangeBounds returns the two SSIs of a list, if it has exactly two and the first is the lower.
func rangeBounds(list ie.Nodes) (lo, hi int64, ok bool) {
	var ssis []int64
	for i := range list {
		if n := &list[i]; n.Kind == ie.Number && isSSI(n.Field) {
			ssis = append(ssis, int64(n.Value))
		}
	}
	if len(ssis) != 2 || ssis[0] >= ssis[1] {
		return 0, 0, false
	}
	return ssis[0], ssis[1], true
}
