package presence

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/cmce"
	"ppcdump/dissect/internal/lip"
	"ppcdump/dissect/internal/mm"
	ie "ppcdump/ieformat"
)

var mmKinds = map[string]Kind{
	mm.UpdateDemand: updateDemand, mm.UpdateAccept: updateAccept, mm.UpdateReject: updateReject, mm.UpdateProceeding: updateProceeding,
	mm.UpdateCommand: updateCommand, mm.ITSIDetach: itsiDetach, mm.AuthenticationDown: authentication, mm.AuthenticationUp: authentication,
	mm.Disable: disable, mm.Enable: enable, mm.DisableStatus: disableStatus,
	mm.GroupsUp: groupRequest, mm.GroupsDownAck: groupAnswer, mm.GroupsDown: groupCommand, mm.GroupsUpAck: groupCommandAck,
}

const broadcastSSI = 1<<24 - 1

// Read returns what a record says about a user. An MM PDU or a status that is truncated or too long gives an empty Update.
func Read(r *dissect.Record) Update {
	var u Update
	switch head := r.Tree.Layer(capture.LayerCMCE); {
	case r.Tree.Layer(capture.LayerSS) >= 0:
		u.readDGNA(r, head)
	case head >= 0:
		u.readCMCE(r, head)
	case r.Tree.Folded() || r.Layer() == mm.Layer:
		u.readMM(r)
	}
	if u.Kind == None || u.Address == 0 || u.Address == broadcastSSI && !u.commandsGroups() || r.Tree.Find(ie.BadFCS) != nil {
		return Update{}
	}
	return u
}

func (u *Update) setKind(kind Kind, r *dissect.Record) {
	u.Kind, u.up = kind, r.Dir == ie.Up
	if r.HasSSI {
		u.Address = r.SSI
	}
}

func (u *Update) readMM(r *dissect.Record) {
	t := r.Unfolded()
	i := t.Layer(mm.Layer)
	if i < 0 || !t.Whole(i) {
		return
	}
	u.setKind(mmKinds[t.PDU(i).Name], r)
	u.readElements(t.Inside(i))
	u.readDisabling(t.Inside(i))
	// An MLE PDU such as U-PREPARE carries MM only for a forward registration.
	u.forward = u.forward || u.cause == forwardFailure || t.PDU(r.Innermost()).Layer != mm.Layer
	u.groups = u.groups[:min(len(u.groups), 2*MaxGroups)]
}

func (u *Update) readElements(nodes ie.Nodes) {
	f := mm.Fields()
	// An address extension before the first group is the radio's own. Later ones belong to their group.
	network := &u.network
	var last *groupChange
	for _, n := range nodes {
		switch n.Field {
		case f.UpdateType, f.AcceptType:
			u.updateType = n.Value
		case f.RejectCause:
			u.cause = n.Value
		case f.SSI:
			u.ssi = n.Value
		case f.MCC:
			*network = NetworkOf(n.Value, 0)
		case f.MNC:
			network.MNC = uint16(n.Value)
		case f.NextArea:
			u.forward = true
		case f.DetachAll:
			u.hasGroups, u.detachAll = true, n.Value == 1
		case f.Rejected:
			u.hasGroups, u.someRejected = true, n.Value == 1
		case f.ReportRequest:
			u.reportRequested = n.Value == 1
		case f.DefaultLifetime:
			u.defaultLifetime = lifetimes[n.Value]
		case f.Detach:
			u.groups = append(u.groups, groupChange{detach: n.Value == 1})
			last = &u.groups[len(u.groups)-1]
			network = &last.group.Network
		case f.Lifetime:
			last.lifetime = lifetimes[n.Value]
		case f.GSSI:
			last.group.SSI = n.Value
		case f.VGSSI:
			last.vgssi = n.Value
		}
	}
	u.groups = slices.DeleteFunc(u.groups, func(c groupChange) bool { return c.group.SSI == 0 && c.vgssi == 0 })
}

// readCMCE reads an emergency status or a location report, on the uplink or as it is delivered to another user.
func (u *Update) readCMCE(r *dissect.Record, head int) {
	nodes := r.Tree.Inside(head)
	var terminal uint32
	switch r.Tree.PDU(head).Name {
	case "U-STATUS", "D-STATUS":
		status, given := nodes.Value(cmce.PreCodedStatus)
		u.alarm = given && status == cmce.StatusEmergency
	case "U-SDS-DATA", "D-SDS-DATA":
		location := readLocation(r, nodes)
		u.alarm, terminal = location.Emergency, location.Terminal
		if location.HasPosition {
			u.position = &location.Position
		}
	}
	if !u.alarm && u.position == nil || !r.Sound(head) {
		return
	}
	u.setKind(alarmOrLocation, r)
	if terminal != 0 {
		u.Address = terminal
	}
	if u.up || terminal != 0 {
		return
	}
	u.Address, _ = nodes.Value(cmce.CallingSSI)
	for _, n := range nodes {
		switch n.Field.Key {
		case "calling_party_mcc":
			u.network = NetworkOf(n.Value, 0)
		case "calling_party_mnc":
			u.network.MNC = uint16(n.Value)
		}
	}
}

// readLocation returns the location report in short data, or an empty one.
func readLocation(r *dissect.Record, nodes ie.Nodes) lip.Report {
	// Unfolding takes time, so skip short data that is not LIP.
	if !slices.ContainsFunc(nodes, func(n ie.Node) bool {
		return n.Kind == ie.Raw && r.Tree.Bits.Uint(int(n.Offset), 8) == lip.ProtocolIdentifier
	}) {
		return lip.Report{}
	}
	t := r.Unfolded()
	i := t.Layer(lip.Layer)
	if i < 0 {
		return lip.Report{}
	}
	location, _ := lip.Read(t, i)
	return location
}
