package users_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func ss(service, name, format string, args ...any) pdu {
	return pdu(fmt.Sprintf("{'ss':[{'service':'%s','pdu':'%s',%s}]}", service, name, fmt.Sprintf(format, args...)))
}

const (
	all, speech, data = 0, 1, 2

	first, second, pair = "'identities':[{'ssi':1}]", "'identities':[{'ssi':2}]", "'identities':[{'ssi':1},{'ssi':2}]"
	foreign             = "'identities':[{'ssi':1," + network + "}]"
	thousands           = "'range_type':15,'identities':[{'ssi':1},{'ssi':9000}]"
	others              = "'range_type':15,'identities':[{'ssi':2},{'ssi':9000}]"
	subscriber          = "'subscribers':[{'ssi':1," + network + "}]"
	flags               = "'delivery':0,'acknowledgement':0"
)

func define(whom string, service, priority int) pdu {
	return ss("PPC", "DEFINE", "%s,'activation':0,'definitions':[{'basic_service':%d,'priority':%d}],%s", whom, service, priority, flags)
}

func defined(whom string, result int) pdu {
	return ss("PPC", "DEFINE ACK", "%s,'activation':0,'result':%d", whom, result)
}

func assign(service, priority int) pdu {
	return ss("PPC", "ASSIGN", "'activation':0,'assignments':[{'basic_service':%d,'priority':%d}],'acknowledgement':0", service, priority)
}

func assigned(priority, result int) pdu {
	return ss("PPC", "ASSIGN ACK", "'activation':0,'assignments':[{'basic_service':1,'priority':%d}],'result':%d", priority, result)
}

func definePC(services string, priority int) pdu {
	return ss("PC", "DEFINE", "%s,'activation':0,'definitions':[{'basic_services':[%s],'high_priority':%d,'low_priority':1}],%s", subscriber, services, priority, flags)
}

func definedPC(services string, result int) pdu {
	return ss("PC", "DEFINE-ACK", "%s,'result':%d,'definitions':[{'basic_services':[%s]}]", subscriber, result, services)
}

// Each case gives user 1's provisions as "state frame service=priority". The results are those of 12-16 tables 31 to 33.
func TestPriorities(t *testing.T) {
	var (
		has14    = at(0, 9, define(first, speech, 14), defined(first, 0))
		hasPC    = at(0, 9, definePC("1", 8), definedPC("1", 0))
		withdraw = ss("PPC", "WITHDRAW", "%s,%s", first, flags)
		gone     = ss("PPC", "WITHDRAW ACK", "%s,'result':0", first)
		holds    = ss("PPC", "INTERROGATE ACK", "%s,'result':0,'activation':0,'definitions':[{'basic_service':2,'priority':12}],%s", first, flags)
		tellPC   = ss("PC", "DEFINE-USER", "%s,'acknowledgement':0,'definitions':[{'basic_services':[1],'high_priority':8,'low_priority':1}]", subscriber)
		parts    = regexp.MustCompile(`mcc|p?pc_\w+|state:(\w+)(?:,withdrawal:true)?,frame:(\d+)|basic_service:(\d),priority:(\d+)`)
	)
	for name, c := range map[string]struct{ script, want string }{
		"withdrawn, downlink only":   {has14 + at(9, 9, gone), "ppc_defined withdrawn 3 1=14"},
		"withdrawal unanswered":      {has14 + at(9, 9, withdraw), "ppc_defined active 1 1=14 unconfirmed 3"},
		"defined after withdrawal":   {has14 + at(9, 9, withdraw, gone, define(first, data, 12), defined(first, 0)), "ppc_defined active 5 2=12"},
		"deactivated, downlink only": {has14 + at(9, 9, ss("PPC", "DEFINE ACK", "%s,'activation':1,'result':0", first)), "ppc_defined outdated 1 1=14 deactivated 3"},
		"copy of an answer":          {has14 + at(1, 9, defined(first, 0)), "ppc_defined active 1 1=14"},
		"copy of a request":          {has14 + at(1, 9, define(first, speech, 14)), "ppc_defined active 1 1=14"},
		"not defined":                {has14 + at(9, 9, ss("PPC", "INTERROGATE ACK", "%s,'result':2", first)), "ppc_defined undefined 3"},
		"interrogation fails":        {has14 + at(9, 9, ss("PPC", "INTERROGATE ACK", "%s,'result':3", first)), "ppc_defined active 1 1=14"},
		"interrogation says all":     {has14 + at(9, 9, holds), "ppc_defined active 3 2=12"},
		"interrogation crosses":      {at(0, 9, define(first, data, 13), holds, defined(first, 0)), "ppc_defined active 1 2=13"},
		"not reached":                {at(0, 9, define(first, speech, 14), defined(first, 2)), "ppc_defined unconfirmed 1 1=14"},
		"another network":            {at(0, 9, define(foreign, speech, 15), defined(foreign, 0)), "mcc ppc_defined active 1 1=15"},
		"one answer for two":         {at(0, 9, define(first, speech, 13), define(second, speech, 15), defined(pair, 0)), "ppc_defined active 1 1=13"},
		"answers in turn":            {at(0, 9, define(first, speech, 13), define(first, speech, 15), defined(first, 0), defined(first, 4)), "ppc_defined active 1 1=13"},
		"an answer was lost":         {at(0, 9, define(first, speech, 13)) + at(20, 9, define(first, speech, 15), defined(first, 0)), "ppc_defined active 2 1=15"},
		"refused within a range":     {at(0, 9, define(thousands, speech, 13), defined(first, 5), defined(others, 0)), ""},
		"two services":               {has14 + at(9, 9, define(first, data, 12), defined(first, 0)), "ppc_defined active 1 1=14 active 3 2=12"},
		"all services":               {has14 + at(9, 9, define(first, all, 12), defined(first, 0)), "ppc_defined active 3 0=12"},
		"two assigned":               {at(0, 1, assign(speech, 14), assign(data, 12)), "ppc_assigned active 1 1=14 active 2 2=12"},
		"assignment declined":        {at(0, 1, assign(speech, 14), assign(speech, 12), assigned(12, 3)), "ppc_assigned active 1 1=14 declined 2 1=12"},
		"group's declined":           {at(0, 1, assign(speech, 13)) + at(1, 90, assign(speech, 15)) + at(2, 1, assigned(15, 3)), "ppc_assigned active 1 1=13"},
		"removal declined": {at(0, 1, assign(speech, 14), ss("PPC", "REMOVE", "'acknowledgement':0"), ss("PPC", "REMOVE ACK", "'result':3")),
			"ppc_assigned active 1 1=14 declined 2"},
		"assigned to an alias": {at(0, 1, accept(itsiAttach, "'ssi':70")) + at(1, 70, assign(speech, 14)), "ppc_assigned active 2 1=14"},
		"PC two services":      {hasPC + at(9, 9, definePC("2", 5), definedPC("2", 0)), "mcc pc_defined active 1 1=8 active 3 2=5"},
		"PC answer by service": {at(0, 9, definePC("1,2", 8), definedPC("2", 3), definedPC("1", 0)), "mcc pc_defined active 1 1=8"},
		"PC downlink only":     {hasPC + at(9, 9, definedPC("2", 0)), "mcc pc_defined active 1 1=8 active 3"},
		"PC not defined":       {hasPC + at(9, 9, ss("PC", "INTERROGATE-ACK", "%s,'result':2,'activation':0", subscriber)), "mcc pc_defined undefined 3"},
		"PC at home": {at(0, 9, definePC("1", 8)) + at(1, 1, tellPC, ss("PC", "DEFINE-USER-ACK", "%s,'result':3", subscriber)) + at(2, 9, definedPC("1", 0)),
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
