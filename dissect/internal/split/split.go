// Package split decodes the PDUs of a block one after another. Streams, batches and the choice of reading all use this loop.
package split

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// A Splitter is not safe for concurrent use.
type Splitter struct {
	// Protocol returns the PDUs that a block of a layer can start with.
	Protocol func(layer string, o *capture.Origin) *ie.Protocol
	Variant  ie.Variant
	// SkipNull leaves a null PDU that follows another PDU undecoded.
	SkipNull bool

	decoder ie.Decoder
}

// Split decodes each PDU of b into t, and calls use with its offset and the variant that it was decoded in. use may change t
// and split another block. joiner, unless nil, tells which fragments are encrypted. Split reports whether it skipped a null
// PDU.
func (s *Splitter) Split(b *capture.Block, t *ie.Tree, joiner *mac.Joiner, use func(at int, v ie.Variant) error) (skipped bool, err error) {
	protocol, isMAC := s.Protocol(b.Layer, &b.Origin), b.Layer == capture.LayerMAC
	for at := 0; at < b.Bits.Len || !isMAC; {
		if at > 0 && s.SkipNull && mac.NullAt(b, at) {
			return true, nil
		}
		s.decoder.Dir, s.decoder.Variant = b.Dir, s.Variant
		if isMAC && joiner != nil {
			s.decoder.Variant |= joiner.Variant(&b.Origin, b.Bits, at)
		}
		t.Reset(b.Bits, at, b.Bits.Len)
		s.decoder.Decode(t, protocol)
		if isMAC && len(t.Diagnostics) > 0 {
			if retry := joiner.Retry(&b.Origin, t); retry != 0 {
				s.decoder.Variant |= retry
				t.Reset(b.Bits, at, b.Bits.Len)
				s.decoder.Decode(t, protocol)
				s.decoder.Variant &^= mac.WrongFill
			}
		}
		next := at + t.Bits.Len
		if err := use(at, s.decoder.Variant); err != nil || !isMAC {
			return false, err
		}
		at = next
	}
	return false, nil
}
