package capture

import (
	"encoding/binary"
	"net"
	"syscall"
	"time"
)

// stampArrivals asks the kernel to record when each datagram arrives, so that delays on a busy machine do
// not add to a call's set-up time.
func stampArrivals(conn *net.UDPConn) {
	if raw, err := conn.SyscallConn(); err == nil {
		// If this fails, arrivalTime uses the time of reading.
		_ = raw.Control(func(fd uintptr) { _ = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_TIMESTAMP, 1) })
	}
}

// arrivalTime returns the time in a datagram's control messages, or the current time if they have none.
func arrivalTime(control []byte) time.Time {
	messages, _ := syscall.ParseSocketControlMessage(control)
	for _, m := range messages {
		if m.Header.Level != syscall.SOL_SOCKET || m.Header.Type != syscall.SCM_TIMESTAMP {
			continue
		}
		// The data is a timeval: seconds and microseconds, each in one machine word.
		switch order := binary.NativeEndian; len(m.Data) {
		case 16:
			return time.Unix(int64(order.Uint64(m.Data)), 1000*int64(order.Uint64(m.Data[8:])))
		case 8:
			return time.Unix(int64(order.Uint32(m.Data)), 1000*int64(order.Uint32(m.Data[4:])))
		}
	}
	return time.Now()
}
