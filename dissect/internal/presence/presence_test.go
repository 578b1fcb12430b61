package presence_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/testkit"
	. "ppcdump/dissect/internal/testkit/pdus"
	ie "ppcdump/ieformat"
)

type states map[presence.Identity]*presence.Standing

func (all states) Find(id presence.Identity) *presence.Standing { return all[id] }
func (all states) All(yield func(*presence.Standing) bool)      { maps.Values(all)(yield) }

func (all states) State(id presence.Identity) *presence.Standing {
	if all[id] == nil {
		all[id] = new(presence.Standing)
	}
	return all[id]
}

func follow(t *testing.T, script string) states {
	all, order := states{}, 0
	registry := presence.NewRegistry(nil, all)
	kit := testkit.New("", ie.Either)
	kit.Each(t, kit.Script(t, script), func(r *dissect.Record) {
		if u := presence.Read(r); u.Kind != presence.None {
			order++
			registry.Apply(&u, presence.MarkOf(r, order))
		}
	})
	return all
}

func name(id presence.Identity) string {
	if id.Named {
		return fmt.Sprintf("%d/%d/%d", id.MCC, id.MNC, id.SSI)
	}
	return fmt.Sprint(id.SSI)
}

var stateNames = map[presence.GroupState]string{presence.Attached: "in", presence.Unknown: "unknown", presence.Unconfirmed: "unconfirmed",
	presence.Refused: "refused", presence.Removed: "removed", presence.Declined: "declined"}

// String has an entry for each user but 9, who only shows the capture's network.
func (all states) String() string {
	var users []string
	for id, s := range all {
		if s.Empty() || s.AliasOf.SSI != 0 || id.SSI == 9 {
			continue
		}
		facts := map[string]bool{"permanent": s.Registration == presence.Disabled && s.Disabling.Permanent,
			"unread": s.UnreadDGNA.Seen(), fmt.Sprint("alarms:", s.Alarms): s.Alarms > 0}
		for _, m := range s.Groups {
			facts[stateNames[m.State]+":"+name(m.Identity())] = stateNames[m.State] != ""
		}
		if p := s.LastPosition; p != nil {
			facts[fmt.Sprintf("at:%.0f,%.0f", p.Latitude, p.Longitude)] = true
		}
		maps.DeleteFunc(facts, func(_ string, holds bool) bool { return !holds })
		users = append(users, strings.Join(strings.Fields(fmt.Sprintln(name(id), s.Registration, strings.Join(slices.Sorted(maps.Keys(facts)), " "))), " "))
	}
	slices.Sort(users)
	return strings.Join(users, "; ")
}

type cases map[string]struct{ script, want string }

func (all cases) run(t *testing.T) {
	for title, c := range all {
		if got := follow(t, c.script).String(); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", title, got, c.want)
		}
	}
}

const home, third = "'mcc':244,'mnc':1", "'mcc':204,'mnc':3"

var (
	knownHome  = At(0, 9, Demand(ITSIAttach, home))
	registered = At(0, 1, Demand(ITSIAttach, home), Accept(ITSIAttach))
	in90       = registered + At(1, 1, Ask(0, Want(90)), Ack(0))
)

func proceeding(network string) PDU { return MM("D-LOCATION UPDATE PROCEEDING", "'ssi':70", network) }

// with adds members to a group's entry.
func with(entry string, members ...string) string {
	return strings.TrimSuffix(entry, "}") + "," + strings.Join(members, ",") + "}"
}

func visitorGroup(entry string) string { return strings.Replace(entry, "'gssi'", "'vgssi'", 1) }

// 392-2 16.8.7.
func TestGroupsOfOtherNetworks(t *testing.T) {
	const visitor = "262/7/5 registered"
	var (
		visits = knownHome + At(1, 5, Demand(Migrating, Network), proceeding(Network)) + At(2, 70, Demand(Demanded, "'ssi':5", Network), Accept(Demanded))
		paired = visits + At(3, 70, Ask(0, with(Want(90), Network)), Ack(0, with(Grant(90, 1), Network, "'vgssi':80")))
	)
	cases{
		"paired":             {paired, visitor + " in:262/7/90"},
		"radio detaches":     {paired + At(20, 70, Ask(0, visitorGroup(Drop(80))), Ack(0)), visitor},
		"SwMI detaches":      {paired + At(20, 70, Impose(0, visitorGroup(Drop(80)))), visitor + " removed:262/7/90"},
		"attached again":     {paired + At(20, 70, Ask(1, Want(91)), Ack(0), Ask(1, visitorGroup(Want(80))), Ack(0)), visitor + " in:262/7/90"},
		"a new (V)GSSI":      {paired + At(20, 70, Impose(0, with(Grant(90, 1), Network, "'vgssi':81")), Impose(0, visitorGroup(Drop(81)))), visitor + " removed:262/7/90"},
		"(V)GSSI reused":     {paired + At(20, 70, Impose(0, with(Grant(91, 1), Network, "'vgssi':80")), Impose(0, visitorGroup(Drop(80)))), visitor + " in:262/7/90 removed:262/7/91"},
		"pairing comes late": {visits + At(3, 70, Impose(0, visitorGroup(Grant(80, 1))), Impose(0, with(Drop(90), Network, "'vgssi':80"))), visitor + " removed:262/7/90"},
		"local namesake":     {paired + At(20, 70, Ask(0, Want(90)), Ack(1, Drop(90))), visitor + " in:262/7/90 refused:90"},
		"local by its GTSI":  {visits + At(3, 70, Ask(0, with(Want(90), home)), Ack(1, Drop(90))), visitor + " refused:90"},
		"home is seen late":  {At(0, 1, Impose(0, with(Grant(90, 1), home))) + knownHome + At(1, 1, Impose(0, Drop(90))), "1 removed:90"},
		"sent to the group":  {At(0, 80, Impose(0, with(Drop(90), Network, "'vgssi':80"))), ""},
	}.run(t)

	s := follow(t, paired+At(20, 70, Ask(0, Want(90)), Ack(1, Drop(90))))[presence.Identity{SSI: 5, Network: presence.Network{MCC: 262, MNC: 7, Named: true}}]
	for _, called := range []uint32{80, 90} {
		if m := s.Group(called); m == nil || m.State != presence.Attached {
			t.Errorf("a call to %d is for %+v", called, m)
		}
	}
}

// 392-2 16.4.1.1, 16.4.2 and 16.4.3.
func TestPDUsThatNameANetwork(t *testing.T) {
	command := func(network string) PDU {
		return MM("D-LOCATION UPDATE COMMAND", "'group_report_request':1,'cipher_control':0", network)
	}
	two := knownHome + At(1, 5, Demand(Migrating, Network), Demand(Migrating, third))
	cases{
		"reject for another":  {in90 + At(30, 1, Reject(Demanded, 2, Network)), "1 registered in:90; 262/7/1 rejected"},
		"reject for this one": {registered + At(30, 1, Reject(Demanded, 2, home)), "1 rejected"},
		"network not known":   {At(0, 1, Reject(Demanded, 2, Network)), "1 rejected"},
		"command for another": {in90 + At(30, 1, command(Network)), "1 registered in:90; 262/7/1"},
		"command for this":    {in90 + At(30, 1, command(home)), "1 registered"},
		"detach by another":   {in90 + At(30, 1, MM("U-ITSI DETACH", Network)), "1 registered in:90; 262/7/1 detached"},
		"alias from before":   {knownHome + At(1, 70, Demand(Roaming), Reject(Roaming, 3, Network)), "70 rejected"},
		"two with one USSI":   {two + At(2, 5, Reject(Migrating, 12, Network), proceeding(third)), "204/3/5 requested; 262/7/5 rejected"},
		"the other way round": {two + At(2, 5, proceeding(third), Reject(Migrating, 12, Network)), "204/3/5 requested; 262/7/5 rejected"},
		"USSI of a local user": {knownHome + At(1, 5, Demand(Migrating, Network), Demand(ITSIAttach), Accept(ITSIAttach), Reject(Migrating, 12)),
			"262/7/5 rejected; 5 registered"},
	}.run(t)
}

// 392-7 4.4.2.0.
func TestAuthenticationReplacesT351(t *testing.T) {
	var (
		demand    = At(0, 1, Demand(ITSIAttach, "'location_demand':{"+Flagged("detach_all", 1, Want(90))+"}"))
		challenge = MM("D-AUTHENTICATION", "'authentication_subtype':0,'body':'0'")
		accept    = Accept(ITSIAttach, "'location_accept':{'groups_rejected':0}")
	)
	cases{
		"T354":         {demand + At(5, 1, challenge) + At(34, 1, accept), "1 registered in:90"},
		"T354 expires": {demand + At(5, 1, challenge) + At(20, 1, challenge) + At(36, 1, accept), "1 registered unknown:90"},
		"T351 expires": {demand + At(12, 1, accept), "1 registered unknown:90"},
		"too late":     {demand + At(11, 1, challenge) + At(12, 1, accept), "1 registered unknown:90"},
		"a visitor":    {At(0, 5, Demand(Migrating, Network), challenge) + At(20, 5, Reject(Migrating, 19)), "262/7/5 rejected"},
		"alone":        {At(0, 1, challenge), ""},
	}.run(t)
}

// 392-7 5.4, and 392-2 16.8.
func TestDisabling(t *testing.T) {
	var (
		itsi, tei = home + ",'ssi':1", "'tei':'" + strings.Repeat("0", 60) + "'"
		challenge = "'authentication_challenge':'" + strings.Repeat("0", 160) + "'"
		disable   = func(confirm, permanent int, members ...string) PDU {
			return MM("D-DISABLE", append(members, fmt.Sprintf("'confirm':%d,'disabling_type':%d", confirm, permanent))...)
		}
		enable = func(members ...string) PDU { return MM("D-ENABLE", append(members, "'confirm':0")...) }
		status = func(subscription, result int) PDU {
			return MM("U-DISABLE STATUS", fmt.Sprintf("'equipment_status':0,'subscription_status':%d,'disable_result':%d", subscription, result))
		}
		disabled = in90 + At(10, 1, disable(0, 0, itsi))
	)
	const barred, free = "1 disabled in:90", "1 registered in:90"
	cases{
		"intent alone":          {disabled, barred},
		"awaits authentication": {in90 + At(10, 1, disable(0, 0, itsi, challenge)), free},
		"confirmed":             {in90 + At(10, 1, disable(0, 0, itsi, challenge), disable(1, 0, itsi)), barred},
		"radio refuses":         {disabled + At(11, 1, status(0, 5)), free},
		"not supported":         {disabled + At(11, 1, "{'direction':'up',"+MM("MM PDU/FUNCTION NOT SUPPORTED", "'not_supported_pdu_type':3")[1:]), free},
		"the answer alone":      {in90 + At(11, 1, status(2, 0)), barred + " permanent"},
		"another SSI":           {in90 + At(10, 1, disable(0, 0, home, "'ssi':2")), free},
		"another network":       {in90 + At(10, 1, disable(0, 0, Network, "'ssi':1")), free},
		"under an alias":        {At(0, 1, Accept(ITSIAttach, "'ssi':70")) + At(10, 70, disable(0, 0, itsi)), "1 disabled"},
		"unreadable":            {in90 + At(10, 1, MM("D-DISABLE", "'body':'1'")), "1 in:90"},
		"enabled":               {disabled + At(20, 1, enable(itsi)), free},
		"the other part":        {disabled + At(20, 1, enable(tei)), barred},
		"enable awaits":         {disabled + At(20, 1, enable(itsi, challenge)), barred},
		"permanent":             {in90 + At(10, 1, disable(0, 1, tei), enable(tei)), barred + " permanent"},
		"permanent, a visitor":  {At(1, 5, proceeding(Network)) + At(2, 70, Accept(Demanded), disable(0, 1, tei)), "262/7/5 registered"},
		"by its demand":         {in90 + At(10, 1, Demand(DisabledUpdate), Accept(Periodic)), barred},
		"groups stay":           {disabled + At(20, 1, Impose(1, Grant(91, 1)), dgna("DEASSIGN", "[{'group_ssi':90}]")), barred},
		"no report":             {disabled + At(20, 1, MM("D-LOCATION UPDATE COMMAND", "'group_report_request':1,'cipher_control':0")), barred},
		"it answers after all":  {disabled + At(20, 1, Impose(1, Grant(91, 1)), Reply(0)), "1 registered in:91"},
	}.run(t)
}

func dgna(name, groups string) PDU {
	last := map[string]string{"ASSIGN": ",'ack_requested':1", "DEASSIGN": ",'ack_requested':1", "DEASSIGN ACK": ",'ack_complete':1"}[name]
	return SS("DGNA", name, "'groups':%s%s", groups, last)
}

func TestDynamicGroups(t *testing.T) {
	assign := func(gssi, mode int) PDU {
		return dgna("ASSIGN", fmt.Sprintf("[{'group_ssi':%d,'attachment_mode':%d}]", gssi, mode))
	}
	ack := func(gssi, assignment, attachment int) PDU {
		return dgna("ASSIGN ACK", fmt.Sprintf("[{'group_ssi':%d,'result_of_assignment':%d,'result_of_attachment':%d}]", gssi, assignment, attachment))
	}
	var (
		deassign        = dgna("DEASSIGN", "[{'group_ssi':90}]")
		unsupported PDU = "{'direction':'up','ss':[{'service':'DGNA','pdu':'NOT SUPPORTED'}]}"
	)
	const r = "1 registered "
	cases{
		"no answer":            {in90 + At(5, 1, assign(95, 0)), r + "in:90 in:95"},
		"rejected":             {in90 + At(5, 1, assign(95, 0), assign(95, 0), ack(95, 3, 0)), r + "declined:95 in:90"},
		"rejected, but was in": {in90 + At(5, 1, assign(90, 0), ack(90, 0, 0)), r + "unknown:90"},
		"not attached":         {in90 + At(5, 1, assign(95, 0), ack(95, 1, 0)), r + "declined:95 in:90"},
		"only defined":         {in90 + At(5, 1, assign(95, 4), ack(95, 1, 0)), r + "in:90"},
		"not supported":        {in90 + At(5, 1, assign(95, 0), unsupported), r + "declined:95 in:90"},
		"the answer alone":     {At(5, 1, ack(95, 1, 1)), "1 in:95"},
		"lifetimes":            {registered + At(5, 1, assign(95, 0), assign(96, 1), assign(97, 3), Demand(Roaming), Accept(Roaming)), r + "in:95 in:96"},
		"MM detaches it":       {in90 + At(5, 1, assign(95, 0), Ask(1, Want(91)), Ack(0)), r + "in:91"},
		"deassigned":           {in90 + At(5, 1, deassign), r + "removed:90"},
		"deassign unsupported": {in90 + At(5, 1, deassign, unsupported), r + "unknown:90"},
		"its answer alone":     {in90 + At(5, 1, dgna("DEASSIGN ACK", "[{'group_ssi':90,'result_of_deassignment':0}]")), r + "removed:90"},
		"all deassigned":       {in90 + At(5, 1, assign(95, 0), dgna("DEASSIGN", "[]")), r + "removed:95 unknown:90"},
		"two in one PDU":       {in90 + At(5, 1, deassign[:len(deassign)-2]+","+assign(95, 0)[len("{'ss':["):]), r + "in:95 removed:90"},
		"another network's": {in90 + At(5, 1, dgna("ASSIGN", "[{'group_ssi':90,'group_extension':4292615,'vgssi':80,'attachment_mode':0}]"),
			Impose(0, visitorGroup(Drop(80)))), r + "in:90 removed:262/7/90"},
		"does not fit":  {in90 + At(5, 1, "{'ss':[{'service':'DGNA','pdu_type':7,'body':'0101'}]}"), r + "unknown:90 unread"},
		"no layout":     {in90 + At(5, 1, "{'ss':[{'service':'DGNA','pdu_type':15,'body':'0101'}]}"), r + "unknown:90 unread"},
		"may be back":   {in90 + At(5, 1, deassign, "{'ss':[{'service':'DGNA','pdu_type':7,'body':'0101'}]}"), r + "unknown:90 unread"},
		"stays out":     {in90 + At(5, 1, deassign, "{'ss':[{'service':'DGNA','pdu_type':9,'body':'0101'}]}"), r + "removed:90 unread"},
		"settled again": {in90 + At(5, 1, "{'ss':[{'service':'DGNA','pdu_type':15,'body':'0101'}]}", Ask(1, Want(91)), Ack(0)), r + "in:91"},
	}.run(t)
}

func TestCommandsToAGroupLeaveItsMembersInDoubt(t *testing.T) {
	const all, outsider = 1<<24 - 1, "; 2 registered in:91"
	var (
		two      = in90 + At(2, 2, Accept(ITSIAttach), Ask(0, Want(91)), Ack(0))
		assign   = dgna("ASSIGN", "[{'group_ssi':95,'attachment_mode':0}]")
		deassign = dgna("DEASSIGN", "[{'group_ssi':90}]")
		ack      = dgna("ASSIGN ACK", "[{'group_ssi':95,'result_of_assignment':1,'result_of_attachment':1}]")
	)
	const r = "1 registered "
	cases{
		"assign":         {two + At(5, 90, assign), r + "in:90 unknown:95" + outsider},
		"one answers":    {two + At(5, 90, assign) + At(6, 1, ack), r + "in:90 in:95" + outsider},
		"in it already":  {two + At(4, 1, assign) + At(5, 90, assign), r + "in:90 in:95" + outsider},
		"deassign":       {two + At(5, 90, deassign), r + "unknown:90" + outsider},
		"deassign all":   {two + At(5, 90, dgna("DEASSIGN", "[]")), r + "unknown:90" + outsider},
		"unread":         {two + At(5, 90, "{'ss':[{'service':'DGNA','pdu_type':7,'body':'0101'}]}"), r + "unknown:90 unread" + outsider},
		"MM detaches":    {two + At(5, 90, Impose(0, Drop(90))), r + "unknown:90" + outsider},
		"MM replaces":    {two + At(5, 90, Impose(1, Grant(95, 1))), r + "unknown:90 unknown:95" + outsider},
		"to all":         {two + At(5, all, deassign, assign), r + "unknown:90 unknown:95" + outsider + " unknown:95"},
		"has left":       {two + At(4, 1, Ask(0, Drop(90)), Ack(0)) + At(5, 90, assign), "1 registered" + outsider},
		"switched off":   {two + At(4, 1, Detach) + At(5, all, assign), "1 detached" + outsider + " unknown:95"},
		"by its (V)GSSI": {registered + At(4, 1, Impose(0, with(Grant(90, 1), Network, "'vgssi':80"))) + At(5, 80, assign), r + "in:262/7/90 unknown:95"},
	}.run(t)
}

func TestPositions(t *testing.T) {
	const (
		up   = "'U-SDS-DATA','area_selection':0,'called_party_ssi':99"
		down = "'D-SDS-DATA','calling_party_ssi':1"
	)
	long := func(carrier, members string) PDU {
		return PDU(fmt.Sprintf("{'cmce':{'pdu':%s},'lip':{'pdu':'LONG LOCATION REPORT',%s}}", carrier, members))
	}
	const emergency = "'latitude_degrees':50,'longitude_degrees':10,'reason_for_sending':2"
	// Element 17, of 28 bits: address type 1, and SSI 1.
	const terminal1 = ",'type_5_elements':'10001" + "011100" + "0001" + "000000000000000000000001'"
	cases{
		"emergency":        {At(0, 1, Location(50, 10, 2)), "1 alarms:1 at:50,10"},
		"routine":          {At(0, 1, Location(50, 10, 129), Location(-33, -70, 129)), "1 at:-33,-70"},
		"no fix":           {At(0, 1, Location(50, 10, 129), Location(0, 0, 2)), "1 alarms:1 at:50,10"},
		"with the status":  {At(0, 1, Alarm, Location(50, 10, 2)) + At(2, 99, long(down, emergency)), "1 alarms:1 at:50,10"},
		"on its way":       {At(0, 99, long(down, emergency)), "1 alarms:1 at:50,10"},
		"no shape":         {At(0, 1, long(up, "'reason_for_sending':2")), "1 alarms:1"},
		"user data of 2":   {At(0, 1, long(up, "'user_defined_data':2")), ""},
		"with an element":  {At(0, 1, long(up, emergency+",'type_5_elements':'0110000100000000000'")), "1 alarms:1 at:50,10"},
		"another terminal": {At(0, 99, long(down, emergency+",'type_5_elements':'0110000100000000000100010001000000'")), ""},
		"names its sender": {At(0, 1, long(up, emergency+terminal1)), "1 alarms:1 at:50,10"},
		"passed on":        {At(0, 5, long(up, emergency+terminal1)), "1 alarms:1 at:50,10"},
		"an arc's centre": {At(0, 1, long(up, emergency+",'inner_radius':5000,'outer_radius':6000,'start_angle':0,'stop_angle':9,'confidence_level':4")),
			"1 alarms:1"},
		"under an alias": {At(0, 70, Location(50, 10, 129), Demand(Demanded, "'ssi':1")), "1 requested at:50,10"},
	}.run(t)
}

func TestRecentKeepsWhatIsUsed(t *testing.T) {
	recent := presence.Recent[int, int]{Limit: 4}
	for key := 1; key <= 100; key++ {
		if recent.Put(key, key); recent.Get(1) != 1 {
			t.Fatalf("the key in use is gone after %d", key)
		}
	}
	if recent.Get(100) != 100 || recent.Get(90) != 0 {
		t.Error("the latest key is gone, or an old one is kept")
	}
}
