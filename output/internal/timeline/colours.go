package timeline

import "ppcdump/dissect/calls"

const warningColour = "#f5d000"

// colours are the colours that differ between the light and dark themes.
type colours struct{ foreground, grey, gridLine, background, errorColour string }

var (
	fileColours = colours{"#1f2933", "#616e7c", "#e4e7eb", "#fff", "#c81e1e"}
	pageColours = colours{"var(--ink)", "var(--grey)", "var(--rule)", "var(--card)", "var(--error)"}
)

// A priorityBand is a range of priorities that share a colour. No band is red, which is reserved for failures.
type priorityBand struct {
	minPriority             uint32
	fill, textColour, label string
}

var (
	priorityBands = []priorityBand{{0, "#4a7fae", "#fff", "priority 0-5"}, {6, "#27567f", "#fff", "6-11"},
		{12, "#a1178f", "#fff", "pre-emptive 12-14"}, {15, "#ff8700", "#1f2933", "emergency 15"}}
	unknownBand = priorityBand{fill: "#6b7785", textColour: "#fff", label: "unknown"}
)

func bandOf(priority calls.Fact) priorityBand {
	found := unknownBand
	for _, b := range priorityBands {
		if priority.AtLeast(b.minPriority) {
			found = b
		}
	}
	return found
}
