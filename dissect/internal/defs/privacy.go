package defs

import (
	"ppcdump/dissect/internal/yamlfile"
	ie "ppcdump/ieformat"
)

// withPrivacy sets the privacy of f. A field for which the file gives none is private.
func withPrivacy(m yamlfile.Map, f *ie.Field) *ie.Field {
	key := m.Get("privacy")
	f.Marked([...]ie.Privacy{ie.Private, ie.Public, ie.Identity, ie.Network}[key.OneOf("private", "public", "identity", "network")])
	switch {
	case f.Privacy == ie.Identity && f.Kind != ie.Number:
		key.Failf("only a number can be an identity; raw bits are public or private")
	case f.Privacy == ie.Network && f.Bits != 10 && f.Bits != 14 && f.Bits != 24:
		key.Failf("a network is a number of 10 bits (MCC), 14 bits (MNC) or 24 bits (both)")
	}
	return f
}

// markControlsLayout makes a narrow field public unless the file says otherwise. The layout depends on it, so blanking it
// would make the PDU unreadable.
func (n *numberField) markControlsLayout() {
	const widestLength = 11
	if !n.hasPrivacy && n.field.Bits <= widestLength {
		n.field.Marked(ie.Public)
	}
}
