package capture

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"time"
)

// Prepare sets a socket's buffer size and time stamping for Listen. Listen calls it too, but calling it earlier covers the
// datagrams that arrive before Listen starts.
func Prepare(conn *net.UDPConn) {
	// A large buffer keeps datagrams while a slow terminal holds up the reader. It is not an error if the system grants less.
	_ = conn.SetReadBuffer(4 << 20)
	stampArrivals(conn)
}

// Listen delivers the blocks of each datagram that arrives, until ctx ends or a callback fails. It calls each after every
// datagram, even one that held no TETRA.
func (r *Reader) Listen(ctx context.Context, conn *net.UDPConn, each func(*Packet) error) error {
	const pulse = 100 * time.Millisecond
	Prepare(conn)
	s := socket{conn: conn, data: make([]byte, 1<<16), control: make([]byte, 64)}
	for ctx.Err() == nil {
		_ = conn.SetReadDeadline(time.Now().Add(pulse)) // if this fails, so does the read
		var err error
		for err == nil {
			err = r.receive(&s, each)
		}
		if err == errNoDatagram && r.OnPulse != nil {
			err = r.OnPulse()
		}
		if errors.Is(err, net.ErrClosed) && ctx.Err() != nil {
			return nil
		} else if err != nil && err != errNoDatagram {
			return err
		}
	}
	return r.drain(&s, each)
}

// drain reads the datagrams that had arrived when it was called.
func (r *Reader) drain(s *socket, each func(*Packet) error) error {
	// On a busy machine a deadline may pass before the read has begun, so one empty read proves nothing.
	const grace, tries = 20 * time.Millisecond, 3
	until := time.Now().Add(tries * grace).UnixNano()
	for empty := 0; empty < tries; {
		_ = s.conn.SetReadDeadline(time.Now().Add(grace)) // if this fails, so does the read
		switch err := r.receive(s, each); {
		case err == errNoDatagram, errors.Is(err, net.ErrClosed):
			empty++
		case err != nil || r.packet.Time > until:
			return err
		default:
			empty = 0
		}
	}
	return nil
}

type socket struct {
	conn          *net.UDPConn
	data, control []byte
}

var errNoDatagram = errors.New("no datagram came in time")

func (r *Reader) receive(s *socket, each func(*Packet) error) error {
	n, controlSize, _, from, err := s.conn.ReadMsgUDPAddrPort(s.data, s.control)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return errNoDatagram
	} else if err != nil {
		return err
	}
	p := &r.packet
	*p = Packet{Time: arrivalTime(s.control[:controlSize]).Truncate(time.Microsecond).UnixNano(), HasTime: true}
	p.raw.Time = p.Time
	r.Tally.Packets++
	blocks, why := r.decoder.Datagram(&p.raw, from, s.data[:n])
	err = r.deliverBlocks(blocks)
	r.Tally.add(why, 1)
	if r.OnPacket != nil {
		err = cmp.Or(r.OnPacket(p), err)
	}
	return cmp.Or(each(p), err)
}

// Dropped returns how many datagrams the system threw away because conn was not read in time. It
// returns 0 on systems other than Linux.
func Dropped(conn *net.UDPConn) int {
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0
	}
	var socket string
	_ = raw.Control(func(fd uintptr) { socket, _ = os.Readlink(fmt.Sprintf("/proc/self/fd/%d", fd)) })
	const inode, drops = 9, 12 // columns of the table
	for _, path := range []string{"/proc/self/net/udp", "/proc/self/net/udp6"} {
		table, _ := os.ReadFile(path)
		for line := range strings.Lines(string(table)) {
			if row := strings.Fields(line); len(row) > drops && socket == "socket:["+row[inode]+"]" {
				n, _ := strconv.Atoi(row[drops])
				return n
			}
		}
	}
	return 0
}
