package capture_test

import (
	"net"
	"testing"

	"ppcdump/capture"
)

func TestDroppedDatagramsAreCounted(t *testing.T) {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Skip(err)
	}
	defer conn.Close()
	conn.SetReadBuffer(4096)
	before := capture.Dropped(conn)
	const sent = 100
	for range sent {
		conn.WriteTo(make([]byte, 1000), conn.LocalAddr())
	}
	if got := capture.Dropped(conn); before != 0 || got < sent/2 || got >= sent {
		t.Errorf("%d dropped at first, and then %d of %d", before, got, sent)
	}
}
