package ieformat

// Privacy says what becomes of a field in a capture that is anonymized.
type Privacy uint8

const (
	// Unmarked is Public for a number of fewer than 24 bits. Any other field is then zeroed, but for what its inner form keeps.
	Unmarked Privacy = iota
	// Public fields stay as they are.
	Public
	// Private fields are blanked: digits, texts, names, user data and positions.
	Private
	// Identity stands for a user, a group or a radio: a number, or 33 to 63 raw bits. Those of one width are replaced from one table.
	Identity
	// Network is an MCC of 10 bits, an MNC of 14 bits, or both in 24 bits.
	Network
)

// Marked sets the field's Privacy.
func (f *Field) Marked(p Privacy) *Field { f.Privacy = p; return f }

// Blank returns the value that says least: the field's default, or else the lowest that may be sent.
func (f *Field) Blank() uint32 {
	if f.hasDefault {
		return f.byDefault
	}
	lowest := uint32(0)
	for _, m := range f.Meanings {
		if m.Lo == lowest && m.Class != Allowed && m.Hi < f.max() {
			lowest = m.Hi + 1
		}
	}
	return lowest
}
