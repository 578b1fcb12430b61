package calls

import (
	"cmp"
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/calls/internal/attribution"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/usage"
	ie "ppcdump/ieformat"
)

// A ChannelUse is what ACCESS-ASSIGN shows of a call's traffic channel.
type ChannelUse uint8

const (
	// ChannelUnknown is for a channel that was not heard for long enough, or at all.
	ChannelUnknown ChannelUse = iota
	// ChannelMissing was heard for a second of the connected call, and in use for it for a few frames at most.
	ChannelMissing
	ChannelSeen
)

func (u ChannelUse) String() string { return [...]string{"", "missing", "seen"}[u] }

const (
	// MissingAfter is how long a connected call's timeslot must be heard before its channel counts as missing.
	MissingAfter = time.Second
	// inUseAfter is how long a channel must be in use to prove that the call had it. A SwMI that closes the victim's
	// circuit after it has opened the winner's shows the new marker for a few frames.
	inUseAfter  = 500 * time.Millisecond
	maxChannels = 16
)

// A Channel is a timeslot that a call was given (392-2 21.5.2), for one stretch of time.
type Channel struct {
	// Carrier is 0 where a log does not say.
	Carrier uint16
	// Timeslot counts from 1. UsageMarker is 0 where the allocation gave none.
	Timeslot, UsageMarker uint8
	Use                   ChannelUse
	// From is the allocation. Until is where the call ended, left the timeslot, or lost it to another call.
	From, Until Mark

	// heardOn is the carrier of the PDU that gave it, cell the main carrier of that, and address the PDU's.
	heardOn, cell uint16
	address       Fact
	// takenFrom is the serial number of the call that had the timeslot before.
	takenFrom int
	// lost tells that another call has been given the timeslot.
	lost bool
	// proved tells that it was in use for inUseAfter.
	proved bool
	watch  usage.Watch
}

type timeslot struct {
	carrier uint16
	number  uint8
}

func (ch *Channel) timeslot() timeslot { return timeslot{ch.Carrier, ch.Timeslot} }

// A holder is the call that was last given a timeslot. call is nil once that is reported.
type holder struct {
	serial int
	call   *Call
}

// TrafficChannel returns what ACCESS-ASSIGN has shown of the call's channels.
func (c *Call) TrafficChannel() ChannelUse {
	use := ChannelUnknown
	for i := range c.Channels {
		ch := &c.Channels[i]
		// Each cell needs a channel, and so does each party of a duplex call.
		replaced := func(other Channel) bool {
			return other.proved && other.cell == ch.cell && (!c.service.duplex || other.address == ch.address)
		}
		if ch.Use == ChannelMissing && !slices.ContainsFunc(c.Channels, replaced) {
			return ChannelMissing
		}
		use = max(use, ch.Use)
	}
	return use
}

// MissingChannel returns the first channel that was not in use.
func (c *Call) MissingChannel() Channel {
	if i := slices.IndexFunc(c.Channels, func(ch Channel) bool { return ch.Use == ChannelMissing }); i >= 0 {
		return c.Channels[i]
	}
	return Channel{}
}

// GotThrough tells whether the call connected, and is not seen to lack its traffic channel.
func (c *Call) GotThrough() bool { return c.connected() && c.TrafficChannel() != ChannelMissing }

// DistinctChannels returns the first of Channels with each carrier, timeslot and usage marker.
func (c *Call) DistinctChannels() []Channel {
	var distinct []Channel
	for _, ch := range c.Channels {
		if !slices.ContainsFunc(distinct, func(d Channel) bool { return d.timeslot() == ch.timeslot() && d.UsageMarker == ch.UsageMarker }) {
			distinct = append(distinct, ch)
		}
	}
	return distinct
}

// followChannels takes the channel allocation, if any, of a PDU of call c.
func (t *Tracker) followChannels(c *Call, m *message) {
	c, _ = c.Final()
	if c.ending != nil {
		return
	}
	if m.allocation.Present && !m.allocation.CellChange {
		t.applyAllocation(c, m)
	}
	// Only the time for which the call is connected counts against its channel.
	if !c.watchingChannels && c.connected() {
		t.judgeChannels(c)
		c.watchingChannels = true
		for i := range c.Channels {
			c.Channels[i].watch.Restart()
		}
	}
}

// applyAllocation moves c to the timeslots that a PDU allocates.
func (t *Tracker) applyAllocation(c *Call, m *message) {
	a := m.allocation
	carrier := cmp.Or(a.Carrier, m.carrier)
	if a.Timeslots == 0 && c.isMember(m.address) {
		return // one member returns to the control channel, and the others stay
	}
	// An allocation replaces the call's others in that cell, but the parties of a duplex call each have their own.
	for i := range c.Channels {
		ch := &c.Channels[i]
		kept := ch.Carrier == carrier && a.Timeslots&(16>>ch.Timeslot) != 0
		if !kept && !ch.Until.Seen() && t.cells.same(ch.heardOn, m.carrier) && (!c.service.duplex || ch.address == m.address) {
			t.leaveChannel(c, ch, m.at)
		}
	}
	for number := uint8(1); number <= 4; number++ {
		if a.Timeslots&(16>>number) != 0 {
			t.addChannel(c, Channel{Carrier: carrier, Timeslot: number, UsageMarker: a.UsageMarker, From: m.at, heardOn: m.carrier, address: m.address})
		}
	}
}

func (t *Tracker) leaveChannel(c *Call, ch *Channel, at Mark) {
	t.judgeChannel(c, ch)
	ch.Until = at
	if t.holders[ch.timeslot()].call == c {
		delete(t.holders, ch.timeslot())
	}
}

// addChannel gives c a timeslot, unless it has it already.
func (t *Tracker) addChannel(c *Call, ch Channel) {
	for i := range c.Channels {
		old := &c.Channels[i]
		if old.timeslot() != ch.timeslot() {
			continue
		}
		// A repeat that was queued before the timeslot went to another call does not take it back.
		if old.lost && old.UsageMarker == ch.UsageMarker && !ch.From.Beyond(old.Until, copyTime) {
			return
		}
		if !old.Until.Seen() {
			if ch.UsageMarker == 0 || ch.UsageMarker == old.UsageMarker {
				t.setHolder(c, old, ch.From)
				return
			}
			t.judgeChannel(c, old)
			old.Until, ch.takenFrom = ch.From, old.takenFrom
		}
	}
	if len(c.Channels) == maxChannels {
		c.Channels = slices.Delete(c.Channels, maxChannels/2, maxChannels/2+1) // the first and the latest matter most
	}
	ch.cell = t.cells.mainCarrier(ch.heardOn)
	t.watchChannel(c, &ch)
	c.Channels = append(c.Channels, ch)
	t.setHolder(c, &c.Channels[len(c.Channels)-1], ch.From)
	if c.regainedChannel(t.now) != nil {
		t.addContender(c)
	}
}

// watchChannel begins to count what ACCESS-ASSIGN shows of a new channel of c.
func (t *Tracker) watchChannel(c *Call, ch *Channel) {
	before := t.holders[ch.timeslot()].call
	usedByAnother := before != nil && before != c.host && before.ending == nil
	if t.cells.seen == nil || ch.UsageMarker == 0 && usedByAnother {
		return // with no marker, the timeslot's traffic could be either call's
	}
	// A marker that both parties of a duplex call have does not tell their channels apart, so their timeslots are watched instead.
	log, marker := t.cells.seen.SlotUsage(), ch.UsageMarker
	for i := range c.Channels {
		if other := &c.Channels[i]; c.service.duplex && !other.Until.Seen() && other.UsageMarker == ch.UsageMarker {
			other.watch, marker = log.Watch(other.heardOn, other.Carrier, other.Timeslot, 0), 0
		}
	}
	ch.watch = log.Watch(ch.heardOn, ch.Carrier, ch.Timeslot, marker)
}

// regainedChannel returns a channel that the call was given close to a mark, after it had given one up between overs.
func (c *Call) regainedChannel(near Mark) *Channel {
	for i := 1; i < len(c.Channels); i++ {
		ch, before := &c.Channels[i], &c.Channels[i-1]
		if before.Until.Before(ch.From) && !near.Beyond(ch.From, attribution.SameMoment) && !ch.From.Beyond(near, attribution.Soon) {
			return ch
		}
	}
	return nil
}

// followOtherAllocation takes a downlink PDU without call signalling, which may move its addressee's call to another channel.
// An allocation that comes with another protocol's SDU, or without a usage marker, may be for data or signalling instead.
func (t *Tracker) followOtherAllocation(r *dissect.Record) {
	address := Address(r)
	c := t.latestCallOf(address, func(c *Call) bool { return c.ending == nil && len(c.Channels) > 0 })
	if c == nil {
		return
	}
	if r.Tree.Find(ie.Encrypted) != nil {
		t.markChannelsUnsure(c)
	} else if a := r.ChannelAllocation(); a.UsageMarker != 0 && r.Name() == mac.Resource && !mac.StartsChain(&r.Tree) {
		m := &message{at: t.now, carrier: t.message.carrier, address: address, allocation: a}
		t.cells.addAllocation(m)
		t.followChannels(c, m)
	}
}

// markChannelsUnsure notes that the call may have left its channels, so that an idle timeslot proves nothing from now on.
func (t *Tracker) markChannelsUnsure(c *Call) {
	t.judgeChannels(c)
	c.channelsUnsure = true
}

// hearsChannel tells whether the capture would have a PDU that the SwMI sends on the call's latest channel.
func (t *Tracker) hearsChannel(c *Call, since Mark) bool {
	if len(c.Channels) == 0 || t.cells.seen == nil {
		return true
	}
	ch := &c.Channels[len(c.Channels)-1]
	if t.cells.seen.SlotUsage().Heard() && ch.heardOn != 0 {
		return ch.watch.Shown().Heard > 0
	}
	// A base station's log has all its carriers. A capture that names no carrier is taken to be of this one.
	isItsCarrier := func(carrier uint16) bool { return carrier == ch.Carrier || carrier == 0 }
	return len(t.cells.logs) > 0 || t.cells.seen.DownlinkAfter(since.Frame, since.Clock, isItsCarrier) > 0
}

// setHolder makes c the holder of a timeslot, which the call that had it loses. A request that joins a group call only shares its host's.
func (t *Tracker) setHolder(c *Call, ch *Channel, at Mark) {
	before := t.holders[ch.timeslot()]
	if c.host != nil || before.call == c {
		return
	}
	ch.takenFrom, t.holders[ch.timeslot()] = before.serial, holder{c.serial, c}
	if before.call == nil {
		return
	}
	for i := range before.call.Channels {
		if old := &before.call.Channels[i]; old.timeslot() == ch.timeslot() && !old.Until.Seen() {
			t.judgeChannel(before.call, old)
			old.Until, old.lost = at, true
		}
	}
}

// judgeChannel brings a channel's Use up to date. What a timeslot shows once another call has it is that call's.
func (t *Tracker) judgeChannel(c *Call, ch *Channel) {
	shown := ch.watch.Shown()
	switch used := shown.Marker + shown.InUse; {
	case ch.proved:
	case !ch.lost && used >= inUseAfter:
		ch.Use, ch.proved = ChannelSeen, true
	case c.watchingChannels && !c.channelsUnsure && shown.Marker < inUseAfter && shown.Heard >= MissingAfter:
		ch.Use = ChannelMissing
	case !ch.lost && used > 0 && (shown.Marker > 0 || shown.InUse == shown.Heard):
		ch.Use = ChannelSeen // so far the call is too short for more proof
	}
}

// judgeChannels brings the channels that the call still has up to date.
func (t *Tracker) judgeChannels(c *Call) {
	for i := range c.Channels {
		if ch := &c.Channels[i]; !ch.Until.Seen() {
			t.judgeChannel(c, ch)
		}
	}
}

// endChannels notes that a call is seen to have lasted until a mark, and ends there.
func (t *Tracker) endChannels(c *Call, at Mark) {
	for i := range c.Channels {
		switch ch := &c.Channels[i]; {
		case ch.lost:
			t.judgeChannel(c, ch)
		case !ch.Until.Seen():
			t.judgeChannel(c, ch)
			ch.Until = at
		}
	}
}

// resumeChannels undoes endChannels, for a call that turns out to go on.
func (t *Tracker) resumeChannels(c *Call, endedAt Mark) {
	for i := range c.Channels {
		if ch := &c.Channels[i]; ch.Until == endedAt {
			ch.lost = t.holders[ch.timeslot()].call != c
			if !ch.lost {
				ch.Until = Mark{}
			}
		}
	}
}

// moveChannels hands the channels of a call to the one that carries it on.
func (t *Tracker) moveChannels(from, to *Call, at Mark) {
	for _, ch := range from.Channels {
		if !ch.Until.Seen() {
			t.addChannel(to, Channel{Carrier: ch.Carrier, Timeslot: ch.Timeslot, UsageMarker: ch.UsageMarker, From: at, heardOn: ch.heardOn, address: ch.address})
		}
	}
	for i := range from.Channels {
		from.Channels[i].lost = false
	}
}

// concludeChannels judges the channels of a call that is about to be reported, and drops the holders' pointers to it.
func (t *Tracker) concludeChannels(c *Call) {
	t.judgeChannels(c)
	for i := range c.Channels {
		if slot := c.Channels[i].timeslot(); t.holders[slot].call == c {
			t.holders[slot] = holder{serial: c.serial}
		}
	}
}

// gaveUpChannel tells whether the call has been sent back to the control channel of a carrier's cell, as it may be between overs.
func (t *Tracker) gaveUpChannel(c *Call, carrier uint16) bool {
	for _, ch := range slices.Backward(c.Channels) {
		if t.cells.same(ch.heardOn, carrier) {
			return ch.Until.Seen() && !ch.lost
		}
	}
	return false
}

// lostChannelBy tells whether the call's latest timeslot had gone to another call by a mark, so that it had probably ended unseen.
func (c *Call) lostChannelBy(at Mark) bool {
	n := len(c.Channels)
	return n > 0 && c.Channels[n-1].lost && c.Channels[n-1].Until.Before(at)
}
