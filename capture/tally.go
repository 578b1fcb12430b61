package capture

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
)

// A Reason is why a packet or line gave no block.
type Reason uint8

const (
	delivered Reason = iota
	notIP
	notUDP
	otherPort
	notTETRA
	repeated
	traffic
	directMode
	timerOnly
	comment
	otherLine

	// From here on, signalling may have been lost.
	unknownLink
	unknownChannel
	snapped
	ipFragment
	malformed
	badCRC
	badLine
	reasons
)

// Finer reasons. Tally.Skipped, whose size is fixed, counts each as the broader one that it is a case of.
const (
	noPacket = reasons + iota
	bareMM
	tunnel
	gsmtapBurst
	gsmtapOtherVersion
	unreadPDU
	unmerged
	dropped
	// foreignLine is a log's line that a parser leaves to the others.
	foreignLine
	allReasons
)

var finerReasons = [allReasons - reasons]struct {
	name    string
	broader Reason
}{
	{"pcapng block with no packet", notIP}, {"bare MM PDU", timerOnly}, {"tunnel", unknownLink}, {"GSMTAP burst", unknownChannel},
	{"GSMTAP version other than 2", unknownChannel}, {"unread PDU line", badLine}, {"no time to merge by", badLine},
	{"dropped by the system", snapped}, {"other log line", otherLine},
}

func (r Reason) broader() Reason {
	if r < reasons {
		return r
	}
	return finerReasons[r-reasons].broader
}

func (r Reason) String() string {
	if r >= reasons {
		return finerReasons[r-reasons].name
	}
	return [reasons]string{"", "not IP", "not UDP", "other UDP port", "not TETRA", "repeat of a block's remainder", "traffic channel",
		"direct mode", "no block", "blank or comment", "other log line",
		"unknown link type", "unknown channel", "snapped", "IP fragment", "malformed", "failed CRC", "bad line"}[r]
}

// Loss tells whether what was skipped for this reason may have been signalling.
func (r Reason) Loss() bool { return r.broader() >= unknownLink }

// A Tally accounts for every packet, line and argument that has been read.
type Tally struct {
	Packets, Lines int
	// Skipped is indexed by Reason. Its first entry counts those that gave a block.
	Skipped [reasons]int

	finer     [allReasons - reasons]int
	ports     map[uint16]int
	likely    uint16 // an unread port whose datagrams look like TETRA
	linkTypes map[uint16]bool
}

// Frames returns the number of the latest packet or line.
func (t *Tally) Frames() int { return t.Packets + t.Lines }

// Delivered returns how many packets and lines gave a block.
func (t *Tally) Delivered() int { return t.Skipped[delivered] }

// Reasons lists the reasons that have occurred.
func (t *Tally) Reasons() []Reason {
	var all []Reason
	for r := delivered + 1; r < reasons; r++ {
		if t.Skipped[r] > 0 {
			all = append(all, r)
		}
	}
	return all
}

// Skips yields how much was skipped for each reason. It tells more reasons apart than Skipped does.
func (t *Tally) Skips() iter.Seq2[Reason, int] {
	counts := slices.Concat(t.Skipped[:], t.finer[:])
	for r := reasons; r < allReasons; r++ {
		counts[r.broader()] -= counts[r]
	}
	return func(yield func(Reason, int) bool) {
		for r := delivered + 1; r < allReasons; r++ {
			if counts[r] > 0 && !yield(r, counts[r]) {
				return
			}
		}
	}
}

// AddDropped counts datagrams that never reached the reader. It comes after the reading, as they have no frame numbers.
func (t *Tally) AddDropped(n int) {
	t.Packets += n
	t.add(dropped, n)
}

func (t *Tally) count(why Reason) { t.add(why, 1) }

func (t *Tally) add(why Reason, n int) {
	if why >= reasons {
		t.finer[why-reasons] += n
	}
	t.Skipped[why.broader()] += n
}

// recount corrects the reason of lines that have been counted.
func (t *Tally) recount(from, to Reason, n int) {
	t.add(from, -n)
	t.add(to, n)
}

// include adds the counts of another tally, and what it has for a hint.
func (t *Tally) include(other *Tally) {
	t.Packets, t.Lines = t.Packets+other.Packets, t.Lines+other.Lines
	for r, n := range other.Skipped {
		t.Skipped[r] += n
	}
	for r, n := range other.finer {
		t.finer[r] += n
	}
	for link := range other.linkTypes {
		t.noteLinkType(link)
	}
	if t.ports == nil {
		t.ports = map[uint16]int{}
	}
	for port, n := range other.ports {
		t.ports[port] += n
	}
	t.likely = cmp.Or(t.likely, other.likely)
}

func (t *Tally) notePort(port uint16, payload []byte) {
	const most = 256
	if t.ports == nil {
		t.ports = map[uint16]int{}
	}
	if len(t.ports) < most || t.ports[port] > 0 {
		t.ports[port]++
	}
	if t.likely == 0 && (isGSMTAP(payload) || isWireshark(payload)) {
		t.likely = port
	}
}

func (t *Tally) noteLinkType(link uint16) {
	const most = 8
	if t.linkTypes == nil {
		t.linkTypes = map[uint16]bool{}
	}
	if len(t.linkTypes) < most {
		t.linkTypes[link] = true
	}
}

// Hint says what a capture with no TETRA in it held, and what to try. It is "" for any other input.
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
	if t.finer[tunnel-reasons] > 0 {
		text += ". Tunnels are not opened: capture on the interface inside the tunnel"
	}
	if t.finer[gsmtapBurst-reasons] > 0 {
		text += ". Bursts are not decoded: have the receiver send MAC blocks (GSMTAP type 5)"
	}
	if t.likely != 0 {
		return text + fmt.Sprintf(". Port %d looks like TETRA: try --port %d", t.likely, t.likely)
	}
	if !slices.ContainsFunc(t.Reasons(), func(r Reason) bool { return !r.Loss() }) {
		return text
	}
	return text + fmt.Sprintf(". UDP %d and %d are read; name another with --port", GSMTAPPort, WiresharkPort)
}
