package mle

import (
	"fmt"
	"strconv"
	"time"

	ie "ppcdump/ieformat"
)

// The limits of table 18.100.
const (
	lastTime      = 0xF142FE
	invalidTime   = 0xFFFFFF
	lastOffset    = 14 * 4
	invalidOffset = 63
	invalidYear   = 63
)

// networkTime is table 18.100.
func networkTime() ie.Item {
	const clause = "18.5.24"
	offsets, years := []ie.Meaning{ie.Value(invalidOffset, "Invalid")}, []ie.Meaning{ie.Value(invalidYear, "Invalid")}
	for quarters := range uint32(lastOffset + 1) {
		offsets = append(offsets, ie.Value(quarters, fmt.Sprintf("%d:%02d", quarters/4, quarters%4*15)))
	}
	for n := range uint32(invalidYear) {
		years = append(years, ie.Value(n, strconv.Itoa(2000+int(n))))
	}
	year := space.Number("year", 6, "Year", clause).Named(years...)
	utc := space.Number("utc_time", 24, "UTC time", clause).Marked(ie.Public).
		Named(ie.Span(0, lastTime, "{n} x 2 s into the year"), ie.Value(invalidTime, "Invalid time")).Closed().InSummary("{m}")
	utc.Explain = func(dst []byte, nodes ie.Nodes, _ uint32) []byte {
		const toYear = 3
		if len(nodes) <= toYear || nodes[toYear].Field != year {
			return dst
		}
		return appendTime(dst, nodes[0].Value, nodes[toYear].Value)
	}
	return ie.Group(space.Group("network_time", "TETRA network time", clause),
		utc,
		named("local_offset_sign", 1, "Local offset sign", clause, "Ahead of UTC", "Behind UTC"),
		space.Number("local_offset", 6, "Local time offset", clause).Named(offsets...).Closed(),
		year,
		space.Number("time_reserved", 11, "Reserved", clause).Default(0x7FF))
}

// appendTime appends the network time as a date. It appends nothing if the year is invalid or the time lies outside it.
func appendTime(dst []byte, steps, year uint32) []byte {
	start := time.Date(2000+int(year), time.January, 1, 0, 0, 0, 0, time.UTC)
	at := start.Add(2 * time.Second * time.Duration(steps))
	if year == invalidYear || at.Year() != start.Year() {
		return dst
	}
	return at.AppendFormat(dst, "2006-01-02 15:04:05 UTC")
}
