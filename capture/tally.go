package capture

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"ppcdump/capture/internal/encap"
	"ppcdump/capture/internal/skip"
)

// A Reason is why a packet or line gave no block.
type Reason uint8

func (r Reason) String() string { return skip.Reason(r).Error() }
func (r Reason) Error() string  { return r.String() }

// Loss reports whether what was skipped for this reason may have been signalling.
func (r Reason) Loss() bool { return skip.Reason(r).Loss() }

// A Tally accounts for every packet, line and argument that has been read.
type Tally struct {
	Packets, Lines int
	// Skipped is indexed by Reason. Its first entry counts the packets and lines that gave a block.
	Skipped [skip.NumBasic]int

	// details counts the finer reasons. Skipped counts each of them under its basic reason, because
	// the size of Skipped is public API.
	details    [skip.NumReasons]int
	ports      map[uint16]int
	likelyPort uint16 // an unread port whose datagrams look like TETRA
	linkTypes  map[uint16]int
}

// Frames returns the number of the latest packet or line.
func (t *Tally) Frames() int { return t.Packets + t.Lines }

// Delivered returns how many packets and lines gave a block.
func (t *Tally) Delivered() int { return t.Skipped[skip.None] }

// Reasons lists the reasons that have occurred.
func (t *Tally) Reasons() []Reason {
	var all []Reason
	for r := skip.None + 1; r < skip.NumBasic; r++ {
		if t.Skipped[r] > 0 {
			all = append(all, Reason(r))
		}
	}
	return all
}

// Skips yields how much was skipped for each reason. It distinguishes more reasons than Skipped does.
func (t *Tally) Skips() iter.Seq2[Reason, int] {
	counts := t.details
	copy(counts[:], t.Skipped[:])
	for r := skip.NumBasic; r < skip.NumReasons; r++ {
		counts[r.Basic()] -= counts[r]
	}
	return func(yield func(Reason, int) bool) {
		for r := skip.None + 1; r < skip.NumReasons; r++ {
			if counts[r] > 0 && !yield(Reason(r), counts[r]) {
				return
			}
		}
	}
}

// AddDropped counts datagrams that never reached the reader. Call it after reading, because they must not take up frame numbers.
func (t *Tally) AddDropped(n int) {
	t.Packets += n
	t.add(skip.Dropped, n)
}

func (t *Tally) add(why skip.Reason, n int) {
	if why >= skip.NumBasic {
		t.details[why] += n
	}
	t.Skipped[why.Basic()] += n
}

// recount moves n lines that have already been counted from one reason to another.
func (t *Tally) recount(from, to skip.Reason, n int) {
	t.add(from, -n)
	t.add(to, n)
}

// include adds another tally's counts to t, along with the ports and link types that Hint uses.
func (t *Tally) include(other *Tally) {
	t.Packets, t.Lines = t.Packets+other.Packets, t.Lines+other.Lines
	for r, n := range other.Skipped {
		t.Skipped[r] += n
	}
	for r, n := range other.details {
		t.details[r] += n
	}
	for link := range other.linkTypes {
		countUpTo(maxLinkTypes, &t.linkTypes, link, 1)
	}
	for port, n := range other.ports {
		countUpTo(math.MaxInt, &t.ports, port, n)
	}
	t.likelyPort = cmp.Or(t.likelyPort, other.likelyPort)
}

const maxPorts, maxLinkTypes = 256, 8

// noteForHint records the port or link type that caused a packet to be skipped.
func (t *Tally) noteForHint(p *encap.Packet, why skip.Reason) {
	switch why {
	case skip.UnknownLink:
		countUpTo(maxLinkTypes, &t.linkTypes, p.Link, 1)
	case skip.OtherPort:
		countUpTo(maxPorts, &t.ports, p.Port, 1)
		if t.likelyPort == 0 && p.LooksLikeTETRA() {
			t.likelyPort = p.Port
		}
	}
}

// countUpTo adds n to the count of a key, unless the key is new and the map already has maxKeys keys.
func countUpTo(maxKeys int, counts *map[uint16]int, key uint16, n int) {
	if *counts == nil {
		*counts = map[uint16]int{}
	}
	if len(*counts) < maxKeys || (*counts)[key] > 0 {
		(*counts)[key] += n
	}
}

// Hint describes what a capture with no TETRA contained, and suggests what to try. It returns "" for any other input.
func (t *Tally) Hint() string {
	if t.Delivered() > 0 || t.Packets == 0 {
		return ""
	}
	var held []string
	for r, n := range t.Skips() {
		held = append(held, fmt.Sprintf("%d %s", n, r))
	}
	text := "no TETRA signalling channel found; the packets were: " + strings.Join(held, ", ")
	if len(t.linkTypes) > 0 {
		text += fmt.Sprintf("; link types not read: %v", slices.Sorted(maps.Keys(t.linkTypes)))
	}
	ports := slices.SortedFunc(maps.Keys(t.ports), func(a, b uint16) int { return cmp.Or(t.ports[b]-t.ports[a], int(a)-int(b)) })
	for i, port := range ports[:min(len(ports), 5)] {
		text += fmt.Sprintf("%s%d (%d)", [...]string{"; busiest UDP ports: ", ", "}[min(i, 1)], port, t.ports[port])
	}
	if t.details[skip.Tunnel] > 0 {
		text += ". Tunnels are not opened: capture on the interface inside the tunnel"
	}
	if t.details[skip.GSMTAPBurst] > 0 {
		text += ". Bursts are not decoded: have the receiver send MAC blocks (GSMTAP type 5)"
	}
	if t.likelyPort != 0 {
		return text + fmt.Sprintf(". Port %d looks like TETRA: try --port %d", t.likelyPort, t.likelyPort)
	}
	if !slices.ContainsFunc(t.Reasons(), func(r Reason) bool { return !r.Loss() }) {
		return text
	}
	return text + fmt.Sprintf(". UDP %d and %d are read; name another with --port", GSMTAPPort, WiresharkPort)
}
