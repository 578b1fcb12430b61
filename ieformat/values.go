package ieformat

// A Sink receives the values of a PDU in the shape that JSON gives them. Inside an array, key is "".
type Sink interface {
	Number(key string, v uint32)
	// Name gives the name of a PDU or service.
	Name(key, s string)
	Bits(key string, b Bits, from, to int)
	Open(key string, array bool)
	Close(array bool)
}

// Values sends s the members of the PDU at node i: all that the encoder needs to make the same bits, and nothing that it can
// derive. The PDUs that it carries are left out.
func (t *Tree) Values(i int, s Sink) {
	pdu := t.PDU(i)
	if pdu.Service != "" {
		s.Name(keyService, pdu.Service)
	}
	if pdu.Name != "" {
		s.Name(keyPDU, pdu.Name)
	}
	t.writePDUMembers(i, s)
}

// DecodedValues is like Values, but writes into an object, and omits each leaf that its inner form determines.
func (t *Tree) DecodedValues(i int, object *Datum) { t.Values(i, decodedOnly{object.Builder()}) }

type decodedOnly struct{ Sink }

func (s decodedOnly) Characters(key string, t *Tree, n *Node) {
	s.Name(key, string(t.AppendText(nil, n)))
}

func omitsRedundant(s Sink) bool {
	_, is := s.(decodedOnly)
	return is
}

func (t *Tree) writePDUMembers(i int, s Sink) {
	head := &t.Nodes[i]
	pdu, end := head.Field.PDU, t.after(i)
	t.writeMembers(i+1, end, s)
	if head.flags&flagNoOBit != 0 {
		s.Number(keyNoOBit, 1)
	}
	if head.flags&flagTruncated != 0 {
		at := head.Width
		if last := &t.Nodes[end-1]; last.Field == pdu.Space.rest && last.Depth == head.Depth+1 {
			at -= last.Width
		}
		s.Number(keyRestAt, uint32(at))
	}
	if head.flags&flagOddFraming != 0 {
		s.Open(keyFraming, true)
		t.writeFraming(i+1, end, s)
		s.Close(true)
	} else if head.flags&flagTableOrder != 0 {
		s.Number(keyTableOrder, 1)
	}
}

func (t *Tree) writeMembers(from, to int, s Sink) {
	var written [rawElements + 1]bool // indexed by arrayIndex
	elements := uint32(0)
	for i, nodes := from, t.Nodes[:to]; i < len(nodes); {
		n := &nodes[i]
		if n.Kind == Number {
			if i += writePlainNumbers(nodes[i:], s); i == len(nodes) {
				return
			}
			n = &nodes[i]
		}
		if n.Kind == ElementNode {
			elements++
		}
		switch {
		case n.flags&(flagHidden|flagRedundant) != 0 && (n.flags&flagHidden != 0 || omitsRedundant(s)):
		case n.Kind == Number:
			s.Number(n.Field.Key, n.Value)
			if n.flags&flagVerbatim != 0 {
				s.Number(n.Field.Key+VerbatimSuffix, 1)
			}
			if n.Field.scale != nil {
				writeDecimal(n, s)
			}
		case n.Kind == Raw && n.Field.coding != nil:
			t.writeText(n, s)
		case n.Kind == Raw:
			s.Bits(n.Field.Key, t.Bits, int(n.Offset), n.End())
		case n.flags&flagSequel != 0 && n.Field.PDU.Name != "":
			s.Name(n.Field.PDU.sequelKey(), n.Field.PDU.Name)
			t.writePDUMembers(i, s)
		case n.Kind == Composite, n.Kind == Inner, n.Kind == ElementNode && n.flags&flagRawElement == 0 && !n.Field.ownObject:
			i++
			continue
		case n.Kind == List && !n.Field.omitFromJSON:
			t.writeList(i, s)
		case n.Kind == ElementNode:
			if array := t.arrayIndex(i); !written[array] && (array == rawElements || !n.Field.omitFromJSON) {
				written[array] = true
				t.writeElements(i, to, elements-1, s)
			}
		}
		i = t.after(i)
	}
}

// writePlainNumbers writes the leading numbers that need nothing but their key, which are most nodes, and returns their count.
func writePlainNumbers(nodes Nodes, s Sink) int {
	for i := range nodes {
		switch n := &nodes[i]; {
		case n.Kind != Number:
			return i
		case n.flags&flagHidden != 0:
		case n.flags != 0 || n.Field.scale != nil:
			return i
		default:
			s.Number(n.Field.Key, n.Value)
		}
	}
	return len(nodes)
}

func (t *Tree) writeList(i int, s Sink) {
	s.Open(t.Nodes[i].Field.Key, true)
	for j := i + 1; j < t.after(i); j = t.after(j) {
		if t.Nodes[j].Kind == Number {
			s.Number("", t.Nodes[j].Value)
		} else {
			t.writeObject("", j, s)
		}
	}
	s.Close(true)
}

func (t *Tree) writeObject(key string, i int, s Sink) {
	s.Open(key, false)
	t.writeMembers(i+1, t.after(i), s)
	s.Close(false)
}

// rawElements is the arrayIndex of the type 3 elements that JSON has as raw bits. It follows the 16 identifiers.
const rawElements = 16

// arrayIndex returns the JSON array that the type 3 element at node i belongs in: its identifier, or rawElements.
func (t *Tree) arrayIndex(i int) uint32 {
	if t.Nodes[i].flags&flagRawElement != 0 {
		return rawElements
	}
	return t.Nodes[i+1].Value
}

// writeElements writes one array with the type 3 element at node first, which has that position, and the later ones that
// belong in the same array.
func (t *Tree) writeElements(first, to int, position uint32, s Sink) {
	array, key := t.arrayIndex(first), t.Nodes[first].Field.Key
	if array == rawElements {
		key = keyOthers
	} else if t.Nodes[first].Field.single {
		t.writeObject(key, first, s)
		return
	}
	s.Open(key, true)
	for i := first; i < to; i = t.after(i) {
		if t.Nodes[i].Kind != ElementNode {
			continue
		}
		switch position++; {
		case t.arrayIndex(i) != array:
		case array == rawElements:
			s.Open("", false)
			s.Number(keyElementID, t.Nodes[i+1].Value)
			s.Number(keyPosition, position-1)
			s.Bits(keyContents, t.Bits, t.Nodes[i+2].End(), t.Nodes[i].End())
			s.Close(false)
		default:
			t.writeObject("", i, s)
		}
	}
	s.Close(true)
}

func (t *Tree) writeFraming(from, to int, s Sink) {
	for i := from; i < to; {
		switch n := &t.Nodes[i]; {
		case n.Kind == PDUNode, n.Kind == Inner:
			i = t.after(i)
		case n.flags&flagRawElement != 0:
			t.writeFraming(i+1, i+3, s)
			i = t.after(i)
		default:
			if n.flags&flagFraming != 0 {
				s.Number("", n.Value)
			}
			i++
		}
	}
}
