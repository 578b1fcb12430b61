// Package split has the one loop over the PDUs of a block.
package split

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// A Splitter is for one goroutine at a time.
type Splitter struct {
	// Protocol returns the PDUs that a block of a layer can start with.
	Protocol func(layer string, o *capture.Origin) *ie.Protocol
	Variant  ie.Variant
	// SkipNull leaves a null PDU that follows another PDU undecoded.
	SkipNull bool

	decoder ie.Decoder
}

// Split decodes each PDU of b into t, and calls use with its offset and the variant that it was decoded in.
// use may change t and split another block. chains, unless nil, tells which fragments are encrypted.
// Split tells whether it skipped a null PDU.
func (s *Splitter) Split(b *capture.Block, t *ie.Tree, chains *mac.Joiner, use func(at int, v ie.Variant) error) (skipped bool, err error) {
	protocol, several := s.Protocol(b.Layer, &b.Origin), b.Layer == capture.LayerMAC
	for at := 0; at < b.Bits.Len || !several; {
		if at > 0 && s.SkipNull && mac.NullAt(b, at) {
			return true, nil
		}
		s.decoder.Dir, s.decoder.Variant = b.Dir, s.Variant
		if several && chains != nil {
			s.decoder.Variant |= chains.Variant(&b.Origin, b.Bits, at)
		}
		t.Reset(b.Bits, at, b.Bits.Len)
		s.decoder.Decode(t, protocol)
		if several && len(t.Diagnostics) > 0 {
			if retry := chains.Retry(&b.Origin, t); retry != 0 {
				s.decoder.Variant |= retry
				t.Reset(b.Bits, at, b.Bits.Len)
				s.decoder.Decode(t, protocol)
				s.decoder.Variant &^= mac.Unfilled
			}
		}
		next := at + t.Bits.Len
		if err := use(at, s.decoder.Variant); err != nil || !several {
			return false, err
		}
		at = next
	}
	return false, nil
}
