//go:build !linux

package capture

import (
	"net"
	"time"
)

func stampArrivals(*net.UDPConn) {}

func arrivalTime([]byte) time.Time { return time.Now() }
