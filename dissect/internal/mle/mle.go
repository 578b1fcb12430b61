// Package mle declares the protocol discriminator, and the two MLE PDUs that carry CMCE (TS 100 392-2 clause 18).
package mle

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

var (
	space         = ie.NewSpace("mle", "392-2")
	discriminator = space.Number("discriminator", 3, "Protocol discriminator", "18.5.21").
			Named(ie.Names("", "MM", "CMCE", "", "SNDCP", "MLE", "Management", "Testing")...).Closed()
	body = space.Raw("body", "Body", "18.5.21")
)

func pduType(names ...string) *ie.Field {
	return space.Number("pdu_type", 3, "PDU type", "18.5.20").Named(ie.Names(names...)...).InSummary("{m}")
}

// NewTable returns the PDUs of the layer. Those that carry CMCE take it from cmce.
func NewTable(cmce *ie.Protocol) *ie.Table {
	const restore = 4
	starts := func(v uint32) ie.Item { return ie.Type(discriminator, v).Shown() }
	raw := func(v uint32, name string, dir ie.Direction, parts ...ie.Part) *ie.PDU {
		return space.PDU(name, dir, "18.5.21", starts(v), ie.Seq(parts...), ie.Opaque(body, "ppcdump names "+name+" PDUs and does not decode them"))
	}
	down := pduType("D-NEW-CELL", "D-PREPARE-FAIL", "D-NWRK-BROADCAST", "D-NWRK-BROADCAST EXTENSION",
		"D-RESTORE-ACK", "D-RESTORE-FAIL", "D-CHANNEL RESPONSE", "Extended PDU")
	up := pduType("U-PREPARE", "U-PREPARE-DA", "U-IRREGULAR CHANNEL ADVICE", "U-CHANNEL CLASS ADVICE",
		"U-RESTORE", "Reserved", "U-CHANNEL REQUEST", "Extended PDU")
	return ie.NewTable(capture.LayerMLE, space.PDU("", ie.Either, "18.5.21", discriminator, ie.Unknown(discriminator)),
		space.PDU("CMCE", ie.Either, "18.5.21", starts(2), ie.Embed(cmce, nil)),
		space.PDU("D-RESTORE-ACK", ie.Down, "18.4.1.4", starts(5), ie.Type(down, restore), space.SubOptions(), ie.Embed(cmce, nil)),
		space.PDU("U-RESTORE", ie.Up, "18.4.1.4.7", starts(5), ie.Type(up, restore), space.SubOptions(
			ie.Optional(space.Number("mcc", 10, "Mobile country code", "18.4.1.4.7")),
			ie.Optional(space.Number("mnc", 14, "Mobile network code", "18.4.1.4.7")),
			ie.Optional(space.Number("location_area", 14, "Location area", "18.4.1.4.7"))), ie.Embed(cmce, nil)),
		raw(1, "MM", ie.Either), raw(4, "SNDCP", ie.Either), raw(5, "MLE", ie.Down, down), raw(5, "MLE", ie.Up, up),
		raw(6, "MANAGEMENT", ie.Either), raw(7, "TESTING", ie.Either))
}

// Protocol returns the layer. A record that names no PDU for it carries CMCE.
func Protocol(t *ie.Table) *ie.Protocol { return t.Protocol("CMCE") }
