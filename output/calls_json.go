package output

import (
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

// callJSON is an object for each call, with its legs and events.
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
			j.member(key)
		}
	}
	j.Open("legs", true)
	for _, leg := range c.Legs {
		j.Open("", false)
		j.Number("call_identifier", leg.ID)
		j.fact("ssi", leg.Address)
		j.carrier(leg.Carrier)
		j.jsonWriter.Close(false)
	}
	j.jsonWriter.Close(true)
	j.channels(c.DistinctChannels())
	j.position(c.CallerPosition())
	j.Open("events", true)
	for i := range c.Events {
		j.event(&c.Events[i])
	}
	j.jsonWriter.Close(true)
	if c.Dropped > 0 {
		j.count("events_dropped", c.Dropped)
	}
	j.endLine()
	_ = j.flushIfFull() // the error stays in Out
}

func (j *callJSON) position(p *calls.Position) {
	if p == nil {
		return
	}
	j.Open("caller_position", false)
	j.Decimal("latitude_degrees", p.Latitude)
	j.Decimal("longitude_degrees", p.Longitude)
	j.mark("", p.At)
	j.jsonWriter.Close(false)
}

func (j *callJSON) channels(channels []calls.Channel) {
	if len(channels) == 0 {
		return
	}
	j.Open("channels", true)
	for _, ch := range channels {
		j.Open("", false)
		j.carrier(ch.Carrier)
		j.count("timeslot", int(ch.Timeslot))
		if ch.UsageMarker != 0 {
			j.count("usage_marker", int(ch.UsageMarker))
		}
		j.count("frame", ch.From.Frame)
		j.jsonWriter.Close(false)
	}
	j.jsonWriter.Close(true)
}

func (j *callJSON) member(key *calls.Key) {
	switch {
	case len(j.values) == 0:
	case key.Many:
		j.Open(key.Name, true)
		for _, v := range j.values {
			j.count("", int(v.Number))
		}
		j.jsonWriter.Close(true)
	case key.Flag:
		j.bool(key.Name, j.values[0].Number == 1)
	case key.Type == dissect.TimeType:
		j.timestamp(key.Name, j.values[0].Number)
	case key.Type == dissect.TextType:
		j.Name(key.Name, j.values[0].Text)
	default:
		j.count(key.Name, int(j.values[0].Number))
	}
}

func (j *jsonWriter) fact(key string, f calls.Fact) {
	if f.Known && key != "" {
		j.Number(key, f.Value)
	}
}

func (j *callJSON) carrier(carrier uint16) {
	if carrier != 0 {
		j.count("carrier", int(carrier))
	}
}

func (j *callJSON) event(e *calls.Event) {
	value, other := e.Kind.Keys()
	j.Open("", false)
	j.Name("kind", e.Kind.String())
	j.count("frame", e.At.Frame)
	if e.At.HasTime {
		j.timestamp("time", int64(e.At.Clock))
	}
	j.fact("ssi", e.SSI)
	j.carrier(e.Carrier)
	j.fact(other, e.Other)
	j.fact(value, e.Value)
	if e.Timeslot != 0 {
		j.count("timeslot", int(e.Timeslot))
	}
	if e.Likely {
		j.bool("likely", true)
	}
	j.jsonWriter.Close(false)
}
