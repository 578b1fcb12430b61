package output

import (
	"ppcdump/dissect/calls"
	"ppcdump/dissect/users"
)

func (o *Out) userJSON(all []*users.User) {
	for _, u := range all {
		(&jsonWriter{Out: o}).user(u)
		_ = o.flushIfFull() // the error stays in Out
	}
}

func (j *jsonWriter) mark(prefix string, m users.Mark) {
	j.count(prefix+"frame", m.Frame)
	if m.HasTime {
		j.timestamp(prefix+"time", int64(m.Clock))
	}
}

func (j *jsonWriter) ssis(key string, all []uint32) {
	if len(all) > 0 {
		j.Open(key, true)
		for _, ssi := range all {
			j.Number("", ssi)
		}
		j.Close(true)
	}
}

func (j *jsonWriter) network(prefix string, id users.Identity) {
	if id.Named {
		j.Number(prefix+"mcc", uint32(id.MCC))
		j.Number(prefix+"mnc", uint32(id.MNC))
	}
}

func (j *jsonWriter) user(u *users.User) {
	j.Open("", false)
	j.Number("ssi", u.SSI)
	j.network("", u.Identity)
	if u.IsGroup {
		j.bool("group", true)
	}
	if u.Registration != users.NotSeen {
		j.Name("registration", u.Registration.String())
		j.mark("registration_", u.Since)
	}
	if permanentlyDisabled(u) {
		j.bool("disabled_permanently", true)
	}
	if r := u.Rejection; r.At.Seen() {
		j.Number("reject_cause", r.Cause)
		j.Text("reject_reason", calls.RejectCauseName(r.Cause))
		j.mark("reject_", r.At)
	}
	if u.Rejection.Forward {
		j.bool("reject_forward", true)
	}
	j.fact("alias", calls.Fact{Value: u.Alias, Known: u.Alias != 0})
	j.fact("alias_of", calls.Fact{Value: u.AliasOf.SSI, Known: u.AliasOf.SSI != 0})
	j.network("alias_of_", u.AliasOf)
	for _, l := range groupLists {
		j.ssis(l.key, u.SSIsIn(l.list))
	}
	j.foreignGroups(u)
	if u.UnreadDGNA.Seen() {
		j.mark("unread_dgna_", u.UnreadDGNA)
	}
	if u.MoreGroups {
		j.bool("more_groups", true)
	}
	for _, list := range provisions(u) {
		j.provisions(list)
	}
	for _, c := range userCounts(u) {
		j.count(c.key, c.n)
	}
	if u.Alarms > 0 {
		j.mark("last_alarm_", u.LastAlarm)
	}
	if p := u.LastPosition; p != nil {
		j.Decimal("latitude_degrees", p.Latitude)
		j.Decimal("longitude_degrees", p.Longitude)
		j.mark("position_", p.At)
	}
	j.endLine()
}

func (j *jsonWriter) foreignGroups(u *users.User) {
	all := foreignGroups(u)
	if all == nil {
		return
	}
	j.Open("foreign_groups", true)
	for _, g := range all {
		j.Open("", false)
		j.Number("ssi", g.SSI)
		j.network("", g.Identity)
		if vgssi := u.VGSSI(g.Identity); vgssi != 0 {
			j.Number("vgssi", vgssi)
		}
		j.Name("state", g.state)
		j.Close(false)
	}
	j.Close(true)
}

func (j *jsonWriter) provisions(list provisionList) {
	if len(list.all) == 0 {
		return
	}
	j.Open(list.service+"_"+list.step, true)
	for _, p := range list.all {
		j.Open("", false)
		j.Name("state", p.State.String())
		if p.Withdrawal {
			j.bool("withdrawal", true)
		}
		j.mark("", p.At)
		j.Open("priorities", true)
		for _, l := range p.Levels {
			j.Open("", false)
			j.count("basic_service", int(l.Service))
			j.count("priority", int(l.Priority))
			if l.HasSecond {
				j.count(list.secondKey, int(l.Second))
			}
			j.Close(false)
		}
		j.Close(true)
		j.Close(false)
	}
	j.Close(true)
}
