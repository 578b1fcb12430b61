package dissect

import (
	"slices"
	"sync"

	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// Encoders and decoders are pooled to reuse their buffers.
var (
	encoders = sync.Pool{New: func() any { return new(ie.Encoder) }}
	decoders = sync.Pool{New: func() any { return new(ie.Decoder) }}
)

// Encode returns a draft's bits.
func (c *Catalog) Encode(d *Draft) (ie.Bits, error) { return c.encodeInto(d, d.Channel.Bits()) }

// encodeInto is like Encode for a MAC PDU that has only room bits left in its block.
func (c *Catalog) encodeInto(d *Draft, room int) (ie.Bits, error) {
	e := encoders.Get().(*ie.Encoder)
	defer encoders.Put(e)
	e.Dir, e.Variant, e.Room = d.Dir, d.variant, room
	bits, err := e.Encode(d.root, c.protocol(d.layer, &d.Origin), allLayers[min(slices.Index(allLayers, d.layer), len(allLayers)-len(innerLayers)):]...)
	d.warning = e.Warning()
	return bits, err
}

// Reencode returns a record's bits, made again from its values.
func (c *Catalog) Reencode(r *Record) (ie.Bits, error) { return c.Encode(r.toDraft()) }

// Realize encodes a draft, and decodes the result into r.
func (c *Catalog) Realize(d *Draft, r *Record) error {
	bits, err := c.Encode(d)
	if err != nil {
		return err
	}
	r.Origin, r.Variant = d.Origin, d.variant
	// Allocate a new tree, because a copy of r may share the old one's storage. These capacities fit most PDUs.
	r.Tree = ie.Tree{Nodes: make(ie.Nodes, 0, 40), Heads: make([]int, 0, 4)}
	r.Tree.Bits.Data = make([]byte, 0, 48)
	r.Tree.Reset(bits, 0, bits.Len)
	decoder := decoders.Get().(*ie.Decoder)
	defer decoders.Put(decoder)
	decoder.Dir, decoder.Variant = d.Dir, d.variant
	decoder.Decode(&r.Tree, c.protocol(d.layer, &d.Origin))
	if ssi, ok := r.Tree.Nodes.Value(mac.SSI); ok {
		r.SSI, r.HasSSI = ssi, true
	}
	return nil
}
