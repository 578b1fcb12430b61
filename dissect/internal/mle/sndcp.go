package mle

import (
	"sync"

	ie "ppcdump/ieformat"
)

// LayerSNDCP is the key of an SNDCP PDU in a record, and the prefix of its fields.
const LayerSNDCP = "sndcp"

var (
	sndcp       = ie.Lazily(LayerSNDCP, SNDCPTable)
	sndcpTables = sync.OnceValues(func() (down, up *ie.Table) {
		sp := ie.NewSpace(LayerSNDCP, "392-2")
		return sndcpNames(sp, ie.Down, "SN-ACTIVATE PDP CONTEXT ACCEPT", "SN-PAGE REQUEST"),
			sndcpNames(sp, ie.Up, "SN-ACTIVATE PDP CONTEXT DEMAND", "SN-PAGE RESPONSE")
	})
)

// SNDCPTable returns the SNDCP PDUs of a direction, which have names and no layouts.
func SNDCPTable(dir ie.Direction) *ie.Table {
	down, up := sndcpTables()
	if dir == ie.Up {
		return up
	}
	return down
}

// sndcpNames is table 28.121, in which two types have a name for each direction.
func sndcpNames(sp *ie.Space, dir ie.Direction, activate, page string) *ie.Table {
	const clause = "28.4.5.38"
	names := []string{activate, "SN-DEACTIVATE PDP CONTEXT ACCEPT", "SN-DEACTIVATE PDP CONTEXT DEMAND", "SN-ACTIVATE PDP CONTEXT REJECT",
		"SN-UNITDATA", "SN-DATA", "SN-DATA TRANSMIT REQUEST", "SN-DATA TRANSMIT RESPONSE", "SN-END OF DATA", "SN-RECONNECT",
		page, "SN-NOT SUPPORTED", "SN-DATA PRIORITY", "SN-MODIFY"}
	kind := sp.Number("pdu_type", 4, "PDU type", clause).Named(ie.Names(names...)...).Closed()
	rest := ie.Opaque(sp.Raw("body", "Body", clause), "ppcdump names SNDCP PDUs and does not decode them")
	var pdus []*ie.PDU
	for code, name := range names {
		pduDir := ie.Either
		if name == activate || name == page {
			pduDir = dir
		}
		pdus = append(pdus, sp.PDU(name, pduDir, clause, ie.Type(kind, uint32(code)), rest))
	}
	return ie.NewTable(LayerSNDCP, sp.PDU("", ie.Either, clause, kind, ie.Unknown(kind)), pdus...)
}
