package capture

import (
	"context"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"time"
)

// Listen delivers the blocks of each datagram that arrives, until ctx ends or a callback fails.
// each is called after every datagram, also one that held no TETRA.
func (r *Reader) Listen(ctx context.Context, conn *net.UDPConn, each func(*Packet) error) error {
	// The short grace lets datagrams that have already arrived be read.
	defer context.AfterFunc(ctx, func() { _ = conn.SetReadDeadline(time.Now().Add(50 * time.Millisecond)) })()
	// A large buffer rides out a slow terminal. The system may grant less, which is no fault.
	_ = conn.SetReadBuffer(4 << 20)
	buffer := make([]byte, 1<<16)
	for {
		n, from, err := conn.ReadFromUDPAddrPort(buffer)
		if err != nil && ctx.Err() != nil {
			return nil
		} else if err != nil {
			return err
		}
		r.packet = Packet{Time: time.Now().Truncate(time.Microsecond).UnixNano(), HasTime: true, payload: buffer[:n]}
		host := from.Addr().As16()
		r.packet.sender = hostOf(host[:]) | senderID(from.Port())
		r.Tally.Packets++
		why, err := r.datagram(&r.packet, anyFormat)
		r.Tally.count(why)
		if saveErr := each(&r.packet); saveErr != nil {
			return saveErr
		}
		if err != nil {
			return err
		}
	}
}

// Dropped returns how many datagrams the system threw away because conn was not read in time.
// Only Linux tells; elsewhere it is 0.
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
