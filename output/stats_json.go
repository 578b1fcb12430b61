package output

import (
	"strconv"

	"ppcdump/dissect/stats"
)

func (o *Out) statsJSON(a *Account, c *stats.Counts) {
	j := &jsonWriter{Out: o}
	j.Open("", false)
	j.count("packets", a.Tally.Packets)
	j.count("lines", a.Tally.Lines)
	j.count("shown", a.Shown)
	j.count("filtered", a.filtered())
	j.Open("skipped", false)
	for _, s := range a.skips() {
		j.count(s.reason, s.count)
	}
	j.Close(false)
	j.count("pdus_shown", a.PDUs)
	j.count("incomplete_chains", a.Seen.Incomplete)
	j.Open("networks", true)
	for _, n := range a.Seen.Networks {
		j.Open("", false)
		j.Number("mcc", n.MCC)
		j.Number("mnc", n.MNC)
		j.Close(false)
	}
	j.Close(true)
	object := func(key string, rows []stats.Row, byValue bool) {
		j.Open(key, false)
		for _, r := range rows {
			if byValue {
				r.Name = strconv.Itoa(int(r.Value))
			}
			j.count(r.Name, r.Count)
		}
		j.Close(false)
	}
	object("pdus", c.PDUs(), false)
	object("priorities", c.Priorities(), true)
	object("causes", c.Causes(), true)
	object("diagnostics", c.Diagnostics(), false)
	j.frequencies(c)
	j.endLine()
}

func (j *jsonWriter) frequencies(c *stats.Counts) {
	rows, unlisted := c.Frequencies()
	known := func(key string, hertz int) {
		if hertz != 0 {
			j.key(key)
			j.text(megahertz(hertz))
		}
	}
	j.Open("frequencies", true)
	for _, r := range rows {
		j.Open("", false)
		j.Name("use", r.Use)
		j.Number("carrier", r.Carrier)
		known("downlink_mhz", r.Down)
		known("uplink_mhz", r.Up)
		j.count("count", r.Count)
		j.Close(false)
	}
	j.Close(true)
	if unlisted > 0 {
		j.count("frequencies_not_listed", unlisted)
	}
}
