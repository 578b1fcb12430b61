package capture

import (
	"context"
	"net"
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
		n, err := conn.Read(buffer)
		if err != nil && ctx.Err() != nil {
			return nil
		} else if err != nil {
			return err
		}
		r.packet = Packet{Time: time.Now().Truncate(time.Microsecond).UnixNano(), HasTime: true, payload: buffer[:n]}
		r.Tally.Packets++
		why, err := r.datagram(&r.packet, anyFormat)
		r.Tally.Skipped[why]++
		if saveErr := each(&r.packet); saveErr != nil {
			return saveErr
		}
		if err != nil {
			return err
		}
	}
}
