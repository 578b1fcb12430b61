package users_test

import (
	"regexp"
	"strings"
	"testing"

	. "ppcdump/dissect/internal/testkit/pdus"
)

// Each case gives user 1's provisions as "state frame service=priority". The results are those of 12-16 tables 31 to 33.
func TestPriorities(t *testing.T) {
	var (
		has14    = At(0, 9, Define(First, Speech, 14), Defined(First, 0))
		hasPC    = At(0, 9, DefinePC("1", 8), DefinedPC("1", 0))
		withdraw = SS("PPC", "WITHDRAW", "%s,%s", First, Flags)
		gone     = SS("PPC", "WITHDRAW ACK", "%s,'result':0", First)
		holds    = SS("PPC", "INTERROGATE ACK", "%s,'result':0,'activation':0,'definitions':[{'basic_service':2,'priority':12}],%s", First, Flags)
		tellPC   = SS("PC", "DEFINE-USER", "%s,'acknowledgement':0,'definitions':[{'basic_services':[1],'high_priority':8,'low_priority':1}]", Subscriber)
		parts    = regexp.MustCompile(`mcc|p?pc_\w+|state:(\w+)(?:,withdrawal:true)?,frame:(\d+)|basic_service:(\d),priority:(\d+)`)
	)
	for name, c := range map[string]struct{ script, want string }{
		"withdrawn, downlink only":   {has14 + At(9, 9, gone), "ppc_defined withdrawn 3 1=14"},
		"withdrawal unanswered":      {has14 + At(9, 9, withdraw), "ppc_defined active 1 1=14 unconfirmed 3"},
		"defined after withdrawal":   {has14 + At(9, 9, withdraw, gone, Define(First, Data, 12), Defined(First, 0)), "ppc_defined active 5 2=12"},
		"deactivated, downlink only": {has14 + At(9, 9, SS("PPC", "DEFINE ACK", "%s,'activation':1,'result':0", First)), "ppc_defined outdated 1 1=14 deactivated 3"},
		"copy of an answer":          {has14 + At(1, 9, Defined(First, 0)), "ppc_defined active 1 1=14"},
		"copy of a request":          {has14 + At(1, 9, Define(First, Speech, 14)), "ppc_defined active 1 1=14"},
		"not defined":                {has14 + At(9, 9, SS("PPC", "INTERROGATE ACK", "%s,'result':2", First)), "ppc_defined undefined 3"},
		"interrogation fails":        {has14 + At(9, 9, SS("PPC", "INTERROGATE ACK", "%s,'result':3", First)), "ppc_defined active 1 1=14"},
		"interrogation says all":     {has14 + At(9, 9, holds), "ppc_defined active 3 2=12"},
		"interrogation crosses":      {At(0, 9, Define(First, Data, 13), holds, Defined(First, 0)), "ppc_defined active 1 2=13"},
		"not reached":                {At(0, 9, Define(First, Speech, 14), Defined(First, 2)), "ppc_defined unconfirmed 1 1=14"},
		"another network":            {At(0, 9, Define(Foreign, Speech, 15), Defined(Foreign, 0)), "mcc ppc_defined active 1 1=15"},
		"one answer for two":         {At(0, 9, Define(First, Speech, 13), Define(Second, Speech, 15), Defined(Pair, 0)), "ppc_defined active 1 1=13"},
		"answers in turn":            {At(0, 9, Define(First, Speech, 13), Define(First, Speech, 15), Defined(First, 0), Defined(First, 4)), "ppc_defined active 1 1=13"},
		"an answer was lost":         {At(0, 9, Define(First, Speech, 13)) + At(20, 9, Define(First, Speech, 15), Defined(First, 0)), "ppc_defined active 2 1=15"},
		"refused within a range":     {At(0, 9, Define(Thousands, Speech, 13), Defined(First, 5), Defined(Others, 0)), ""},
		"two services":               {has14 + At(9, 9, Define(First, Data, 12), Defined(First, 0)), "ppc_defined active 1 1=14 active 3 2=12"},
		"all services":               {has14 + At(9, 9, Define(First, AllServices, 12), Defined(First, 0)), "ppc_defined active 3 0=12"},
		"two assigned":               {At(0, 1, Assign(Speech, 14), Assign(Data, 12)), "ppc_assigned active 1 1=14 active 2 2=12"},
		"assignment declined":        {At(0, 1, Assign(Speech, 14), Assign(Speech, 12), Assigned(12, 3)), "ppc_assigned active 1 1=14 declined 2 1=12"},
		"group's declined":           {At(0, 1, Assign(Speech, 13)) + At(1, 90, Assign(Speech, 15)) + At(2, 1, Assigned(15, 3)), "ppc_assigned active 1 1=13"},
		"removal declined": {At(0, 1, Assign(Speech, 14), SS("PPC", "REMOVE", "'acknowledgement':0"), SS("PPC", "REMOVE ACK", "'result':3")),
			"ppc_assigned active 1 1=14 declined 2"},
		"assigned to an alias": {At(0, 1, Accept(ITSIAttach, "'ssi':70")) + At(1, 70, Assign(Speech, 14)), "ppc_assigned active 2 1=14"},
		"PC two services":      {hasPC + At(9, 9, DefinePC("2", 5), DefinedPC("2", 0)), "mcc pc_defined active 1 1=8 active 3 2=5"},
		"PC answer by service": {At(0, 9, DefinePC("1,2", 8), DefinedPC("2", 3), DefinedPC("1", 0)), "mcc pc_defined active 1 1=8"},
		"PC downlink only":     {hasPC + At(9, 9, DefinedPC("2", 0)), "mcc pc_defined active 1 1=8 active 3"},
		"PC not defined":       {hasPC + At(9, 9, SS("PC", "INTERROGATE-ACK", "%s,'result':2,'activation':0", Subscriber)), "mcc pc_defined undefined 3"},
		"PC at home": {At(0, 9, DefinePC("1", 8)) + At(1, 1, tellPC, SS("PC", "DEFINE-USER-ACK", "%s,'result':3", Subscriber)) + At(2, 9, DefinedPC("1", 0)),
			"pc_defined active 1 1=8 pc_assigned declined 2 1=8"},
	} {
		text, _ := list(t, capture(t, c.script), 1)
		var got []string
		for _, m := range parts.FindAllStringSubmatch(text, -1) {
			switch {
			case m[1] != "":
				got = append(got, m[1], m[2])
			case m[3] != "":
				got = append(got, m[3]+"="+m[4])
			default:
				got = append(got, m[0])
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", name, strings.Join(got, " "), c.want)
		}
	}
}
