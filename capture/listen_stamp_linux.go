package capture

import (
	"encoding/binary"
	"net"
	"syscall"
	"time"
)

// stampArrivals has the kernel note when each datagram comes, so that a busy machine adds nothing to a set-up time.
func stampArrivals(conn *net.UDPConn) {
	if raw, err := conn.SyscallConn(); err == nil {
		// Without it, arrival takes the time of reading.
		_ = raw.Control(func(fd uintptr) { _ = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_TIMESTAMP, 1) })
	}
}

// arrival returns the time in a datagram's control messages.
func arrival(control []byte) time.Time {
	messages, _ := syscall.ParseSocketControlMessage(control)
	for _, m := range messages {
		if m.Header.Level != syscall.SOL_SOCKET || m.Header.Type != syscall.SCM_TIMESTAMP {
			continue
		}
		// It is a timeval: seconds and microseconds, each in a word of the machine.
		switch order := binary.NativeEndian; len(m.Data) {
		case 16:
			return time.Unix(int64(order.Uint64(m.Data)), 1000*int64(order.Uint64(m.Data[8:])))
		case 8:
			return time.Unix(int64(order.Uint32(m.Data)), 1000*int64(order.Uint32(m.Data[4:])))
		}
	}
	return time.Now()
}
