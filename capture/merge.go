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
// mergecap does. It holds one packet of each input, so an input that is itself out of order stays so.
//
// onTurn is told which input the next bad lines are from. onEnd gets what Read would have returned for
// an input, and the others go on unless it returns an error. A log is merged only with logs whose times are of its kind.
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
	// timesOfDay tells that the first input with times has only times of day, once kindKnown. All others must match it.
	timesOfDay, kindKnown bool
}

// A mergedInput is a Reader in a coroutine, which pauses before each packet and each block of a log.
type mergedInput struct {
	reader Reader
	index  int
	next   func() (int64, bool)
	stop   func()
	err    error
	time   int64 // of the packet or block that it will deliver next
	frame  int   // its own latest frame that has been given a number in the merge
	timed  bool  // it has delivered a block with a time
	inLog  bool  // what comes next is a line, and no packet
	uplink bool  // what comes next is a log's uplink PDU
}

var (
	errMergeEnded = errors.New("the merge has ended")
	errNoTimes    = &FormatError{"the input has no times, so --merge cannot place it; leave --merge out to read the files one after another"}
	errOtherTimes = &FormatError{"--merge cannot set times of day with no zone against times with one; export logs with journalctl -o short-iso-precise"}
)

func (m *merger) start(index int, in io.Reader) error {
	s := &mergedInput{index: index}
	s.reader = Reader{Ports: m.Ports, Notation: m.Notation, RadioSide: m.RadioSide, OnPacket: m.OnPacket, OnSkip: m.OnSkip, OnRemark: m.OnRemark, OnUnread: m.OnUnread, calendar: m.calendar}
	s.reader.OnBadLine = func(frame int, err error) { m.OnBadLine(m.number(s, frame), err) }
	s.next, s.stop = iter.Pull(func(yield func(int64) bool) {
		s.reader.pause = func(at int64) error {
			m.kindKnown, s.inLog = true, s.reader.Tally.Lines > 0
			// A packet that was skipped has a number too.
			m.number(s, s.reader.Tally.Packets)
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
	if m.calendar = s.reader.calendar; running {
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
	m.number(s, s.reader.Tally.Frames())
	if s.err == errNoTimes || s.err == errOtherTimes {
		s.reader.Tally.recount(skip.None, skip.Unmerged, 1)
	}
	return false, m.onEnd(s.index, s.err)
}

// number turns an input's own frame number into that of the merge.
func (m *merger) number(s *mergedInput, frame int) int {
	if frame > s.frame {
		m.frame, s.frame = m.frame+frame-s.frame, frame
	}
	return m.frame
}

func (m *merger) deliver(s *mergedInput, b *Block) error {
	timed := b.HasTime || b.HasTimeOfDay
	if timed && !m.kindKnown {
		m.timesOfDay, m.kindKnown = b.HasTimeOfDay, true
	}
	switch {
	case !timed && !s.timed:
		return errNoTimes
	case timed && b.HasTimeOfDay != m.timesOfDay:
		return errOtherTimes
	case timed && b.Packet == nil:
		s.uplink = b.Dir == ieformat.Up
		if err := s.reader.pause(b.Time); err != nil {
			return err
		}
	}
	s.timed = true
	m.block = *b
	m.block.Frame, m.block.Source = m.number(s, b.Frame), uint16(s.index)
	return m.OnBlock(&m.block)
}

func (m *merger) tick(s *mergedInput, o *Origin) error {
	if !s.timed || !o.HasTime && !o.HasTimeOfDay || m.OnTick == nil {
		return nil
	}
	s.uplink = false
	if err := s.reader.pause(o.Time); err != nil {
		return err
	}
	o.Frame, o.Source = m.number(s, o.Frame), uint16(s.index)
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
	case a.uplink != b.uplink:
		// A clock of whole seconds gives a request and its answer the same time.
		return a.uplink
	case a.inLog != b.inLog:
		return a.inLog
	case a.inLog:
		return a.index < b.index
	default:
		// Of two packets, mergecap takes that of the later file.
		return a.index > b.index
	}
}

func (q *mergeQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
