//go:build unix

package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// An outcome is what decode makes of a typed PDU.
type outcome struct {
	layer, name string
	dir         ie.Direction
	outer       string // the PDU that the bits start with
	remark      string
	// clean tells that it has no diagnostic but those on the choice and on the size of a block.
	clean bool
	// excess is where bits trail the PDU, or 0.
	excess int
}

// sameAs ignores the direction of a PDU that is the same both ways, as the bits cannot tell it.
func (o outcome) sameAs(want outcome) bool {
	return o.layer == want.layer && o.name == want.name && o.outer == want.outer && (o.dir == want.dir || o.layer != capture.LayerMAC)
}

// names tells whether the remark gives the other reading and flags for it.
func (o outcome) names(want outcome) bool {
	flag := " (--layer " + want.layer
	return strings.Contains(o.remark, want.name+flag) || want.layer == capture.LayerMAC && strings.Contains(o.remark, want.name+" (--channel")
}

// A decoder keeps a stream for each set of flags.
type decoder struct {
	catalog *dissect.Catalog
	streams map[dissect.Options]*dissect.Stream
	last    outcome
}

func (d *decoder) decode(bits string, padded bool, o dissect.Options) outcome {
	if d.streams[o] == nil {
		d.streams[o] = d.catalog.NewStream(o, d.note)
	}
	b := capture.Block{Padded: padded}
	b.Bits.PutText([]byte(bits))
	if padded {
		b.Bits.Len = 8 * len(b.Bits.Data)
	}
	d.last = outcome{}
	_ = d.streams[o].Add(&b) // note gives no error
	return d.last
}

func (d *decoder) note(r *dissect.Record) error {
	if d.last.layer != "" || r.Frames != nil {
		return nil
	}
	t := r.Unfolded()
	d.last = outcome{layer: r.Layer(), dir: r.Dir, name: t.Nodes[r.Innermost()].Field.Title, outer: t.PDU(0).Name, clean: true}
	for i := range t.Diagnostics {
		switch fault := &t.Diagnostics[i]; fault.Code {
		case ie.Ambiguous:
			d.last.remark = fault.Message()
		case ie.PartialBlock:
		case ie.TrailingBits:
			d.last.excess, d.last.clean = fault.Offset, false
		default:
			d.last.clean = false
		}
	}
	return nil
}

// A score counts how the choice of reading went.
type score struct {
	all, right int
	// unnamed counts the wrong choices whose note lacks the right one, and noted the right ones that have a note.
	unnamed, noted int
}

func (s *score) add(got, want outcome) {
	switch s.all++; {
	case !got.sameAs(want) && !got.names(want):
		s.unnamed++
	case got.sameAs(want) && got.remark != "":
		s.noted++
		fallthrough
	case got.sameAs(want):
		s.right++
	}
}

func (s score) share() float64 { return 100 * float64(s.right) / float64(s.all) }

// scores holds one for exact bits and one for padded hex.
type scores [2]score

// scoreReadings types each sample with no flags. The result is by the form of the samples, and under "all".
func scoreReadings(seed uint64, each int) map[string]*scores {
	d := &decoder{catalog: dissect.NewCatalog(), streams: map[dissect.Options]*dissect.Stream{}}
	results := map[string]*scores{"all": {}}
	for _, s := range newSampler(d, seed).samples(each) {
		if results[s.form] == nil {
			results[s.form] = new(scores)
		}
		for i, padded := range []bool{false, true} {
			got := d.decode(s.bits, padded, dissect.Options{})
			results[s.form][i].add(got, s.want)
			results["all"][i].add(got, s.want)
		}
	}
	return results
}

func readings(out io.Writer, seed uint64) error {
	const each = 100
	results := scoreReadings(seed, each)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "typed as\tPDUs\tbits: right first\twith a note\twrong and unnamed\thex: right first\twith a note\twrong and unnamed")
	for _, form := range append(forms, "all") {
		fmt.Fprintf(table, "%s\t%d", form, results[form][0].all)
		for _, s := range results[form] {
			fmt.Fprintf(table, "\t%.1f %%\t%.1f %%\t%d", s.share(), 100*float64(s.noted)/float64(s.right), s.unnamed)
		}
		fmt.Fprintln(table)
	}
	fmt.Fprintln(table)
	return table.Flush()
}
