package calls

import (
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/cmce"
	ie "ppcdump/ieformat"
)

// A Key is one thing that can be said of a call. JSON, CSV and the call.* filter names all come from Keys.
type Key struct {
	Name, Title string
	Type        dissect.Type
	// Flag tells that the number is 1 for true and 0 for false.
	Flag bool
	// Many tells that there may be several values. FilterOnly ones repeat what other keys hold.
	Many, FilterOnly bool
	// Field, if set, is the element that names the values.
	Field *ie.Field
	// Choices lists every value of a text.
	Choices []string
	// Values appends nothing for what is not known.
	Values func(dst []dissect.Value, c *Call) []dissect.Value
	// Mark, for a key of TimeType, returns the place whose time the key gives.
	Mark func(*Call) Mark
}

type values = []dissect.Value

func numberKey(name, title string, field *ie.Field, get func(*Call) Fact) Key {
	return Key{Name: name, Title: title, Field: field, Values: func(dst values, c *Call) values { return appendFact(dst, get(c)) }}
}

func appendFact(dst values, f Fact) values {
	if f.Known {
		dst = append(dst, dissect.Value{Number: int64(f.Value)})
	}
	return dst
}

func flagKey(name, title string, get func(*Call) Fact) Key {
	k := numberKey(name, title, nil, get)
	k.Flag = true
	return k
}

func flag(set bool) Fact {
	if set {
		return known(1)
	}
	return known(0)
}

func millisecondKey(name, title string, get func(*Call) Span) Key {
	return Key{Name: name, Title: title, Values: func(dst values, c *Call) values {
		if s := get(c); s.Known {
			dst = append(dst, dissect.Value{Number: s.Length.Round(time.Millisecond).Milliseconds()})
		}
		return dst
	}}
}

func markKeys(name, title string, get func(*Call) Mark) []Key {
	return []Key{
		{Name: name, Title: "Time of " + title, Type: dissect.TimeType, Mark: get, Values: func(dst values, c *Call) values {
			if m := get(c); m.HasTime {
				dst = append(dst, dissect.Value{Number: int64(m.Clock)})
			}
			return dst
		}},
		{Name: name + "_frame", Title: "Frame of " + title, Values: func(dst values, c *Call) values {
			if m := get(c); m.Seen() {
				dst = append(dst, dissect.Value{Number: int64(m.Frame)})
			}
			return dst
		}},
	}
}

func textKey(name, title string, choices []string, get func(*Call) string) Key {
	return Key{Name: name, Title: title, Type: dissect.TextType, Choices: choices, Values: func(dst values, c *Call) values {
		if text := get(c); text != "" {
			dst = append(dst, dissect.Value{Text: text})
		}
		return dst
	}}
}

func listKey(name, title string, filterOnly bool, get func(*Call) []uint32) Key {
	return Key{Name: name, Title: title, Many: true, FilterOnly: filterOnly, Values: func(dst values, c *Call) values {
		for _, v := range get(c) {
			dst = appendFact(dst, known(v))
		}
		return dst
	}}
}

// channelKey is for a number of a channel, which is 0 where it is not known.
func channelKey(name, title string, get func(Channel) int) Key {
	return listKey(name, title, true, func(c *Call) (all []uint32) {
		for _, ch := range c.DistinctChannels() {
			if v := get(ch); v != 0 {
				all = append(all, uint32(v))
			}
		}
		return all
	})
}

// Keys lists the keys, in the order of JSON.
func Keys() []Key {
	var kindNames []string
	for _, k := range kinds {
		kindNames = append(kindNames, k.name)
	}
	return slices.Concat([]Key{
		numberKey("call_identifier", "Identifier, the latest", cmce.CallIdentifier, func(c *Call) Fact { return c.ID }),
		numberKey("former_call_identifier", "First identifier of a renamed call", cmce.CallIdentifier, func(c *Call) Fact { return c.FormerID }),
		numberKey("calling_ssi", "Caller", cmce.CallingSSI, func(c *Call) Fact { return c.Calling }),
		numberKey("called_ssi", "Called user or group", cmce.CalledSSI, func(c *Call) Fact { return c.Called }),
		flagKey("group", "Is a group call", func(c *Call) Fact { return c.Group }),
		numberKey("requested_priority", "Priority in the U-SETUP", cmce.CallPriority, func(c *Call) Fact { return c.Requested }),
		numberKey("priority", "Priority that the SwMI gave, or else the one requested", cmce.CallPriority, func(c *Call) Fact { return c.Priority }),
		numberKey("crv", "Call retention value, from the policy", nil, func(c *Call) Fact { return c.CRV }),
	}, markKeys("start", "the start", (*Call).start), markKeys("end", "the end", func(c *Call) Mark { return c.End }), []Key{
		numberKey("disconnect_cause", "Cause of the release", cmce.DisconnectCause, func(c *Call) Fact { return c.Cause }),
		flagKey("refused", "Was released before it was set up", func(c *Call) Fact { return Fact{1, c.Refused} }),
		flagKey("preempted", "Was pre-empted", func(c *Call) Fact { return flag(c.Preempted) }),
		numberKey("preempted_by", "Identifier of the call that pre-empted it", cmce.CallIdentifier, func(c *Call) Fact { return c.PreemptedBy }),
		numberKey("warning_seconds", "Announced time to pre-emption", nil, func(c *Call) Fact { return c.Announced }),
		textKey("attribution", "How sure the pre-emptor is", []string{Firm.String(), Likely.String()}, func(c *Call) string { return c.Attribution.String() }),
		textKey("outcome", "How the set-up turned out", resultNames[:], func(c *Call) string { return c.Result().String() }),
		numberKey("attempts", "U-SETUPs that led to it", nil, func(c *Call) Fact { return Fact{uint32(c.Attempts), c.Attempts > 0} }),
		millisecondKey("setup_ms", "Milliseconds from the first attempt to D-CONNECT or D-ALERT", (*Call).Setup),
		millisecondKey("floor_ms", "Milliseconds from the first attempt to the caller's permission to talk", (*Call).Floor),
		millisecondKey("queued_ms", "Milliseconds in the queue", (*Call).QueuedFor),
		listKey("preempted_users", "Users taken out of a group call that went on", false, (*Call).PreemptedUsers),
		textKey("traffic_channel", "Whether ACCESS-ASSIGN shows its channel in use", []string{ChannelSeen.String(), ChannelMissing.String()},
			func(c *Call) string { return c.TrafficChannel().String() }),
		channelKey("channels", "Timeslot of any channel that it was given", func(ch Channel) int { return int(ch.Timeslot) }),
		channelKey("channels.carrier", "Carrier of any channel", func(ch Channel) int { return int(ch.Carrier) }),
		channelKey("channels.timeslot", "Timeslot of any channel", func(ch Channel) int { return int(ch.Timeslot) }),
		channelKey("channels.usage_marker", "Usage marker of any channel", func(ch Channel) int { return int(ch.UsageMarker) }),
		channelKey("channels.frame", "Frame of any channel allocation", func(ch Channel) int { return ch.From.Frame }),
		listKey("id", "Any identifier that it has had", true, (*Call).identifiers),
		listKey("ssi", "Any party, or member who was seen", true, (*Call).Users),
		{Name: "event", Title: "Kind of any event", Type: dissect.TextType, Choices: kindNames, Many: true, FilterOnly: true, Values: func(dst values, c *Call) values {
			for _, e := range c.Events {
				dst = append(dst, dissect.Value{Text: e.Kind.String()})
			}
			return dst
		}},
	})
}

func (c *Call) start() Mark {
	if c.MidCall {
		return Mark{}
	}
	return c.First
}

func (c *Call) identifiers() []uint32 {
	var all []uint32
	for _, leg := range c.Legs {
		all = append(all, leg.ID)
	}
	for _, id := range [...]Fact{c.ID, c.FormerID} {
		if id.Known {
			all = append(all, id.Value)
		}
	}
	return all
}
