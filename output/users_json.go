package output

import (
	"ppcdump/dissect/calls"
	"ppcdump/dissect/users"
)

func (o *Out) writeUserJSON(all []*users.User) {
	for _, u := range all {
		(&jsonWriter{Out: o}).writeUser(u)
		_ = o.flushIfFull() // Flush returns any error
	}
}

func (j *jsonWriter) writeSSIs(key string, all []uint32) {
	if len(all) > 0 {
		j.Open(key, true)
		for _, ssi := range all {
			j.Number("", ssi)
		}
		j.Close(true)
	}
}

func (j *jsonWriter) writeNetwork(prefix string, id users.Identity) {
	if id.Named {
		j.Number(prefix+"mcc", uint32(id.MCC))
		j.Number(prefix+"mnc", uint32(id.MNC))
	}
}

func (j *jsonWriter) writeUser(u *users.User) {
	j.Open("", false)
	j.Number("ssi", u.SSI)
	j.writeNetwork("", u.Identity)
	if u.IsGroup {
		j.boolMember("group", true)
	}
	if u.Registration != users.NotSeen {
		j.Name("registration", u.Registration.String())
		j.writeMark("registration_", u.Since)
	}
	if permanentlyDisabled(u) {
		j.boolMember("disabled_permanently", true)
	}
	if r := u.Rejection; r.At.Seen() {
		j.Number("reject_cause", r.Cause)
		j.Text("reject_reason", calls.RejectCauseName(r.Cause))
		j.writeMark("reject_", r.At)
	}
	if u.Rejection.Forward {
		j.boolMember("reject_forward", true)
	}
	j.optionalMember("alias", calls.Fact{Value: u.Alias, Known: u.Alias != 0})
	j.optionalMember("alias_of", calls.Fact{Value: u.AliasOf.SSI, Known: u.AliasOf.SSI != 0})
	j.writeNetwork("alias_of_", u.AliasOf)
	for _, l := range groupLists {
		j.writeSSIs(l.key, u.SSIsIn(l.list))
	}
	j.writeForeignGroups(u)
	if u.UnreadDGNA.Seen() {
		j.writeMark("unread_dgna_", u.UnreadDGNA)
	}
	if u.MoreGroups {
		j.boolMember("more_groups", true)
	}
	for _, list := range provisionLists(u) {
		j.writeProvisions(list)
	}
	for _, c := range userCounts(u) {
		j.intMember(c.key, c.n)
	}
	if u.Alarms > 0 {
		j.writeMark("last_alarm_", u.LastAlarm)
	}
	if p := u.LastPosition; p != nil {
		j.Decimal("latitude_degrees", p.Latitude)
		j.Decimal("longitude_degrees", p.Longitude)
		j.writeMark("position_", p.At)
	}
	j.endRecord()
}

func (j *jsonWriter) writeForeignGroups(u *users.User) {
	all := foreignGroups(u)
	if all == nil {
		return
	}
	j.Open("foreign_groups", true)
	for _, g := range all {
		j.Open("", false)
		j.Number("ssi", g.SSI)
		j.writeNetwork("", g.Identity)
		if vgssi := u.VGSSI(g.Identity); vgssi != 0 {
			j.Number("vgssi", vgssi)
		}
		j.Name("state", g.state)
		j.Close(false)
	}
	j.Close(true)
}

func (j *jsonWriter) writeProvisions(list provisionList) {
	if len(list.all) == 0 {
		return
	}
	j.Open(list.service+"_"+list.step, true)
	for _, p := range list.all {
		j.Open("", false)
		j.Name("state", p.State.String())
		if p.Withdrawal {
			j.boolMember("withdrawal", true)
		}
		j.writeMark("", p.At)
		j.Open("priorities", true)
		for _, l := range p.Levels {
			j.Open("", false)
			j.intMember("basic_service", int(l.Service))
			j.intMember("priority", int(l.Priority))
			if l.HasSecond {
				j.intMember(list.secondKey, int(l.Second))
			}
			j.Close(false)
		}
		j.Close(true)
		j.Close(false)
	}
	j.Close(true)
}
