package output

import (
	"strconv"

	"ppcdump/dissect/stats"
)

func (o *Out) writeStatsJSON(a *Account, c *stats.Counts) {
	j := &jsonWriter{Out: o}
	j.Open("", false)
	j.intMember("packets", a.Tally.Packets)
	j.intMember("lines", a.Tally.Lines)
	j.intMember("shown", a.Shown)
	j.intMember("filtered", a.filtered())
	j.Open("skipped", false)
	for _, s := range a.skips() {
		j.intMember(s.reason, s.count)
	}
	j.Close(false)
	j.intMember("pdus_shown", a.PDUs)
	j.intMember("incomplete_chains", a.Seen.Incomplete)
	j.Open("networks", true)
	for _, n := range a.Seen.Networks {
		j.Open("", false)
		j.Number("mcc", n.MCC)
		j.Number("mnc", n.MNC)
		j.Close(false)
	}
	j.Close(true)
	writeCounts := func(key string, rows []stats.Row, byValue bool) {
		j.Open(key, false)
		for _, r := range rows {
			if byValue {
				r.Name = strconv.Itoa(int(r.Value))
			}
			j.intMember(r.Name, r.Count)
		}
		j.Close(false)
	}
	writeCounts("pdus", c.PDUs(), false)
	writeCounts("priorities", c.Priorities(), true)
	writeCounts("causes", c.Causes(), true)
	writeCounts("diagnostics", c.Diagnostics(), false)
	j.writeFrequencies(c)
	j.endRecord()
}

func (j *jsonWriter) writeFrequencies(c *stats.Counts) {
	rows, unlisted := c.Frequencies()
	writeIfKnown := func(key string, hertz int) {
		if hertz != 0 {
			j.writeKey(key)
			j.writeString(megahertz(hertz))
		}
	}
	j.Open("frequencies", true)
	for _, r := range rows {
		j.Open("", false)
		j.Name("use", r.Use)
		j.Number("carrier", r.Carrier)
		writeIfKnown("downlink_mhz", r.Down)
		writeIfKnown("uplink_mhz", r.Up)
		j.intMember("count", r.Count)
		j.Close(false)
	}
	j.Close(true)
	if unlisted > 0 {
		j.intMember("frequencies_not_listed", unlisted)
	}
}
