package users_test

import (
	"regexp"
	"strings"
	"testing"

	. "ppcdump/dissect/internal/testkit/pdus"
	"ppcdump/dissect/users"
)

// Each case gives user 1's groups, and what an emergency call to group 90 is then told. The clauses are 392-2's.
func TestGroups(t *testing.T) {
	var (
		in90   = At(0, 1, Ask(0, Want(90)), Ack(0))
		both   = "'location_demand':{" + Flagged("detach_all", 1, Want(90), Want(91)) + "}"
		report = MM("D-ATTACH/DETACH GROUP IDENTITY", "'group_report_request':1,'acknowledgement_request':0,'detach_all':0")
		order  = MM("D-LOCATION UPDATE COMMAND", "'group_report_request':1,'cipher_control':0")
		lists  = regexp.MustCompile(`groups\w*:\[[\d,]*\]|more_groups`)
		many   []string
	)
	for gssi := range users.MaxGroups + 1 {
		many = append(many, Want(100+gssi))
	}
	for name, c := range map[string]struct{ script, groups, told string }{
		"16.4.2 no location accept": {At(0, 1, Demand(ITSIAttach, both), Accept(ITSIAttach)), "groups_unconfirmed:[90,91]", "group-unconfirmed 2"},
		"16.4.2 all accepted":       {At(0, 1, Demand(ITSIAttach, both), Accept(ITSIAttach, "'location_accept':{'groups_rejected':0}")), "groups:[90,91]", ""},
		"16.4.2 a lifetime 3": {At(0, 1, Ask(0, Want(90), Want(91)), Ack(0, Grant(90, 3), Grant(91, 1))) + At(5, 1, Demand(Periodic), Accept(Periodic)),
			"groups:[91]", "group-detached 3"},
		"16.4.2 default lifetime": {At(0, 1, Accept(ITSIAttach, "'default_attachment_lifetime':3")) + in90 + At(5, 1, Accept(Roaming)), "", "group-detached 4"},
		"16.4.2 b new ITSI": {At(0, 1, Impose(0, Grant(90, 1), Grant(91, 0), Grant(92, 2))) + At(5, 1, Demand(ITSIAttach), Accept(ITSIAttach)),
			"groups:[91]", "group-detached 2"},
		"16.8.0 no attachment needed": {At(0, 1, Impose(0, Grant(90, 0)), Detach, Demand(ITSIAttach), Accept(ITSIAttach)), "groups:[90]", ""},
		"16.4.3 command":              {in90 + At(5, 1, order), "", "group-detached 3"},
		"16.8.3 report":               {in90 + At(5, 1, report), "", "group-detached 3"},
		"16.8.3 report answered":      {in90 + At(5, 1, report, Ask(1, Want(90)), Ack(0)), "groups:[90]", ""},
		"16.8.5 T353":                 {At(0, 1, Ask(0, Want(90))) + At(11, 1, Ack(0)), "groups_unconfirmed:[90]", ""},
		"accept is no answer":         {At(0, 1, Ask(0, Want(90)), Accept(Periodic)), "groups_unconfirmed:[90]", ""},
		"one rejected, no list":       {At(0, 1, Ask(0, Want(90)), Ack(1)), "groups_denied:[90]", "group-refused 2"},
		"one of two rejected":         {At(0, 1, Ask(0, Want(90), Want(91)), Ack(1)), "groups_unconfirmed:[90,91]", "group-unconfirmed 2"},
		"the other is listed":         {At(0, 1, Ask(0, Want(90), Want(91)), Ack(1, Grant(91, 1))), "groups:[91] groups_denied:[90]", "group-refused 2"},
		"detachment rejected":         {in90 + At(5, 1, Ask(0, Drop(90)), Ack(1)), "groups:[90]", ""},
		"detachment unanswered":       {in90 + At(5, 1, Ask(0, Drop(90))), "groups_unconfirmed:[90]", ""},
		"switch":                      {in90 + At(5, 1, Ask(1, Want(91)), Ack(0)), "groups:[91]", "group-detached 4"},
		"SwMI detaches all":           {in90 + At(5, 1, Impose(1, Grant(91, 1))), "groups:[91]", "group-detached 3"},
		"asking again":                {At(0, 1, Ask(0, Want(90)), Ack(1, Drop(90))) + At(5, 1, Ask(0, Want(90))), "groups_denied:[90]", "group-refused 2"},
		"granted at last":             {At(0, 1, Ask(0, Want(90)), Ack(1, Drop(90)), Ask(0, Want(90)), Ack(0)), "groups:[90]", ""},
		"downlink refusal":            {At(0, 1, Ack(1, Drop(90))), "groups_denied:[90]", "group-refused 1"},
		"downlink switch":             {At(0, 1, Ack(0, Grant(90, 1)), Ack(0, Grant(91, 1))), "groups:[91] groups_unconfirmed:[90]", ""},
		"copy of an accept":           {At(0, 1, Accept(ITSIAttach), Accept(ITSIAttach)) + in90, "groups:[90]", ""},
		"copy of an answer":           {in90 + At(1, 1, Ack(0)), "groups:[90]", ""},
		"copy crosses a request": {At(0, 1, Ask(0, Want(90)), Ack(1, Drop(90)), Ask(0, Want(91)), Ack(1, Drop(90)), Ack(0)),
			"groups:[91] groups_denied:[90]", "group-refused 2"},
		"request and update":    {At(0, 1, Ask(0, Want(90)), Demand(Roaming), Ack(0), Accept(Roaming)), "groups:[90]", ""},
		"two requests":          {At(0, 1, Ask(0, Want(90)), Ask(0, Want(91)), Ack(0), Ack(0)), "groups:[90,91]", ""},
		"two, one refused":      {At(0, 1, Ask(0, Want(90)), Ask(0, Want(91)), Ack(0), Ack(1, Drop(91))), "groups:[90] groups_denied:[91]", ""},
		"two, one answered":     {At(0, 1, Ask(0, Want(90)), Ask(0, Want(91)), Ack(0)), "groups_unconfirmed:[90,91]", ""},
		"radio declines":        {At(0, 1, Impose(0, Grant(90, 1)), Reply(1, Drop(90))), "groups_declined:[90]", "group-detached 2"},
		"declines with no list": {At(0, 1, Impose(0, Grant(90, 1)), Reply(1)), "groups_declined:[90]", "group-detached 2"},
		"radio agrees to go":    {At(0, 1, Impose(0, Drop(90)), Reply(0, Drop(90))), "groups_denied:[90]", "group-detached 1"},
		"bound is lifted":       {At(0, 1, Ask(0, many...), Ack(0), Ask(1, Want(90)), Ack(0)), "groups:[90]", ""},
	} {
		got, _ := list(t, capture(t, c.script), 1)
		if groups := strings.Join(lists.FindAllString(got, -1), " "); groups != c.groups {
			t.Errorf("%s: got %q, want %q", name, groups, c.groups)
		}
		if told := history(t, c.script+At(20, 1, "request 15 90")); told != c.told {
			t.Errorf("%s: the call is told %q, want %q", name, told, c.told)
		}
	}
	if got, _ := list(t, capture(t, At(0, 1, Ask(0, many...), Ack(0)))); !strings.Contains(got, "more_groups:true") {
		t.Error(got)
	}
}

func TestRegistrationAndIdentity(t *testing.T) {
	var (
		aliased    = At(0, 1, Demand(ITSIAttach), Accept(ITSIAttach, "'ssi':70"))
		inMLE      = PDU("{'mle':{'pdu':'D-PREPARE-FAIL','fail_cause':2}," + Reject(Restoring, 4)[1:])
		proceeding = MM("D-LOCATION UPDATE PROCEEDING", "'ssi':70", Network)
		visits     = At(2, 1, Demand(Migrating, Network), proceeding) + At(3, 70, Demand(Demanded, "'ssi':1", Network), Accept(Migrated))
		noise      = regexp.MustCompile(`,(\w+_time|reject_reason):[^,}]*|,(calls_\w+|emergency_\w+|preempt\w+|alarms):0`)
	)
	const registered = "{ssi:1,registration:registered,registration_frame:"
	for name, c := range map[string]struct{ script, want string }{
		"16.4.1.2 in the MLE": {At(0, 1, Accept(ITSIAttach), inMLE), registered + "1,reject_cause:4,reject_frame:2,reject_forward:true}"},
		"16.4.1.2 by its area": {At(0, 1, Accept(ITSIAttach), Demand(Restoring, "'location_area':5"), Reject(Restoring, 4)),
			registered + "1,reject_cause:4,reject_frame:3,reject_forward:true}"},
		"retry":            {At(0, 1, Reject(ITSIAttach, 3), Demand(ITSIAttach)), "{ssi:1,registration:requested,registration_frame:2,reject_cause:3,reject_frame:1}"},
		"16.4.2 d":         {At(0, 1, Demand(DisabledUpdate), Accept(DisabledUpdate)), "{ssi:1,registration:disabled,registration_frame:2}"},
		"alias detaches":   {aliased + At(5, 70, Detach), "{ssi:1,registration:detached,registration_frame:3,alias:70}"},
		"alias renewed":    {aliased + At(5, 70, Accept(Periodic, "'ssi':71")) + At(9, 71, Detach), "{ssi:1,registration:detached,registration_frame:4,alias:71}"},
		"alias reused":     {aliased + At(5, 2, Accept(ITSIAttach, "'ssi':70")) + At(9, 70, Detach), registered + "2}"},
		"alias is an ISSI": {aliased + At(5, 70, Demand(ITSIAttach), Reject(ITSIAttach, 1)), registered + "2}"},
		"alias revealed":   {At(0, 70, Accept(Periodic), Demand(Demanded, "'ssi':1")), registered + "1,alias:70}"},
		"alias calls": {aliased + At(5, 70, Alarm) + At(5.2, 90, RelayedAlarm) + At(6, 70, "request 15 90", "proceeding 7") + At(6.5, 90, "setup 7 15 1") + At(7, 70, "connect 7"),
			registered + "2,alias:70,alarms:1,calls_made:1,emergency_calls:1,last_alarm_frame:3}"},
		"16.4.1.1 b visitor": {At(0, 1, Detach) + visits,
			"{ssi:1,registration:detached,registration_frame:1}\n{ssi:1,mcc:262,mnc:7,registration:registered,registration_frame:5,alias:70}"},
		"visitor rejected": {At(0, 1, Demand(Migrating, Network), Reject(Migrating, 12, Network)),
			"{ssi:1,mcc:262,mnc:7,registration:rejected,registration_frame:2,reject_cause:12,reject_frame:2}"},
		"16.4.1.1 c back home": {At(0, 1, Demand(Migrating, Network), Accept(Migrated)), registered + "2}"},
		"foreign alarm":        {At(0, 90, ForeignAlarm), "{ssi:1,mcc:262,mnc:7,alarms:1,last_alarm_frame:1}"},
		"network proves local": {At(0, 90, ForeignAlarm) + At(5, 1, Demand(ITSIAttach, Network), Accept(ITSIAttach)), registered + "3,alarms:1,last_alarm_frame:1}"},
	} {
		got, _ := list(t, capture(t, c.script), 1)
		if got = strings.TrimSpace(noise.ReplaceAllString(got, "")); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, c.want)
		}
	}
	if got, _ := list(t, capture(t, aliased), 70); !strings.Contains(got, registered) || !strings.Contains(got, "{ssi:70,alias_of:1,") {
		t.Errorf("an alias lists %s", got)
	}
}

func TestCallerHistory(t *testing.T) {
	var (
		heard    = At(0, 90, RelayedAlarm)
		rejected = At(0, 1, Reject(ITSIAttach, 1))
		aliased  = At(0, 1, Accept(ITSIAttach, "'ssi':70")) + At(1, 70, Detach)
	)
	for name, c := range map[string]struct{ script, want string }{
		"D-SETUP alone":       {heard + At(2, 90, "setup 7 15 1"), "alarm 1"},
		"D-CONNECT first":     {At(0, 1, Ack(1, Drop(90))) + At(2, 1, "connect 7") + At(2.1, 90, "setup 7 15 1"), "group-refused 1"},
		"late entry":          {heard + At(2, 90, "setup 7 15 1 notification_indicator=1"), ""},
		"ordinary call":       {heard + At(2, 1, "connect 7") + At(2.1, 90, "setup 7 3 1"), ""},
		"raised to emergency": {heard + At(2, 1, "request 0 90", "connect 7 15"), "alarm 1"},
		"downlink refusal":    {rejected + At(2, 1, "release 0 16"), "registration-rejected 1"},
		"priority not shown":  {rejected + At(2, 1, "connect 7"), ""},
		"long ago":            {rejected + At(601, 1, "request 15 90"), ""},
		"retry":               {rejected + At(1, 1, "request 15 90", "release 0 16", Accept(ITSIAttach)) + At(3, 1, "request 15 90", "connect 7"), "registration-rejected 1"},
		"during the set-up":   {At(0, 1, "request 15 90", Alarm, Detach), "alarm 2, detached 3"},
		"after the set-up":    {At(0, 1, "request 15 90", "connect 7", Detach), ""},
		"forward":             {At(0, 1, Reject(Restoring, 7), "request 15 90"), ""},
		"disabled":            {At(0, 1, Accept(DisabledUpdate), "request 15 90"), "disabled 1"},
		"D-DISABLE":           {At(0, 1, MM("D-DISABLE", "'confirm':0,'disabling_type':0,'ssi':1", Network), "request 15 90"), "disabled 1"},
		"emergency position":  {At(0, 1, Location(50, 10, 2), "request 15 90"), "alarm 1"},
		"routine position":    {At(0, 1, Location(50, 10, 129), "request 15 90"), ""},
		"DGNA deassigns":      {At(0, 1, SS("DGNA", "DEASSIGN", "'groups':[{'group_ssi':90}],'ack_requested':0"), "request 15 90"), "group-detached 1"},
		"under an alias":      {aliased + At(5, 1, "request 15 90"), "detached 2"},
		"same alias again":    {aliased + At(10, 1, Accept(ITSIAttach, "'ssi':70")) + At(15, 70, "request 15 90"), ""},
		"foreign alarm":       {At(0, 90, ForeignAlarm) + At(2, 1, "request 15 90"), ""},
		"foreign caller":      {heard + At(2, 90, "setup 7 15 1 calling_party_mcc=262 calling_party_mnc=7"), ""},
		"foreign both":        {At(0, 90, ForeignAlarm) + At(2, 90, "setup 7 15 1 calling_party_mcc=262 calling_party_mnc=7"), "alarm 1"},
	} {
		if got := history(t, c.script); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
