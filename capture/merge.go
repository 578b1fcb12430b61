package capture

import (
	"container/heap"
	"errors"
	"io"
	"iter"

	"ppcdump/capture/internal/skip"
	"ppcdump/ieformat"
)

// Merge reads inputs side by side, and delivers their blocks in order of time. Frames are numbered in that order, as
// mergecap does. Merge holds only one packet of each input, so it does not sort an input that is itself out of order.
//
// onTurn is called with the index of the input that any following bad lines are from. onEnd gets the error that Read would
// have returned for an input, and the other inputs continue unless onEnd returns an error. Inputs that have only times of
// day cannot be merged with inputs that have full times.
func (r *Reader) Merge(inputs []io.Reader, onTurn func(input int), onEnd func(input int, err error) error) error {
	m := &merger{Reader: r, onTurn: onTurn, onEnd: onEnd, frame: r.Tally.Frames()}
	defer m.close()
	for i, in := range inputs {
		if err := m.start(i, in); err != nil {
			return err
		}
	}
	for len(m.queue) > 0 {
		running, err := m.advance(m.queue[0])
		switch {
		case err != nil:
			return err
		case running:
			heap.Fix(&m.queue, 0)
		default:
			heap.Pop(&m.queue)
		}
	}
	return nil
}

type merger struct {
	*Reader
	onTurn func(int)
	onEnd  func(int, error) error

	all   []*mergedInput
	queue mergeQueue
	frame int
	// timesOfDay is set if the first input with times has only times of day, and all other inputs must match. It is
	// valid once timeKindKnown is set.
	timesOfDay, timeKindKnown bool
}

// A mergedInput is a Reader in a coroutine, which pauses before each packet and each block of a log.
type mergedInput struct {
	reader       Reader
	index        int
	next         func() (int64, bool)
	stop         func()
	err          error
	time         int64 // the time of the input's next packet or block
	frame        int   // the input's latest frame that has been given a number in the merge
	timed        bool  // the input has delivered a block with a time
	nextIsLine   bool  // the next item is a line, not a packet
	nextIsUplink bool  // the next item is a log's uplink PDU
}

var (
	errMergeEnded = errors.New("the merge has ended")
	errNoTimes    = &FormatError{"the input has no times, so --merge cannot place it; leave --merge out to read the files one after another"}
	errOtherTimes = &FormatError{"--merge cannot set times of day with no zone against times with one; export logs with journalctl -o short-iso-precise"}
)

func (m *merger) start(index int, in io.Reader) error {
	s := &mergedInput{index: index}
	s.reader = Reader{Ports: m.Ports, Notation: m.Notation, RadioSide: m.RadioSide, OnPacket: m.OnPacket, OnSkip: m.OnSkip, OnRemark: m.OnRemark, OnUnread: m.OnUnread, calendar: m.calendar}
	s.reader.OnBadLine = func(frame int, err error) { m.OnBadLine(m.mergedFrame(s, frame), err) }
	s.next, s.stop = iter.Pull(func(yield func(int64) bool) {
		s.reader.waitForTurn = func(at int64) error {
			m.timeKindKnown, s.nextIsLine = true, s.reader.Tally.Lines > 0
			// A packet that was skipped has a number too.
			m.mergedFrame(s, s.reader.Tally.Packets)
			if !yield(at) {
				return errMergeEnded
			}
			return nil
		}
		s.reader.OnBlock = func(b *Block) error { return m.deliver(s, b) }
		s.reader.OnTick = func(o *Origin) error { return m.tick(s, o) }
		s.err = s.reader.Read(in)
	})
	m.all = append(m.all, s)
	running, err := m.advance(s)
	m.calendar = s.reader.calendar
	if running {
		heap.Push(&m.queue, s)
	}
	return err
}

// advance runs an input up to its next pause.
func (m *merger) advance(s *mergedInput) (running bool, err error) {
	m.onTurn(s.index)
	if s.time, running = s.next(); running {
		return true, nil
	}
	m.mergedFrame(s, s.reader.Tally.Frames())
	if s.err == errNoTimes || s.err == errOtherTimes {
		s.reader.Tally.recount(skip.None, skip.Unmerged, 1)
	}
	return false, m.onEnd(s.index, s.err)
}

// mergedFrame advances the merge's frame count to cover an input's own frame number, and returns the count.
func (m *merger) mergedFrame(s *mergedInput, frame int) int {
	if frame > s.frame {
		m.frame, s.frame = m.frame+frame-s.frame, frame
	}
	return m.frame
}

func (m *merger) deliver(s *mergedInput, b *Block) error {
	timed := b.HasTime || b.HasTimeOfDay
	if timed && !m.timeKindKnown {
		m.timesOfDay, m.timeKindKnown = b.HasTimeOfDay, true
	}
	switch {
	case !timed && !s.timed:
		return errNoTimes
	case timed && b.HasTimeOfDay != m.timesOfDay:
		return errOtherTimes
	case timed && b.Packet == nil:
		s.nextIsUplink = b.Dir == ieformat.Up
		if err := s.reader.waitForTurn(b.Time); err != nil {
			return err
		}
	}
	s.timed = true
	m.block = *b
	m.block.Frame, m.block.Source = m.mergedFrame(s, b.Frame), uint16(s.index)
	return m.OnBlock(&m.block)
}

func (m *merger) tick(s *mergedInput, o *Origin) error {
	if !s.timed || !o.HasTime && !o.HasTimeOfDay || m.OnTick == nil {
		return nil
	}
	s.nextIsUplink = false
	if err := s.reader.waitForTurn(o.Time); err != nil {
		return err
	}
	o.Frame, o.Source = m.mergedFrame(s, o.Frame), uint16(s.index)
	return m.OnTick(o)
}

func (m *merger) close() {
	for _, s := range m.all {
		s.stop()
		m.Tally.include(&s.reader.Tally)
	}
}

// A mergeQueue is a heap of inputs, by the time at which they have paused.
type mergeQueue []*mergedInput

func (q mergeQueue) Len() int      { return len(q) }
func (q mergeQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *mergeQueue) Push(s any)   { *q = append(*q, s.(*mergedInput)) }

func (q mergeQueue) Less(i, j int) bool {
	switch a, b := q[i], q[j]; {
	case a.time != b.time:
		return a.time < b.time
	case a.nextIsUplink != b.nextIsUplink:
		// A clock of whole seconds gives a request and its answer the same time.
		return a.nextIsUplink
	case a.nextIsLine != b.nextIsLine:
		return a.nextIsLine
	case a.nextIsLine:
		return a.index < b.index
	default:
		// If two packets have the same time, mergecap takes the one from the later file first.
		return a.index > b.index
	}
}

func (q *mergeQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
