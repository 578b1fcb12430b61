package ieformat

// Privacy says how a field is treated when a capture is anonymized.
type Privacy uint8

const (
	// Unmarked is treated as Public for a number of fewer than 24 bits. Any other unmarked field is zeroed, except for what
	// its inner form keeps.
	Unmarked Privacy = iota
	// Public fields stay as they are.
	Public
	// Private fields are blanked: digits, texts, names, user data and positions.
	Private
	// Identity is that of a user, a group or a radio: a number, or 33 to 63 raw bits. All of one width are renumbered from one table.
	Identity
	// Network is an MCC of 10 bits, an MNC of 14 bits, or both in 24 bits.
	Network
)

// Marked sets the field's Privacy.
func (f *Field) Marked(p Privacy) *Field { f.Privacy = p; return f }

// Blank returns the value that replaces a private one: the field's default, or else the lowest allowed value.
func (f *Field) Blank() uint32 {
	if f.hasDefault {
		return f.defaultValue
	}
	lowest := uint32(0)
	for _, m := range f.Meanings {
		if m.Lo == lowest && m.Class != Allowed && m.Hi < f.maxValue() {
			lowest = m.Hi + 1
		}
	}
	return lowest
}
