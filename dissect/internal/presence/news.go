// Package presence follows users outside their calls: whether they are registered, which groups they are
// attached to, and whether they have raised an alarm. Read says what one record means, and a Roll adds that up.
package presence

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/cmce"
	"ppcdump/dissect/internal/mm"
	ie "ppcdump/ieformat"
)

// A Kind is a sort of news.
type Kind uint8

const (
	None       Kind = iota
	demand          // U-LOCATION UPDATE DEMAND, which may ask for groups
	accept          // its acceptance, which answers for those groups
	reject          // its rejection
	proceeding      // a visitor is given an alias to register with
	command         // the SwMI tells the radio to register
	detach          // U-ITSI DETACH
	enable          // D-ENABLE
	ask             // the radio asks to attach or detach groups
	answer          // the SwMI answers that
	impose          // the SwMI attaches or detaches groups, or asks for a report of them
	reply           // the radio answers that
	alarm           // the emergency status (392-2 14.8.34)
)

var kinds = map[string]Kind{
	mm.UpdateDemand: demand, mm.UpdateAccept: accept, mm.UpdateReject: reject, mm.UpdateProceeding: proceeding,
	mm.UpdateCommand: command, mm.ITSIDetach: detach, mm.Enable: enable,
	mm.GroupsUp: ask, mm.GroupsDownAck: answer, mm.GroupsDown: impose, mm.GroupsUpAck: reply,
}

// Types of location update (392-2 16.10.35 and 16.10.35a), and a cause of rejection (16.10.42).
const (
	migrating        = 1 // in an accept it is a temporary registration
	itsiAttach       = 3
	restoreMigrating = 5
	disabledUpdate   = 7

	forwardFailure = 7
)

const broadcast = 1<<24 - 1

// News is what one record says of one user.
type News struct {
	Kind Kind
	// Address is the SSI that the user goes by in the record, which may be an alias.
	Address uint32
	up      bool
	// network is the user's own, if the PDU names it.
	network Network
	// ssi is the ISSI that a demand reveals, or the alias that the SwMI gives.
	ssi           uint32
	update, cause uint32
	// forward tells that a registration is for the next cell (392-2 16.4.1.2).
	forward bool

	// hasGroups tells that a demand or an accept has its element for groups.
	hasGroups bool
	// detachAll comes before groups. rejected says that at least one of those asked for is.
	detachAll, rejected, report bool
	defaultLifetime             lifetime
	groups                      []change
}

// A change is an attachment or a detachment.
type change struct {
	gssi     uint32
	detach   bool
	lifetime lifetime
}

// Read returns a record's news. A PDU that is cut, too long or of no known user has none.
func Read(r *dissect.Record) News {
	if i := r.Tree.Layer(capture.LayerCMCE); i >= 0 {
		return readStatus(r, i)
	}
	if !r.Tree.Folded() || !r.HasSSI || r.SSI == 0 || r.SSI == broadcast || r.Tree.Find(ie.BadFCS) != nil {
		return News{}
	}
	t := r.Unfolded()
	i := t.Layer(mm.Layer)
	if i < 0 || !t.Whole(i) {
		return News{}
	}
	// The MLE's own PDUs carry MM only for a forward registration.
	news := News{Kind: kinds[t.PDU(i).Name], Address: r.SSI, up: r.Dir == ie.Up, forward: t.PDU(r.Innermost()).Layer != mm.Layer}
	news.readElements(t.Inside(i))
	news.forward = news.forward || news.cause == forwardFailure
	if slices.ContainsFunc(news.groups, func(c change) bool { return c.gssi == news.Address }) {
		return News{} // it is sent to a group, which is no radio
	}
	return news
}

func (news *News) readElements(nodes ie.Nodes) {
	f := mm.Fields()
	var next change
	inGroups := false
	for _, n := range nodes {
		switch n.Field {
		case f.UpdateType, f.AcceptType:
			news.update = n.Value
		case f.RejectCause:
			news.cause = n.Value
		case f.SSI:
			news.ssi = n.Value
		case f.MCC:
			if !inGroups {
				news.network = Network{MCC: uint16(n.Value), Named: true}
			}
		case f.MNC:
			if !inGroups {
				news.network.MNC = uint16(n.Value)
			}
		case f.NextArea:
			news.forward = true
		case f.DetachAll:
			news.hasGroups, news.detachAll = true, n.Value == 1
		case f.Rejected:
			news.hasGroups, news.rejected = true, n.Value == 1
		case f.ReportRequest:
			news.report = n.Value == 1
		case f.DefaultLifetime:
			news.defaultLifetime = lifetimes[n.Value]
		case f.Detach:
			next, inGroups = change{detach: n.Value == 1}, true
		case f.Lifetime:
			next.lifetime = lifetimes[n.Value]
		case f.GSSI, f.VGSSI:
			// A visitor's group is known by its own identity where the PDU gives both.
			if next.gssi == 0 && len(news.groups) < 2*MaxGroups {
				next.gssi = n.Value
				news.groups = append(news.groups, next)
			}
		}
	}
}

func readStatus(r *dissect.Record, head int) News {
	if name := r.Tree.PDU(head).Name; name != "U-STATUS" && name != "D-STATUS" || !r.Sound(head) {
		return News{}
	}
	nodes := r.Tree.Inside(head)
	if status, given := nodes.Value(cmce.PreCodedStatus); !given || status != cmce.StatusEmergency {
		return News{}
	}
	news := News{Kind: alarm, Address: r.SSI, up: r.Dir == ie.Up}
	if !news.up {
		news.Address, _ = nodes.Value(cmce.CallingSSI)
		for _, n := range nodes {
			switch n.Field.Key {
			case "calling_party_mcc":
				news.network = Network{MCC: uint16(n.Value), Named: true}
			case "calling_party_mnc":
				news.network.MNC = uint16(n.Value)
			}
		}
	}
	if news.Address == 0 {
		return News{}
	}
	return news
}

// migrates tells whether a registration is the first after another network.
func (news *News) migrates() bool {
	return news.update == restoreMigrating || news.update == migrating && news.Kind != accept
}

// anew tells whether the radio had no valid registration in this network (392-2 16.4.1.1 b and c, 16.4.2 b).
func (news *News) anew() bool { return news.update == itsiAttach || news.migrates() }

// lists returns what the news says of a group.
func (news *News) lists(gssi uint32) (change, bool) {
	for _, c := range news.groups {
		if c.gssi == gssi {
			return c, true
		}
	}
	return change{}, false
}

// same tells whether two PDUs say the same.
func (news *News) same(o *News) bool {
	return o != nil && news.Kind == o.Kind && news.Address == o.Address && news.ssi == o.ssi && news.update == o.update &&
		news.cause == o.cause && news.forward == o.forward && news.hasGroups == o.hasGroups && news.detachAll == o.detachAll &&
		news.rejected == o.rejected && news.report == o.report && slices.Equal(news.groups, o.groups)
}

// CauseName returns the meaning of a rejection's cause.
func CauseName(cause uint32) string { return string(mm.Fields().RejectCause.AppendMeaning(nil, cause)) }
