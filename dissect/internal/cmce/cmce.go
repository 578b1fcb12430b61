// Package cmce declares the PDUs of the circuit mode control entity (TS 100 392-2 clauses 14.7 and 14.8).
package cmce

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// FacilityType is the PDU type of U-FACILITY and D-FACILITY.
const FacilityType = 16

const callRestoreType = 14

// A row is the table of one PDU: its type 1, type 2 and type 3 elements.
type row struct {
	code         uint32
	name, clause string
	type1, type2 []ie.Part
	type3        type3Set
	// keepRaw has the type 3 elements that stay raw, because their JSON key has another use in this PDU.
	keepRaw type3Set
}

func parts(all ...ie.Part) []ie.Part { return all }

func downlink(services *ie.Protocol) []row {
	cid, ni := CallIdentifier, Notification
	const usual, talk = facility | proprietary, facility | dmAddress | proprietary
	granted := func(clause string) []ie.Part {
		return parts(cid, grant, permission, encryptionControl, reserved(0, clause))
	}
	return []row{
		{0, "D-ALERT", "14.7.1.1", parts(cid, setupTimeOut, reserved(1, "14.7.1.1"), duplex, callQueued), parts(basicService, ni), usual, 0},
		{1, "D-CALL PROCEEDING", "14.7.1.2", parts(cid, setupTimeOut, hook, duplex), parts(basicService, callStatus, ni), usual, 0},
		{2, "D-CONNECT", "14.7.1.4", parts(cid, CallTimeOut, hook, duplex, grant, permission, callOwnership),
			parts(CallPriority, basicService, TemporaryAddress, ni), usual, temporary},
		{3, "D-CONNECT ACKNOWLEDGE", "14.7.1.5", parts(cid, CallTimeOut, grant, permission), parts(ni), usual, 0},
		{4, "D-DISCONNECT", "14.7.1.6", parts(cid, DisconnectCause), parts(ni), usual, 0},
		{5, "D-INFO", "14.7.1.8", parts(cid, resetTimer, pollRequest),
			parts(NewCallIdentifier, CallTimeOut, setupTimeOut, callOwnership, modify, callStatus, TemporaryAddress, ni,
				pollResponsePercentage, pollResponseNumber), usual | dtmf | pollAddresses, temporary},
		{6, "D-RELEASE", "14.7.1.9", parts(cid, DisconnectCause), parts(ni), usual, 0},
		{7, "D-SETUP", "14.7.1.12", parts(cid, CallTimeOut, hook, duplex, basicService, grant, permission, CallPriority),
			parts(ni, TemporaryAddress, callingParty), talk | external, temporary},
		{8, "D-STATUS", "14.7.1.11", parts(callingParty, PreCodedStatus), nil, external | dmAddress, 0},
		{9, "D-TX CEASED", "14.7.1.13", parts(cid, permission), parts(ni), talk, 0},
		{10, "D-TX CONTINUE", "14.7.1.14", parts(cid, continues, permission), parts(ni), talk, 0},
		{11, "D-TX GRANTED", "14.7.1.15", granted("14.7.1.15"), parts(ni, transmittingParty), talk | external, 0},
		{12, "D-TX WAIT", "14.7.1.17", parts(cid, permission), parts(ni), talk, 0},
		{13, "D-TX INTERRUPT", "14.7.1.16", granted("14.7.1.16"), parts(ni, transmittingParty), talk | external, 0},
		{14, "D-CALL RESTORE", "14.7.1.3", parts(cid, grant, permission, resetTimer),
			parts(NewCallIdentifier, CallTimeOut, callStatus, modify, ni), talk | temporary, 0},
		{15, "D-SDS-DATA", "14.7.1.10", parts(callingParty, shortData()), nil, external | dmAddress, 0},
		{FacilityType, "D-FACILITY", "14.7.1.7", parts(ssPDUs(services)), nil, proprietary, facility},
	}
}

func uplink(services *ie.Protocol) []row {
	cid := CallIdentifier
	const usual, talk = facility | proprietary, facility | dmAddress | proprietary
	return []row{
		{0, "U-ALERT", "14.7.2.1", parts(cid, reserved(1, "14.7.2.1"), duplex), parts(basicService), usual, 0},
		{2, "U-CONNECT", "14.7.2.3", parts(cid, hook, duplex), parts(basicService), usual, 0},
		{4, "U-DISCONNECT", "14.7.2.4", parts(cid, DisconnectCause), nil, usual, 0},
		{5, "U-INFO", "14.7.2.6", parts(cid, pollResponse), parts(modify), usual | dtmf, 0},
		{6, "U-RELEASE", "14.7.2.9", parts(cid, DisconnectCause), nil, usual, 0},
		{7, "U-SETUP", "14.7.2.10", parts(areaSelection, hook, duplex, basicService, requestToTransmit, CallPriority, clirControl, calledParty),
			nil, talk | external, 0},
		{8, "U-STATUS", "14.7.2.7", parts(areaSelection, calledParty, PreCodedStatus), nil, external | dmAddress, 0},
		{9, "U-TX CEASED", "14.7.2.11", parts(cid), nil, talk, 0},
		{10, "U-TX DEMAND", "14.7.2.12", parts(cid, txDemandPriority, encryptionControl, reserved(0, "14.7.2.12")), nil, talk, 0},
		{14, "U-CALL RESTORE", "14.7.2.2", parts(cid, requestToTransmit, otherParty), parts(basicService), talk, 0},
		{15, "U-SDS-DATA", "14.7.2.8", parts(areaSelection, calledParty, shortData()), nil, external | dmAddress, 0},
		{FacilityType, "U-FACILITY", "14.7.2.5", parts(routeing("392-9 7.3", "Same SwMI", "Home SwMI of the sender", "", "The SwMI named"),
			ssPDUs(services)), nil, proprietary, facility},
	}
}

// NewTables returns the PDUs of each direction. services decodes the SS PDUs that they carry.
func NewTables(services *ie.Protocol) (down, up *ie.Table) {
	return newTable(ie.Down, downlink(services), services), newTable(ie.Up, uplink(services), services)
}

func newTable(dir ie.Direction, rows []row, services *ie.Protocol) *ie.Table {
	rows = append(rows, row{31, "CMCE FUNCTION NOT SUPPORTED", "14.7.3.2", parts(notSupported()), nil, 0, 0})
	elements := type3Elements(dir, services)
	var names [32]string
	for _, r := range rows {
		names[r.code] = r.name
	}
	pduType := named("pdu_type", 5, "PDU type", "14.8.28", names[:]...)
	var pdus []*ie.PDU
	for _, r := range rows {
		body := append(append(parts(ie.Type(pduType, r.code)), r.type1...), r.tail(&elements))
		switch {
		case r.code == FacilityType:
			body = append(body, ie.Check(checkFacilityNotEmpty))
		case r.code == callRestoreType && dir == ie.Up:
			body = append(body, ie.Check(checkHasBasicService))
		}
		pdus = append(pdus, space.PDU(r.name, dir, r.clause, body...))
	}
	return ie.NewTable(capture.LayerCMCE, space.PDU("", ie.Either, "14.7", pduType, ie.Unknown(pduType)), pdus...)
}

func (r *row) tail(elements *[16]*ie.Type3) ie.Item {
	var options []ie.Option
	for _, p := range r.type2 {
		options = append(options, ie.Optional(p))
	}
	for id, el := range elements {
		switch {
		case el == nil || r.keepRaw&(1<<id) != 0:
		case r.type3&(1<<id) != 0:
			options = append(options, *el)
		default:
			options = append(options, el.Foreign())
		}
	}
	return space.Tail(options...)
}

var numberOfSSPDUs = space.Number("number_of_ss_pdus", 4, "Number of SS PDUs", "392-9 7.3").
	Named(ie.Value(0, "No SS PDU"), ie.Value(1, "1 SS PDU"), ie.Span(2, 15, "{n} SS PDUs")).Counts(ie.Counting{})

func ssPDUs(services *ie.Protocol) ie.Layout {
	return ie.Seq(numberOfSSPDUs,
		ie.Repeat(space.Group("ss_pdus", "SS PDU", "E.1.2"), numberOfSSPDUs, ie.Embed(services, space.Length("length", "E.1.2"))))
}

func checkFacilityNotEmpty(d *ie.Decoder) {
	if n, _ := d.Value(numberOfSSPDUs); n > 0 {
		return
	}
	for _, n := range d.Since(numberOfSSPDUs) {
		if n.Field.Name == proprietaryElement.Name {
			return
		}
	}
	d.ReportOn(numberOfSSPDUs, ie.Diagnostic{Code: ie.NotAllowedHere, Text: "a FACILITY PDU with no SS PDU must carry a proprietary element"})
}

// checkHasBasicService checks note 3 to table 14.22: the element is of type 2, but mandatory.
func checkHasBasicService(d *ie.Decoder) {
	if _, present := d.Value(CircuitModeType); !present {
		d.Report(ie.Diagnostic{Code: ie.UnmetCondition, Text: "U-CALL RESTORE must have its basic service information", Source: "392-2 14.7.2.2"})
	}
}

// Protocol returns the CMCE layer.
func Protocol(down, up *ie.Table) *ie.Protocol {
	tablesFor := func(dir ie.Direction) (own, other *ie.Table) {
		if dir == ie.Up {
			return up, down
		}
		return down, up
	}
	return &ie.Protocol{
		Layer: capture.LayerCMCE,
		Pick: func(d *ie.Decoder) *ie.PDU {
			own, _ := tablesFor(d.Dir)
			return own.Pick(d, false)
		},
		Find: func(e *ie.Encoder, object *ie.Datum) (*ie.PDU, error) {
			own, other := tablesFor(e.Dir)
			pdu, err := own.Find(object, e.Dir)
			if err == nil {
				return pdu, nil
			}
			if misplaced, _ := other.Find(object, e.Dir); misplaced != nil {
				return nil, object.Errorf("%s is not sent on the %slink", misplaced.Name, e.Dir)
			}
			return nil, err
		},
	}
}
