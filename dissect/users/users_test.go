package users_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/users"
	ie "ppcdump/ieformat"
	"ppcdump/output"
)

func list(t *testing.T, in io.Reader, only ...uint32) (text string, register *users.Register) {
	stream := dissect.NewCatalog().NewStream(dissect.Options{}, func(r *dissect.Record) error {
		register.Add(r)
		return nil
	})
	register = users.NewRegister(&stream.Seen, only...)
	testkit.Feed(t, stream, in)
	var b strings.Builder
	out := output.New(&b, false)
	testkit.Must(t, out.Users("json", register.Close()))
	testkit.Must(t, out.Flush())
	return strings.ReplaceAll(b.String(), `"`, ""), register
}

// line is a line of a script, whose JSON may use ' for ".
func line(ssi int, format string, args ...any) string {
	return fmt.Sprintf("0 %d {%s}\n", ssi, strings.ReplaceAll(fmt.Sprintf(format, args...), "'", `"`))
}

func TestUsers(t *testing.T) {
	var (
		demand = line(1, "'mm':{'pdu':'U-LOCATION UPDATE DEMAND','location_update_type':3,'append_la':0,'cipher_control':0}")
		accept = line(1, "'mm':{'pdu':'D-LOCATION UPDATE ACCEPT','location_update_accept_type':3}")
		reject = line(1, "'mm':{'pdu':'D-LOCATION UPDATE REJECT','location_update_type':3,'reject_cause':3,'cipher_control':0}")
		attach = line(1, "'mm':{'pdu':'U-ATTACH/DETACH GROUP IDENTITY','group_report_request':0,'detach_all':1,"+
			"'groups':[{'detach':0,'class_of_usage':4,'gssi':90},{'detach':0,'class_of_usage':4,'gssi':91}]}")
		ack   = "'mm':{'pdu':'D-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT','groups_rejected':%d%s}"
		alarm = line(1, "'cmce':{'pdu':'U-STATUS','area_selection':0,'called_party_ssi':90,'pre_coded_status':0}")
		heard = line(90, "'cmce':{'pdu':'D-STATUS','calling_party_ssi':1,'pre_coded_status':0}")
	)
	define := func(identities string, priority int) string {
		return line(9, "'ss':[{'service':'PPC','pdu':'DEFINE',%s,'activation':0,'definitions':[{'basic_service':0,'priority':%d}],'delivery':1,'acknowledgement':1}]", identities, priority)
	}
	answer := func(identities string, result int) string {
		return line(9, "'ss':[{'service':'PPC','pdu':'DEFINE ACK',%s,'activation':0,'result':%d}]", identities, result)
	}
	const one, wide = "'identities':[{'ssi':1}]", "'range_type':15,'identities':[{'ssi':1},{'ssi':999999}]"
	for _, c := range []struct{ script, has, lacks string }{
		{demand, "registration:requested", ""},
		{demand + accept + demand, "registration:registered,registration_frame:2", ""}, // a copy
		{accept + demand + reject, "registration:rejected,registration_frame:3", ""},
		{reject, "reject_cause:3,reject_reason:LA not allowed", ""},
		{reject + accept, "registration:registered", "reject_cause"},
		{attach, "groups_unconfirmed:[90,91]", "groups:"},
		{attach + line(1, ack, 0, ""), "groups:[90,91]", ""},
		{attach + line(1, ack, 1, ",'groups':[{'detach':1,'detachment_reason':0,'gssi':91}]"), "groups:[90],groups_denied:[91]", ""},
		{attach + line(1, ack, 0, "") + line(1, "'mm':{'pdu':'U-ITSI DETACH'}"), "registration:detached", "groups"},
		{alarm + alarm + heard, "alarms:1,", ""},
		{heard, "alarms:1,", ""},
		{define(one, 13), "ppc_defined:[{state:unconfirmed,frame:1,", ""},
		{define(one, 13) + answer(one, 4), "ssi:1", "ppc_defined"},
		{define(one, 13) + answer(one, 1), "state:changed", ""},
		{define(one, 13) + answer(one, 0) + define(one, 14) + answer(one, 4), "priorities:[{basic_service:0,priority:13}]", ""},
		{define(wide, 12) + answer(wide, 0) + accept, "ppc_defined:[{state:active,frame:1,", ""},
		{define(wide, 12) + answer(wide, 0) + define(one, 14) + answer(one, 0), "priority:14", ""},
		{line(1, "'ss':[{'service':'PC','pdu':'DEFINE-USER','subscribers':[{'ssi':1,'mcc':1,'mnc':1}],'acknowledgement':1,'definitions':"+
			"[{'basic_services':[1,2],'high_priority':8,'low_priority':3},{'basic_services':[3],'high_priority':2,'low_priority':1}]}]"),
			"[{basic_service:1,priority:8,low_priority:3},{basic_service:2,priority:8,low_priority:3},{basic_service:3,priority:2,low_priority:1}]", ""},
		{"0 1 request 15 90\n1 1 release 0 5\n2 1 request 15 90\n3 1 release 0 5", "calls_made:1,calls_received:0,emergency_calls:1,emergency_calls_failed:1", ""},
		{"0 90 setup 4 3 1\n5 2 request 15 91\n5 90 release 4 9\n6 2 connect 7", "preempted:1,preemptions:0", ""},
		{"0 90 setup 4 3 2\n5 1 request 15 91\n5 90 release 4 9\n6 1 connect 7", "preempted:0,preemptions:1", ""},
	} {
		got, _ := list(t, testkit.New("", ie.Either).Script(t, c.script), 1)
		if !strings.Contains(got, c.has) || c.lacks != "" && strings.Contains(got, c.lacks) {
			t.Errorf("%s\ngot %s, want %s and no %s", c.script, got, c.has, c.lacks)
		}
	}
}

// Two radios of the real cell register, attach to one group, and each call it once.
func TestRealCell(t *testing.T) {
	got, _ := list(t, testkit.Outside(t, "testnet/osmo-tetra.pcap.gz"))
	if strings.Count(got, "registration:registered") != 2 || strings.Count(got, "groups:[8388609],alarms:0,calls_made:1,") != 2 {
		t.Error(got)
	}
}

func TestUsersAreBounded(t *testing.T) {
	var script strings.Builder
	for from := 1; from < users.MaxUsers+256; from += 256 {
		script.WriteString(line(1, "'ss':[{'service':'PPC','pdu':'WITHDRAW','range_type':15,'identities':[{'ssi':%d},{'ssi':%d}],'delivery':1,'acknowledgement':1}]", from, from+255))
	}
	got, register := list(t, testkit.New("", ie.Either).Script(t, script.String()))
	if n := strings.Count(got, "\n"); n != users.MaxUsers || register.LeftOut != 256 {
		t.Errorf("%d users, and %d left out", n, register.LeftOut)
	}
}
