package users_test

import (
	"regexp"
	"strings"
	"testing"

	"ppcdump/dissect/users"
)

// Each case gives user 1's groups, and what an emergency call to group 90 is then told. The clauses are 392-2's.
func TestGroups(t *testing.T) {
	var (
		in90   = at(0, 1, ask(0, want(90)), ack(0))
		both   = "'location_demand':{" + flagged("detach_all", 1, want(90), want(91)) + "}"
		report = mm("D-ATTACH/DETACH GROUP IDENTITY", "'group_report_request':1,'acknowledgement_request':0,'detach_all':0")
		order  = mm("D-LOCATION UPDATE COMMAND", "'group_report_request':1,'cipher_control':0")
		lists  = regexp.MustCompile(`groups\w*:\[[\d,]*\]|more_groups`)
		many   []string
	)
	for gssi := range users.MaxGroups + 1 {
		many = append(many, want(100+gssi))
	}
	for name, c := range map[string]struct{ script, groups, told string }{
		"16.4.2 no location accept": {at(0, 1, demand(itsiAttach, both), accept(itsiAttach)), "groups_unconfirmed:[90,91]", "group-unconfirmed 2"},
		"16.4.2 all accepted":       {at(0, 1, demand(itsiAttach, both), accept(itsiAttach, "'location_accept':{'groups_rejected':0}")), "groups:[90,91]", ""},
		"16.4.2 a lifetime 3": {at(0, 1, ask(0, want(90), want(91)), ack(0, grant(90, 3), grant(91, 1))) + at(5, 1, demand(periodic), accept(periodic)),
			"groups:[91]", "group-detached 3"},
		"16.4.2 default lifetime": {at(0, 1, accept(itsiAttach, "'default_attachment_lifetime':3")) + in90 + at(5, 1, accept(roaming)), "", "group-detached 4"},
		"16.4.2 b new ITSI": {at(0, 1, impose(0, grant(90, 1), grant(91, 0), grant(92, 2))) + at(5, 1, demand(itsiAttach), accept(itsiAttach)),
			"groups:[91]", "group-detached 2"},
		"16.8.0 no attachment needed": {at(0, 1, impose(0, grant(90, 0)), detach, demand(itsiAttach), accept(itsiAttach)), "groups:[90]", ""},
		"16.4.3 command":              {in90 + at(5, 1, order), "", "group-detached 3"},
		"16.8.3 report":               {in90 + at(5, 1, report), "", "group-detached 3"},
		"16.8.3 report answered":      {in90 + at(5, 1, report, ask(1, want(90)), ack(0)), "groups:[90]", ""},
		"16.8.5 T353":                 {at(0, 1, ask(0, want(90))) + at(11, 1, ack(0)), "groups_unconfirmed:[90]", ""},
		"accept is no answer":         {at(0, 1, ask(0, want(90)), accept(periodic)), "groups_unconfirmed:[90]", ""},
		"one rejected, no list":       {at(0, 1, ask(0, want(90)), ack(1)), "groups_denied:[90]", "group-refused 2"},
		"one of two rejected":         {at(0, 1, ask(0, want(90), want(91)), ack(1)), "groups_unconfirmed:[90,91]", "group-unconfirmed 2"},
		"the other is listed":         {at(0, 1, ask(0, want(90), want(91)), ack(1, grant(91, 1))), "groups:[91] groups_denied:[90]", "group-refused 2"},
		"detachment rejected":         {in90 + at(5, 1, ask(0, drop(90)), ack(1)), "groups:[90]", ""},
		"detachment unanswered":       {in90 + at(5, 1, ask(0, drop(90))), "groups_unconfirmed:[90]", ""},
		"switch":                      {in90 + at(5, 1, ask(1, want(91)), ack(0)), "groups:[91]", "group-detached 4"},
		"SwMI detaches all":           {in90 + at(5, 1, impose(1, grant(91, 1))), "groups:[91]", "group-detached 3"},
		"asking again":                {at(0, 1, ask(0, want(90)), ack(1, drop(90))) + at(5, 1, ask(0, want(90))), "groups_denied:[90]", "group-refused 2"},
		"granted at last":             {at(0, 1, ask(0, want(90)), ack(1, drop(90)), ask(0, want(90)), ack(0)), "groups:[90]", ""},
		"downlink refusal":            {at(0, 1, ack(1, drop(90))), "groups_denied:[90]", "group-refused 1"},
		"downlink switch":             {at(0, 1, ack(0, grant(90, 1)), ack(0, grant(91, 1))), "groups:[91] groups_unconfirmed:[90]", ""},
		"copy of an accept":           {at(0, 1, accept(itsiAttach), accept(itsiAttach)) + in90, "groups:[90]", ""},
		"copy of an answer":           {in90 + at(1, 1, ack(0)), "groups:[90]", ""},
		"copy crosses a request": {at(0, 1, ask(0, want(90)), ack(1, drop(90)), ask(0, want(91)), ack(1, drop(90)), ack(0)),
			"groups:[91] groups_denied:[90]", "group-refused 2"},
		"request and update":    {at(0, 1, ask(0, want(90)), demand(roaming), ack(0), accept(roaming)), "groups:[90]", ""},
		"two requests":          {at(0, 1, ask(0, want(90)), ask(0, want(91)), ack(0), ack(0)), "groups:[90,91]", ""},
		"two, one refused":      {at(0, 1, ask(0, want(90)), ask(0, want(91)), ack(0), ack(1, drop(91))), "groups:[90] groups_denied:[91]", ""},
		"two, one answered":     {at(0, 1, ask(0, want(90)), ask(0, want(91)), ack(0)), "groups_unconfirmed:[90,91]", ""},
		"radio declines":        {at(0, 1, impose(0, grant(90, 1)), reply(1, drop(90))), "groups_declined:[90]", "group-detached 2"},
		"declines with no list": {at(0, 1, impose(0, grant(90, 1)), reply(1)), "groups_declined:[90]", "group-detached 2"},
		"radio agrees to go":    {at(0, 1, impose(0, drop(90)), reply(0, drop(90))), "groups_denied:[90]", "group-detached 1"},
		"bound is lifted":       {at(0, 1, ask(0, many...), ack(0), ask(1, want(90)), ack(0)), "groups:[90]", ""},
	} {
		got, _ := list(t, capture(t, c.script), 1)
		if groups := strings.Join(lists.FindAllString(got, -1), " "); groups != c.groups {
			t.Errorf("%s: got %q, want %q", name, groups, c.groups)
		}
		if told := history(t, c.script+at(20, 1, "request 15 90")); told != c.told {
			t.Errorf("%s: the call is told %q, want %q", name, told, c.told)
		}
	}
	if got, _ := list(t, capture(t, at(0, 1, ask(0, many...), ack(0)))); !strings.Contains(got, "more_groups:true") {
		t.Error(got)
	}
}

func TestRegistrationAndIdentity(t *testing.T) {
	var (
		aliased    = at(0, 1, demand(itsiAttach), accept(itsiAttach, "'ssi':70"))
		inMLE      = pdu("{'mle':{'pdu':'D-PREPARE-FAIL','fail_cause':2}," + reject(restoring, 4)[1:])
		proceeding = mm("D-LOCATION UPDATE PROCEEDING", "'ssi':70", network)
		visits     = at(2, 1, demand(migrating, network), proceeding) + at(3, 70, demand(demanded, "'ssi':1", network), accept(migrated))
		noise      = regexp.MustCompile(`,(\w+_time|reject_reason):[^,}]*|,(calls_\w+|emergency_\w+|preempt\w+|alarms):0`)
	)
	const registered = "{ssi:1,registration:registered,registration_frame:"
	for name, c := range map[string]struct{ script, want string }{
		"16.4.1.2 in the MLE": {at(0, 1, accept(itsiAttach), inMLE), registered + "1,reject_cause:4,reject_frame:2,reject_forward:true}"},
		"16.4.1.2 by its area": {at(0, 1, accept(itsiAttach), demand(restoring, "'location_area':5"), reject(restoring, 4)),
			registered + "1,reject_cause:4,reject_frame:3,reject_forward:true}"},
		"retry":            {at(0, 1, reject(itsiAttach, 3), demand(itsiAttach)), "{ssi:1,registration:requested,registration_frame:2,reject_cause:3,reject_frame:1}"},
		"16.4.2 d":         {at(0, 1, demand(disabled), accept(disabled)), "{ssi:1,registration:disabled,registration_frame:2}"},
		"alias detaches":   {aliased + at(5, 70, detach), "{ssi:1,registration:detached,registration_frame:3,alias:70}"},
		"alias renewed":    {aliased + at(5, 70, accept(periodic, "'ssi':71")) + at(9, 71, detach), "{ssi:1,registration:detached,registration_frame:4,alias:71}"},
		"alias reused":     {aliased + at(5, 2, accept(itsiAttach, "'ssi':70")) + at(9, 70, detach), registered + "2}"},
		"alias is an ISSI": {aliased + at(5, 70, demand(itsiAttach), reject(itsiAttach, 1)), registered + "2}"},
		"alias revealed":   {at(0, 70, accept(periodic), demand(demanded, "'ssi':1")), registered + "1,alias:70}"},
		"alias calls": {aliased + at(5, 70, alarm) + at(5.2, 90, relayed) + at(6, 70, "request 15 90", "proceeding 7") + at(6.5, 90, "setup 7 15 1") + at(7, 70, "connect 7"),
			registered + "2,alias:70,alarms:1,calls_made:1,emergency_calls:1,last_alarm_frame:3}"},
		"16.4.1.1 b visitor": {at(0, 1, detach) + visits,
			"{ssi:1,registration:detached,registration_frame:1}\n{ssi:1,mcc:262,mnc:7,registration:registered,registration_frame:5,alias:70}"},
		"visitor rejected": {at(0, 1, demand(migrating, network), reject(migrating, 12, network)),
			"{ssi:1,mcc:262,mnc:7,registration:rejected,registration_frame:2,reject_cause:12,reject_frame:2}"},
		"16.4.1.1 c back home": {at(0, 1, demand(migrating, network), accept(migrated)), registered + "2}"},
		"foreign alarm":        {at(0, 90, abroad), "{ssi:1,mcc:262,mnc:7,alarms:1,last_alarm_frame:1}"},
		"network proves local": {at(0, 90, abroad) + at(5, 1, demand(itsiAttach, network), accept(itsiAttach)), registered + "3,alarms:1,last_alarm_frame:1}"},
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
		heard    = at(0, 90, relayed)
		rejected = at(0, 1, reject(itsiAttach, 1))
		aliased  = at(0, 1, accept(itsiAttach, "'ssi':70")) + at(1, 70, detach)
	)
	for name, c := range map[string]struct{ script, want string }{
		"D-SETUP alone":       {heard + at(2, 90, "setup 7 15 1"), "alarm 1"},
		"D-CONNECT first":     {at(0, 1, ack(1, drop(90))) + at(2, 1, "connect 7") + at(2.1, 90, "setup 7 15 1"), "group-refused 1"},
		"late entry":          {heard + at(2, 90, "setup 7 15 1 notification_indicator=1"), ""},
		"ordinary call":       {heard + at(2, 1, "connect 7") + at(2.1, 90, "setup 7 3 1"), ""},
		"raised to emergency": {heard + at(2, 1, "request 0 90", "connect 7 15"), "alarm 1"},
		"downlink refusal":    {rejected + at(2, 1, "release 0 16"), "registration-rejected 1"},
		"priority not shown":  {rejected + at(2, 1, "connect 7"), ""},
		"long ago":            {rejected + at(601, 1, "request 15 90"), ""},
		"retry":               {rejected + at(1, 1, "request 15 90", "release 0 16", accept(itsiAttach)) + at(3, 1, "request 15 90", "connect 7"), "registration-rejected 1"},
		"during the set-up":   {at(0, 1, "request 15 90", alarm, detach), "alarm 2, detached 3"},
		"after the set-up":    {at(0, 1, "request 15 90", "connect 7", detach), ""},
		"forward":             {at(0, 1, reject(restoring, 7), "request 15 90"), ""},
		"disabled":            {at(0, 1, accept(disabled), "request 15 90"), "disabled 1"},
		"under an alias":      {aliased + at(5, 1, "request 15 90"), "detached 2"},
		"same alias again":    {aliased + at(10, 1, accept(itsiAttach, "'ssi':70")) + at(15, 70, "request 15 90"), ""},
		"foreign alarm":       {at(0, 90, abroad) + at(2, 1, "request 15 90"), ""},
		"foreign caller":      {heard + at(2, 90, "setup 7 15 1 calling_party_mcc=262 calling_party_mnc=7"), ""},
		"foreign both":        {at(0, 90, abroad) + at(2, 90, "setup 7 15 1 calling_party_mcc=262 calling_party_mnc=7"), "alarm 1"},
	} {
		if got := history(t, c.script); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
