// Package presence reads what a record says of a user outside any call: whether they are registered,
// which groups they are attached to, and whether they have raised an alarm.
package presence

import (
	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/cmce"
	"ppcdump/dissect/internal/mm"
	ie "ppcdump/ieformat"
)

// A Kind is a sort of news.
type Kind uint8

const (
	None          Kind = iota
	Registering        // U-LOCATION UPDATE DEMAND, which may ask for groups
	Registered         // its acceptance, which answers for those groups
	Rejected           // its rejection
	Detached           // U-ITSI DETACH
	GroupsAsked        // the radio asks to attach or detach
	GroupsGranted      // the SwMI answers that; groups that it does not list are as asked (392-2 16.8.2)
	GroupsSet          // the SwMI attaches or detaches, or the radio turns some of that down
	Alarm              // the emergency status (392-2 14.8.34)
)

// News is what one record says of one user.
type News struct {
	Kind Kind
	SSI  uint32
	// Cause is that of a rejection.
	Cause uint32
	// Alias is the SSI that a registration assigns, or 0.
	Alias uint32
	// DetachAll comes before Groups.
	DetachAll bool
	Groups    []Group
	// Relayed tells that an alarm was heard on its way to the addressee, and not from its sender.
	Relayed bool
}

// A Group is an attachment or a detachment.
type Group struct {
	GSSI   uint32
	Detach bool
}

var kinds = map[string]Kind{
	mm.UpdateDemand: Registering, mm.UpdateAccept: Registered, mm.UpdateReject: Rejected, mm.ITSIDetach: Detached,
	mm.GroupsUp: GroupsAsked, mm.GroupsDownAck: GroupsGranted, mm.GroupsDown: GroupsSet, mm.GroupsUpAck: GroupsSet,
}

// Read returns a record's news. A PDU that is cut, too long or of no known user has none.
func Read(r *dissect.Record) News {
	if i := r.Tree.Layer(capture.LayerCMCE); i >= 0 {
		return readStatus(r, i)
	}
	if !r.Tree.Folded() || !r.HasSSI || r.SSI == 0 || r.Tree.Find(ie.BadFCS) != nil {
		return News{}
	}
	t := r.Unfolded()
	i := t.Layer(mm.Layer)
	if i < 0 || !t.Whole(i) {
		return News{}
	}
	news, f := News{Kind: kinds[t.PDU(i).Name], SSI: r.SSI}, mm.Fields()
	var next Group
	for _, n := range t.Inside(i) {
		switch n.Field {
		case f.RejectCause:
			news.Cause = n.Value
		case f.SSI:
			news.Alias = n.Value
		case f.DetachAll:
			news.DetachAll = n.Value == 1
		case f.ReportRequest:
			if n.Value == 1 {
				return News{} // it asks for a list, and changes nothing
			}
		case f.Detach:
			next = Group{Detach: n.Value == 1}
		case f.GSSI, f.VGSSI:
			// A visitor's group is known by its own identity where the PDU gives both.
			if next.GSSI == 0 {
				next.GSSI = n.Value
				news.Groups = append(news.Groups, next)
			}
		}
	}
	if news.Kind != Registered || news.Alias == news.SSI {
		news.Alias = 0
	}
	return news
}

func readStatus(r *dissect.Record, head int) News {
	if name := r.Tree.PDU(head).Name; name != "U-STATUS" && name != "D-STATUS" || !r.Sound(head) {
		return News{}
	}
	nodes := r.Tree.Inside(head)
	if status, given := nodes.Value(cmce.PreCodedStatus); !given || status != 0 {
		return News{}
	}
	news := News{Kind: Alarm, SSI: r.SSI, Relayed: r.Dir == ie.Down}
	if news.Relayed {
		news.SSI, _ = nodes.Value(cmce.CallingSSI)
	}
	if news.SSI == 0 {
		return News{}
	}
	return news
}

// CauseName returns the meaning of a rejection's cause.
func CauseName(cause uint32) string { return string(mm.Fields().RejectCause.AppendMeaning(nil, cause)) }
