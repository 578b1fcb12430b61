// Package mle declares the protocol discriminator, and the PDUs of the mobile link entity (TS 100 392-2 clause 18).
package mle

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/mm"
	ie "ppcdump/ieformat"
)

// The PDUs of this layer that carry another layer's in their body.
const (
	MM    = "MM"
	SNDCP = "SNDCP"
	// Own is any of the MLE's own PDUs except those that restore a call. Its inner form has the specific name.
	Own = "MLE"
)

// The values of the discriminator (table 18.87).
const (
	forMM    = 1
	forCMCE  = 2
	forSNDCP = 4
	forMLE   = 5
)

var (
	space         = ie.NewSpace("mle", "392-2").FramedBy("E.2.1")
	protocols     = ie.Names("", MM, "CMCE", "", SNDCP, Own, "Management", "Testing")
	discriminator = space.Number("discriminator", 3, "Protocol discriminator", "18.5.21").Named(protocols...).Closed()

	downType = pduType("D-NEW-CELL", "D-PREPARE-FAIL", "D-NWRK-BROADCAST", "D-NWRK-BROADCAST EXTENSION",
		"D-RESTORE-ACK", "D-RESTORE-FAIL", "D-CHANNEL RESPONSE", "Extended PDU")
	upType = pduType("U-PREPARE", "U-PREPARE-DA", "U-IRREGULAR CHANNEL ADVICE", "U-CHANNEL CLASS ADVICE",
		"U-RESTORE", "Reserved", "U-CHANNEL REQUEST", "Extended PDU").Spare(5)
)

func pduType(names ...string) *ie.Field {
	return space.Number("pdu_type", 3, "PDU type", "18.5.20").Named(ie.Names(names...)...).InSummary("{m}")
}

func body() *ie.Field { return space.Raw("body", "Body", "18.5.21") }

// NewTable returns the PDUs of the layer. cmce decodes the CMCE PDUs that they carry.
func NewTable(cmce *ie.Protocol) *ie.Table {
	const restore = 4
	starts := func(v uint32) ie.Item { return ie.Type(discriminator, v).Shown() }
	carrier := func(v uint32, name string, dir ie.Direction, parts ...ie.Part) *ie.PDU {
		return space.PDU(name, dir, "18.5.21", starts(v), ie.Seq(parts...))
	}
	raw := func(v uint32, name string) *ie.PDU {
		return carrier(v, name, ie.Either, ie.Opaque(body(), "ppcdump names "+name+" PDUs and does not decode them"))
	}
	return ie.NewTable(capture.LayerMLE, space.PDU("", ie.Either, "18.5.21", discriminator, ie.Unknown(discriminator)),
		carrier(forCMCE, "CMCE", ie.Either, ie.Embed(cmce, nil)),
		space.PDU("D-RESTORE-ACK", ie.Down, "18.4.1.4.4", starts(forMLE), ie.Type(downType, restore), space.SubOptions(),
			checkCallRestore("D-CALL RESTORE", "18.4.1.4.4"), ie.Embed(cmce, nil)),
		space.PDU("U-RESTORE", ie.Up, "18.4.1.4.7", starts(forMLE), ie.Type(upType, restore), space.SubOptions(
			ie.Optional(space.Number("mcc", 10, "Mobile country code", "18.4.1.4.7").Marked(ie.Network)),
			ie.Optional(space.Number("mnc", 14, "Mobile network code", "18.4.1.4.7").Marked(ie.Network)),
			ie.Optional(space.Number("location_area", 14, "Location area", "18.4.1.4.7"))),
			checkCallRestore("U-CALL RESTORE", "18.4.1.4.7"), ie.Embed(cmce, nil)),
		carrier(forMM, MM, ie.Either, ie.Folded(body().Holding(mm.Protocol))),
		carrier(forSNDCP, SNDCP, ie.Either, ie.Folded(body().Holding(sndcp))),
		carrier(forMLE, Own, ie.Down, downType, ie.Folded(body().Continuing(downType, downlink))),
		carrier(forMLE, Own, ie.Up, upType, ie.Folded(body().Continuing(upType, uplink))),
		raw(6, "MANAGEMENT"), raw(7, "TESTING"))
}

// checkCallRestore reports a CMCE PDU that is not the CALL RESTORE which tables 18.8 and 18.13 require.
func checkCallRestore(name, clause string) *ie.Hook {
	const typeBits, callRestore = 5, 14
	source := "392-2 " + clause
	return ie.Check(func(d *ie.Decoder) {
		if got := d.Peek(0, typeBits); d.Left() >= typeBits && got != callRestore {
			d.Report(ie.Diagnostic{Code: ie.UnmetCondition, Text: "a {s} must follow, not CMCE PDU type {a}", S: name, A: int64(got), Source: source})
		}
	})
}

// Protocol returns the layer. A record that names no PDU for it carries CMCE.
func Protocol(t *ie.Table) *ie.Protocol { return t.Protocol("CMCE") }
