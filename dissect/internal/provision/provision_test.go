package provision_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/provision"
	"ppcdump/dissect/internal/testkit"
	. "ppcdump/dissect/internal/testkit/pdus"
	ie "ppcdump/ieformat"
)

func messages(t *testing.T, script string) (all []*provision.Message) {
	kit := testkit.New("", ie.Either)
	kit.Each(t, kit.Script(t, script), func(r *dissect.Record) {
		provision.Each(r, func(n *provision.Message) {
			n.At, n.Party = presence.MarkOf(r, len(all)+1), presence.Identity{SSI: r.SSI}
			all = append(all, n)
		})
	})
	return all
}

func histories(all []*provision.Message) *provision.Histories {
	a := new(provision.Histories)
	for _, n := range all {
		a.Apply(n)
	}
	return a
}

// text gives each provision as its state and its "service=priority".
func text(l *provision.History) string {
	var words []string
	for _, p := range l.Provisions() {
		words = append(words, p.State.String())
		for _, level := range p.Levels {
			words = append(words, fmt.Sprintf("%d=%d", level.Service, level.Priority))
		}
	}
	return strings.Join(words, " ")
}

func TestWhomANoticeIsAbout(t *testing.T) {
	one, two := presence.Identity{SSI: 1}, presence.Identity{SSI: 2}
	visitor := presence.Identity{SSI: 1, Network: presence.Network{MCC: 262, MNC: 7, Named: true}}
	for pdu, want := range map[PDU][]presence.Identity{
		Define(Pair, Speech, 13): {one, two}, Defined(Foreign, 0): {visitor}, DefinePC("1", 8): {visitor}, Assign(Speech, 13): nil,
	} {
		if n := messages(t, At(0, 9, pdu))[0]; !slices.Equal(n.Identities, want) || n.IsRange || n.Assigned != (want == nil) {
			t.Errorf("%s: %+v", pdu, n)
		}
	}
	n := messages(t, At(0, 9, Define(Others, Speech, 13)))[0]
	for id, want := range map[presence.Identity]bool{one: false, two: true, {SSI: 9000}: true, {SSI: 9001}: false, {SSI: 2, Network: visitor.Network}: false} {
		if n.InRange(id) != want {
			t.Errorf("%+v in 2 to 9000: want %v", id, want)
		}
	}
}

func TestOtherPDUsAreNoNotices(t *testing.T) {
	script := At(0, 1, SS("PPC", "INTERROGATE", First), SS("DGNA", "ASSIGN", "'groups':[],'ack_requested':0"),
		SS("PPC", "REMOVE", "'acknowledgement':0,'rest':'1'"))
	if all := messages(t, script); all != nil {
		t.Errorf("%+v", all[0])
	}
}

func TestSubjects(t *testing.T) {
	list := func(ssis ...uint32) provision.Subjects { return provision.Subjects{SSIs: ssis} }
	span := func(from, to uint32) provision.Subjects {
		return provision.Subjects{SSIs: []uint32{from, to}, IsRange: true}
	}
	for _, c := range []struct {
		a, b provision.Subjects
		want bool
	}{
		{list(1, 9), list(5), false}, {span(1, 9), list(5), true}, {span(1, 9), list(10), false},
		{span(1, 9), span(9, 20), true}, {span(1, 9), span(3, 4), true}, {span(1, 9), span(10, 20), false},
	} {
		if c.a.Overlaps(c.b) != c.want || c.b.Overlaps(c.a) != c.want {
			t.Errorf("%+v", c)
		}
	}
}

// 12-16 table 31.
func TestEveryResultOfADefinition(t *testing.T) {
	const kept = "active 1=12"
	for result, want := range []string{"active 1=14", "changed 1=14", kept + " unconfirmed 1=14", kept, kept, kept, kept, kept} {
		a := histories(messages(t, At(0, 9, Define(First, Speech, 12), Defined(First, 0))+At(10, 9, Define(First, Speech, 14), Defined(First, result))))
		if got := text(&a.PPCDefined); got != want {
			t.Errorf("result %d: got %q, want %q", result, got, want)
		}
	}
}

func TestAnAnswerIsForItsOwnPartyAndMinute(t *testing.T) {
	define := At(0, 9, Define(First, Speech, 14))
	for script, want := range map[string]string{
		define + At(59, 9, Defined(First, 4)): "", define + At(61, 9, Defined(First, 4)): "unconfirmed 1=14", define + At(1, 8, Defined(First, 4)): "unconfirmed 1=14",
	} {
		if got := text(&histories(messages(t, script)).PPCDefined); got != want {
			t.Errorf("%sgot %q, want %q", script, got, want)
		}
	}
}

func TestEachServiceAndStepHasItsLedger(t *testing.T) {
	a := histories(messages(t, At(0, 1, Define(First, Speech, 14), Assign(Data, 12), DefinePC("1", 8))))
	if got := fmt.Sprint(text(&a.PPCDefined), "|", text(&a.PPCAssigned), "|", text(&a.PCDefined), "|", text(&a.PCAssigned)); got != "unconfirmed 1=14|active 2=12|unconfirmed 1=8|" {
		t.Error(got)
	}
}

func TestAbsorbedAccountsAreInOrderOfTime(t *testing.T) {
	all := messages(t, At(0, 9, Define(First, Speech, 12), Defined(First, 0))+At(10, 9, Define(First, Speech, 14), Defined(First, 0)))
	for _, halves := range [][2][]*provision.Message{{all[:2], all[2:]}, {all[2:], all[:2]}, {nil, all}} {
		a := histories(halves[0])
		if a.Merge(histories(halves[1])); text(&a.PPCDefined) != "active 1=14" {
			t.Error(text(&a.PPCDefined))
		}
	}
}

func TestUnansweredRequestsDoNotPileUp(t *testing.T) {
	var script string
	for party := range 200 {
		script += At(float64(party), 100+party, Define(First, Speech, 12+party%4))
	}
	if got := text(&histories(messages(t, script)).PPCDefined); got != "unconfirmed 1=15" {
		t.Error(got)
	}
}
