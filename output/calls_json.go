package output

import (
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

// callJSON writes one JSON object per call, with its legs and events.
type callJSON struct {
	nopCallWriter
	jsonWriter
	keys   []calls.Key
	values []dissect.Value
}

func newCallJSON(o *Out, _ CallOptions) CallWriter {
	return &callJSON{jsonWriter: jsonWriter{Out: o}, keys: calls.Keys()}
}

// Close has nothing to write. It is declared because both embedded types have a Close.
func (j *callJSON) Close() {}

func (j *callJSON) Call(c *calls.Call) {
	j.Open("", false)
	for i := range j.keys {
		if key := &j.keys[i]; !key.FilterOnly {
			j.values = key.Values(j.values[:0], c)
			j.writeCallKey(key)
		}
	}
	j.Open("legs", true)
	for _, leg := range c.Legs {
		j.Open("", false)
		j.Number("call_identifier", leg.ID)
		j.optionalMember("ssi", leg.Address)
		j.writeCarrier(leg.Carrier)
		j.jsonWriter.Close(false)
	}
	j.jsonWriter.Close(true)
	j.writeChannels(c.DistinctChannels())
	j.writePosition(c.CallerPosition())
	j.Open("events", true)
	for i := range c.Events {
		j.writeEvent(&c.Events[i])
	}
	j.jsonWriter.Close(true)
	if c.Dropped > 0 {
		j.intMember("events_dropped", c.Dropped)
	}
	j.endRecord()
	_ = j.flushIfFull() // Flush returns any error
}

func (j *callJSON) writePosition(p *calls.Position) {
	if p == nil {
		return
	}
	j.Open("caller_position", false)
	j.Decimal("latitude_degrees", p.Latitude)
	j.Decimal("longitude_degrees", p.Longitude)
	j.writeMark("", p.At)
	j.jsonWriter.Close(false)
}

func (j *callJSON) writeChannels(channels []calls.Channel) {
	if len(channels) == 0 {
		return
	}
	j.Open("channels", true)
	for _, ch := range channels {
		j.Open("", false)
		j.writeCarrier(ch.Carrier)
		j.intMember("timeslot", int(ch.Timeslot))
		if ch.UsageMarker != 0 {
			j.intMember("usage_marker", int(ch.UsageMarker))
		}
		j.intMember("frame", ch.From.Frame)
		j.jsonWriter.Close(false)
	}
	j.jsonWriter.Close(true)
}

// writeCallKey writes j.values under a key, or nothing if the call has no value for it.
func (j *callJSON) writeCallKey(key *calls.Key) {
	switch {
	case len(j.values) == 0:
	case key.Many:
		j.Open(key.Name, true)
		for _, v := range j.values {
			j.intMember("", int(v.Number))
		}
		j.jsonWriter.Close(true)
	case key.Flag:
		j.boolMember(key.Name, j.values[0].Number == 1)
	case key.Type == dissect.TimeType:
		j.timeMember(key.Name, j.values[0].Number)
	case key.Type == dissect.TextType:
		j.Name(key.Name, j.values[0].Text)
	default:
		j.intMember(key.Name, int(j.values[0].Number))
	}
}

func (j *callJSON) writeCarrier(carrier uint16) {
	if carrier != 0 {
		j.intMember("carrier", int(carrier))
	}
}

func (j *callJSON) writeEvent(e *calls.Event) {
	value, other := e.Kind.Keys()
	j.Open("", false)
	j.Name("kind", e.Kind.String())
	j.intMember("frame", e.At.Frame)
	if e.At.HasTime {
		j.timeMember("time", int64(e.At.Clock))
	}
	j.optionalMember("ssi", e.SSI)
	j.writeCarrier(e.Carrier)
	j.optionalMember(other, e.Other)
	j.optionalMember(value, e.Value)
	if e.Timeslot != 0 {
		j.intMember("timeslot", int(e.Timeslot))
	}
	if e.Likely {
		j.boolMember("likely", true)
	}
	j.jsonWriter.Close(false)
}
