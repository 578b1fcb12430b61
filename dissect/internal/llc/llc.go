// Package llc declares the basic link, and the headers of the advanced link (TS 100 392-2 clause 21.2).
package llc

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// withFCS is added to the type of a basic link PDU that ends with a frame check sequence.
const withFCS = 4

var (
	space   = ie.NewSpace("llc", "392-2")
	names   = [16]string{"BL-ADATA", "BL-DATA", "BL-UDATA", "BL-ACK", 8: "AL-SETUP", "AL-DATA", "AL-UDATA", "AL-ACK", "AL-RECONNECT", "SUPPLEMENTARY", "L2-SIGNALLING", "AL-DISC"}
	pduType = func() *ie.Field {
		all := names
		for code, name := range names[:withFCS] {
			all[code+withFCS] = name + " with FCS"
		}
		return space.Number("pdu_type", 4, "LLC PDU type", "21.2.1").Named(ie.Names(all[:]...)...)
	}()
	nr = space.Number("nr", 1, "N(R)", "21.2.2").Named(ie.Span(0, 1, "Received TL-SDU {n}")).Default(0).InSummary("N(R) {n}")
	ns = space.Number("ns", 1, "N(S)", "21.2.2").Named(ie.Span(0, 1, "Sent TL-SDU {n}")).Default(0).InSummary("N(S) {n}")
	// FCS is computed by the encoder unless the record marks it verbatim. It is private because it could reveal the bits that it
	// covers.
	FCS = space.Number("fcs", 32, "Frame check sequence", "392-2 annex C").Marked(ie.Private)
)

// NewTable returns the PDUs of the layer. mle decodes the TL-SDU of the basic link.
func NewTable(mle *ie.Protocol) *ie.Table {
	basic := func(code uint32, clause string, sduOptional bool, parts ...ie.Part) *ie.PDU {
		return space.PDU(names[code], ie.Either, clause, ie.Type(pduType, code, code+withFCS), ie.Seq(parts...), payload(mle, sduOptional))
	}
	pdus := []*ie.PDU{
		basic(0, "21.2.2.2", false, nr, ns),
		basic(1, "21.2.2.3", false, ns),
		basic(2, "21.2.2.4", false),
		basic(3, "21.2.2.1", true, nr),
	}
	body := ie.Folded(space.Raw("body", "Body", "21.2.1").Continuing(pduType, advancedTable))
	for code := uint32(setupType); code <= discType; code++ {
		pdus = append(pdus, space.PDU(names[code], ie.Either, "21.2.1", ie.Type(pduType, code), body))
	}
	return ie.NewTable(capture.LayerLLC, space.PDU("", ie.Either, "21.2", pduType), pdus...)
}

// Protocol returns the layer. A record that names no PDU for it uses BL-UDATA.
func Protocol(t *ie.Table) *ie.Protocol { return t.Protocol("BL-UDATA") }

// IsBasicLink reports whether p is a PDU of the basic link.
func IsBasicLink(p *ie.PDU) bool { return p.Space == space && p.Name != "" && p.Code() < setupType }

// IsAdvancedLink reports whether p is a PDU of the advanced link.
func IsAdvancedLink(p *ie.PDU) bool {
	return p.Space == space && p.Name != "" && p.Code() >= setupType && p.Code() != signallingType
}

// Carries reports whether a record holds anything for the LLC to carry.
func Carries(record *ie.Datum) bool {
	ss := record.Get(capture.LayerSS)
	return record.Get(capture.LayerMLE) != nil || record.Get(capture.LayerCMCE) != nil || ss != nil && len(ss.Members) > 0
}

// payload is the TL-SDU, which runs up to the FCS or the end.
func payload(mle *ie.Protocol, optional bool) *ie.Hook {
	checked, fcs := ie.Within(pduType, ie.Span(withFCS, 7, "")), ie.Seq(FCS)
	return &ie.Hook{
		Parts: ie.Seq(ie.Embed(mle, nil), ie.If(checked, FCS)),
		Keys:  []string{FCS.Key + ie.VerbatimSuffix},
		Decode: func(d *ie.Decoder) {
			from, to := d.Pos(), d.Pos()+d.Left()
			if d.Holds(&checked) {
				to -= FCS.Bits
			}
			if to < from {
				d.Short(FCS, FCS.Bits)
				return
			}
			if to > from || !optional {
				d.Embed(mle, to)
			}
			if !d.Holds(&checked) {
				return
			}
			d.Run(fcs)
			got, _ := d.Value(FCS)
			if want := checksum(d.Bits(), from, to); got != want {
				d.Verbatim(FCS)
				d.Report(ie.Diagnostic{Code: ie.BadFCS, Text: "the FCS is {a}, but the bits before it give {b}", A: int64(got), B: int64(want)})
			}
		},
		Encode: func(e *ie.Encoder) {
			if e.Cut() {
				return
			}
			from := e.Out().Len
			if !optional || Carries(e.Record()) {
				e.Embed(mle)
			}
			switch {
			case !e.Holds(&checked):
			case e.Take(FCS.Key+ie.VerbatimSuffix) != nil:
				e.Run(fcs)
			default:
				e.Take(FCS.Key)
				e.Put(FCS, checksum(*e.Out(), from, e.Out().Len))
			}
		},
	}
}
