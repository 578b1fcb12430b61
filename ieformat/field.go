// Package ieformat declares TETRA PDU layouts as data, and holds the one decoder and
// the one encoder that walk them. It knows the framing of TS 100 392-2 annex E, and no PDU.
package ieformat

// Kind tells what a field, or a node of the tree, holds.
type Kind uint8

const (
	Number      Kind = iota // a leaf of at most 32 bits
	Raw                     // a leaf that is a string of bits
	Composite               // an element made of others; JSON shows only its parts
	List                    // a repeated element
	Entry                   // one repetition in a List
	ElementNode             // a type 3 element
	PDUNode                 // a PDU
	Inner                   // the inner form of the leaf before it, in a tree that has been unfolded
)

// role tells where the encoder gets a number from.
type role uint8

const (
	roleGiven    role = iota // from the record, or the field's default
	roleSelector             // from the record, or else chosen to match the conditional elements that the record holds
	roleFraming              // derived, and left out of JSON
	roleCount                // from the list that it counts; in JSON only if the list does not determine it
	rolePatched              // from the record, else set afterwards by a Hook
)

// A Field is the declaration of an information element.
type Field struct {
	Name     string // with its space: "cmce.call_priority"
	Key      string // in JSON: "call_priority"
	Title    string
	Clause   string
	Kind     Kind
	Bits     int
	Meanings []Meaning // in rising order
	// Brief puts the field in summaries. In it, "{n}" stands for the value, "{m}" for its meaning, and "{x}" for the meaning
	// if the value is Notable and otherwise omits the field. On a List, Brief is the prefix of its digits, and on raw bits
	// the prefix of their hex. On a text, any Brief shows the text in quotes. A Brief that starts with a space continues the
	// previous phrase, with no comma.
	Brief string
	// Explain, if set, appends a meaning that depends on more than the value: on the nodes that follow its own, which is
	// nodes[0], or on a context that the caller supplies. It may append nothing.
	Explain func(dst []byte, nodes Nodes, context uint32) []byte
	// PDU is set on the field that heads a PDU's nodes.
	PDU *PDU

	// Tag is for the declaring package, so that it can switch on fields instead of comparing pointers.
	Tag uint8
	// Privacy must be stated for a number of 24 bits or more, and for a narrower one that is not Public.
	Privacy Privacy

	role           role
	briefIn        []string // the PDUs that Brief is for, or nil for all
	hashBit        uint64   // one bit, chosen by a hash of the key
	checkMask      uint64   // bit v%64 is set if the value v needs checkValue
	hasDefault     bool
	defaultValue   uint32
	counting       Counting
	meaningByValue []*Meaning // only for narrow fields
	scalar         bool       // a List of bare numbers
	ownObject      bool       // a type 3 element with its own JSON object for each occurrence
	single         bool       // with ownObject: it may occur only once, so it needs no array
	omitFromJSON   bool       // a List or element with no keys of its own
	isPart         bool
	inner          *innerForm
	coding         *Coding
	scale          *scale
}

func (f *Field) mayRepeat() bool { return f.ownObject && !f.single }

// Default lets a record leave the field out.
func (f *Field) Default(v uint32) *Field { f.hasDefault, f.defaultValue = true, v; return f }

// Selector lets the encoder choose the value from the conditional elements that a record holds.
func (f *Field) Selector() *Field { f.role = roleSelector; return f }

// Framing is like Selector, for a field that JSON never shows.
func (f *Field) Framing() *Field { f.role = roleFraming; return f }

// Tagged sets Tag.
func (f *Field) Tagged(tag uint8) *Field { f.Tag = tag; return f }

// Given requires a record to state the value, even that of a count.
func (f *Field) Given() *Field { f.role = roleGiven; return f }

// Patched leaves the value to a Hook when the record has none.
func (f *Field) Patched() *Field { f.role = rolePatched; return f }

func (f *Field) maxValue() uint32 { return uint32(uint64(1)<<f.Bits - 1) }

// Derived reports whether the encoder always computes the field itself.
func (f *Field) Derived() bool { return f.role == roleFraming }
