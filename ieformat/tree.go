package ieformat

// A Tree is a decoded PDU with all that it carries, as a flat list of nodes in wire order. Every bit belongs to exactly one
// leaf, not counting the leaves under an Inner node. Decoding into a Tree again reuses its storage.
type Tree struct {
	Bits  Bits
	Nodes Nodes
	// Heads lists the nodes that are PDUs, the outermost first.
	Heads       []int
	Diagnostics []Diagnostic

	unfoldKey cacheKey
}

// A Node is one occurrence of a field.
type Node struct {
	Field         *Field
	Offset, Width int32
	// Value is the number in a Number leaf. For a node that is not a leaf, it is the index after its last descendant.
	Value uint32
	Kind  Kind
	Depth uint8

	flags nodeFlags
}

type nodeFlags uint16

const (
	flagHidden     nodeFlags = 1 << iota // the encoder derives the leaf, so JSON omits it
	flagFraming                          // a hidden leaf that JSON lists under "framing" if its PDU has flagOddFraming
	flagOddFraming                       // the PDU's framing is not what the encoder would derive
	flagTruncated                        // the PDU ends before its layout does
	flagNoOBit                           // the PDU ends just before its O-bit
	flagRawElement                       // JSON has the type 3 element as raw bits
	flagVerbatim                         // the leaf is not what the encoder would derive
	flagTrailing                         // bits follow the PDU's end
	flagFolded                           // on the first node: some leaf has an inner form
	flagRedundant                        // the leaf's inner form determines all of its bits
	flagSequel                           // the PDU is a sequel, and shares its outer PDU's JSON object
	flagTableOrder                       // the type 3 elements are in the order of the PDU's table, which is not the rising one
)

// Leaf reports whether n holds bits of its own.
func (n *Node) Leaf() bool { return n.Kind <= Raw && n.Width > 0 }

// End returns the offset after n.
func (n *Node) End() int { return int(n.Offset + n.Width) }

// Reset empties t and loads bits [from, to) of src.
func (t *Tree) Reset(src Bits, from, to int) {
	t.Nodes, t.Heads, t.Diagnostics = t.Nodes[:0], t.Heads[:0], t.Diagnostics[:0]
	t.Bits.Reset()
	t.Bits.PutBits(src, from, to)
	t.Bits.Data = append(t.Bits.Data, 0, 0, 0, 0, 0, 0, 0, 0) // lets Uint load whole words
}

// after returns the index after node i and its descendants.
func (t *Tree) after(i int) int {
	if t.Nodes[i].Kind <= Raw {
		return i + 1
	}
	return int(t.Nodes[i].Value)
}

// Inside returns the descendants of node i.
func (t *Tree) Inside(i int) Nodes { return t.Nodes[i+1 : t.after(i)] }

// PDU returns the declaration of the PDU at node i.
func (t *Tree) PDU(i int) *PDU { return t.Nodes[i].Field.PDU }

// Layer returns the index of the first PDU of a layer, or -1.
func (t *Tree) Layer(layer string) int {
	for _, i := range t.Heads {
		if t.PDU(i).Layer == layer {
			return i
		}
	}
	return -1
}

// Worst returns the highest severity among the diagnostics.
func (t *Tree) Worst() Severity {
	worst := Clean
	for i := range t.Diagnostics {
		worst = max(worst, t.Diagnostics[i].Code.Severity)
	}
	return worst
}

// Find returns the first diagnostic with that code, or nil.
func (t *Tree) Find(code *Code) *Diagnostic {
	for i := range t.Diagnostics {
		if t.Diagnostics[i].Code == code {
			return &t.Diagnostics[i]
		}
	}
	return nil
}

// Note adds a diagnostic about the PDU as a whole.
func (t *Tree) Note(d Diagnostic) {
	d.Field = t.Nodes[0].Field
	t.Diagnostics = append(t.Diagnostics, d)
}

// Nodes is a slice of a tree's nodes.
type Nodes []Node

// Find returns the first node of f, or nil.
func (nodes Nodes) Find(f *Field) *Node {
	for i := range nodes {
		if nodes[i].Field == f {
			return &nodes[i]
		}
	}
	return nil
}

// Value returns the first value of f.
func (nodes Nodes) Value(f *Field) (uint32, bool) {
	if n := nodes.Find(f); n != nil {
		return n.Value, true
	}
	return 0, false
}

// Cut reports whether the PDU at node i ends before its layout does.
func (t *Tree) Cut(i int) bool { return t.Nodes[i].flags&flagTruncated != 0 }

// Whole reports whether the PDU at node i takes exactly the bits that it was given.
func (t *Tree) Whole(i int) bool { return t.Nodes[i].flags&(flagTruncated|flagTrailing) == 0 }
