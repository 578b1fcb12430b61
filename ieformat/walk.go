package ieformat

// The keys that any PDU's object may have, besides its fields.
const (
	keyPDU       = "pdu"
	keyService   = "service"
	keyRest      = "rest"    // bits after the last field
	keyRestAt    = "rest_at" // where a faulty PDU leaves its layout, from its own start
	keyFraming   = "framing" // what the encoder would otherwise derive, in wire order
	keyNoOBit    = "o_bit_missing"
	keyTabular   = "table_order" // only a PDU with a TableOrder has it
	keyOthers    = "other_elements"
	keyElementID = "element_id"
	keyPosition  = "position" // of a raw element among the type 3 elements, from 0
	keyContents  = "contents"
	// NameKey holds the name of a sequel, as "pdu" holds that of its carrier.
	NameKey = "name"
	// VerbatimSuffix ends the key that tells the encoder to keep a value it would derive.
	VerbatimSuffix = "_verbatim"
)

var commonKeys = []string{keyPDU, keyService, keyRest, keyRestAt, keyFraming, keyNoOBit}

// ReservedKeys lists the keys that no field may have.
func ReservedKeys() []string { return append([]string{keyOthers}, commonKeys...) }

// A Sink receives the values of a PDU in the shape that JSON gives them. Inside an array, key is "".
type Sink interface {
	Number(key string, v uint32)
	// Name gives the name of a PDU or service.
	Name(key, s string)
	Bits(key string, b Bits, from, to int)
	Open(key string, array bool)
	Close(array bool)
}

// Values gives s the members of the PDU at node i: all that the encoder needs to make the same
// bits, and nothing that it can derive. The PDUs that it carries are left out.
func (t *Tree) Values(i int, s Sink) {
	pdu := t.PDU(i)
	if pdu.Service != "" {
		s.Name(keyService, pdu.Service)
	}
	if pdu.Name != "" {
		s.Name(keyPDU, pdu.Name)
	}
	t.pduMembers(i, s)
}

// DecodedValues is Values into an object, without the leaves that their inner forms can stand for.
func (t *Tree) DecodedValues(i int, object *Datum) { t.Values(i, decodedOnly{object.Builder()}) }

type decodedOnly struct{ Sink }

func (s decodedOnly) Characters(key string, t *Tree, n *Node) {
	s.Name(key, string(t.AppendText(nil, n)))
}

func leavesOutSpares(s Sink) bool {
	_, is := s.(decodedOnly)
	return is
}

func (t *Tree) pduMembers(i int, s Sink) {
	head := &t.Nodes[i]
	pdu, end := head.Field.PDU, t.next(i)
	t.members(i+1, end, s)
	if head.flags&noOBit != 0 {
		s.Number(keyNoOBit, 1)
	}
	if head.flags&cut != 0 {
		at := head.Width
		if last := &t.Nodes[end-1]; last.Field == pdu.Space.rest && last.Depth == head.Depth+1 {
			at -= last.Width
		}
		s.Number(keyRestAt, uint32(at))
	}
	if head.flags&odd != 0 {
		s.Open(keyFraming, true)
		t.framing(i+1, end, s)
		s.Close(true)
	} else if head.flags&tabular != 0 {
		s.Number(keyTabular, 1)
	}
}

func (t *Tree) members(from, to int, s Sink) {
	var gathered [17]bool // by element identifier; the last is for the irregular ones
	elements := uint32(0)
	for i, nodes := from, t.Nodes[:to]; i < len(nodes); {
		n := &nodes[i]
		if n.Kind == ElementNode {
			elements++
		}
		switch {
		case n.flags&(hidden|spare) != 0 && (n.flags&hidden != 0 || leavesOutSpares(s)):
		case n.Kind == Number:
			s.Number(n.Field.Key, n.Value)
			if n.flags&verbatim != 0 {
				s.Number(n.Field.Key+VerbatimSuffix, 1)
			}
			if n.Field.scale != nil {
				decimal(n, s)
			}
			i++
			continue
		case n.Kind == Raw && n.Field.coding != nil:
			t.text(n, s)
		case n.Kind == Raw:
			s.Bits(n.Field.Key, t.Bits, int(n.Offset), n.End())
		case n.flags&merged != 0 && n.Field.PDU.Name != "":
			s.Name(n.Field.PDU.sequelKey(), n.Field.PDU.Name)
			t.pduMembers(i, s)
		case n.Kind == Composite, n.Kind == Inner, n.Kind == ElementNode && n.flags&irregular == 0 && !n.Field.repeats:
			i++
			continue
		case n.Kind == List && !n.Field.silent:
			t.list(i, s)
		case n.Kind == ElementNode:
			if slot := t.slot(i); !gathered[slot] && (slot == 16 || !n.Field.silent) {
				gathered[slot] = true
				t.gather(i, to, elements-1, s)
			}
		}
		i = t.next(i)
	}
}

func (t *Tree) list(i int, s Sink) {
	s.Open(t.Nodes[i].Field.Key, true)
	for j := i + 1; j < t.next(i); j = t.next(j) {
		if t.Nodes[j].Kind == Number {
			s.Number("", t.Nodes[j].Value)
		} else {
			t.object("", j, s)
		}
	}
	s.Close(true)
}

func (t *Tree) object(key string, i int, s Sink) {
	s.Open(key, false)
	t.members(i+1, t.next(i), s)
	s.Close(false)
}

// slot tells which array the type 3 element at node i belongs in.
func (t *Tree) slot(i int) uint32 {
	if t.Nodes[i].flags&irregular != 0 {
		return 16
	}
	return t.Nodes[i+1].Value
}

// gather makes one array of the element at node first, which has that position, and its later like.
func (t *Tree) gather(first, to int, position uint32, s Sink) {
	slot, key := t.slot(first), t.Nodes[first].Field.Key
	if slot == 16 {
		key = keyOthers
	} else if t.Nodes[first].Field.once {
		t.object(key, first, s)
		return
	}
	s.Open(key, true)
	for i := first; i < to; i = t.next(i) {
		if t.Nodes[i].Kind != ElementNode {
			continue
		}
		switch position++; {
		case t.slot(i) != slot:
		case slot == 16:
			s.Open("", false)
			s.Number(keyElementID, t.Nodes[i+1].Value)
			s.Number(keyPosition, position-1)
			s.Bits(keyContents, t.Bits, t.Nodes[i+2].End(), t.Nodes[i].End())
			s.Close(false)
		default:
			t.object("", i, s)
		}
	}
	s.Close(true)
}

func (t *Tree) framing(from, to int, s Sink) {
	for i := from; i < to; {
		switch n := &t.Nodes[i]; {
		case n.Kind == PDUNode, n.Kind == Inner:
			i = t.next(i)
		case n.flags&irregular != 0:
			t.framing(i+1, i+3, s)
			i = t.next(i)
		default:
			if n.flags&replayed != 0 {
				s.Number("", n.Value)
			}
			i++
		}
	}
}
