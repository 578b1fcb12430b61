package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"ppcdump/capture"
)

// resolveListenAddress parses HOST:PORT, a host or a port. The defaults are the loopback address and GSMTAP's port.
func resolveListenAddress(text string) (*net.UDPAddr, error) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, port = strings.Trim(text, "[]"), ""
		if strings.Trim(text, "0123456789") == "" {
			host, port = "", text
		}
	}
	return net.ResolveUDPAddr("udp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), cmp.Or(port, strconv.Itoa(capture.GSMTAPPort))))
}

func listenUDP(address string) (*net.UDPConn, error) {
	local, err := resolveListenAddress(address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: %w", address, err)
	}
	conn, err := net.ListenUDP("udp", local)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", local, errors.Unwrap(err))
	}
	capture.Prepare(conn)
	return conn, nil
}

// readSocket reads UDP until the feed is stopped, and returns how many datagrams the system dropped. It flushes after
// each datagram, so that the file of -w is complete even if ppcdump is killed.
func (in *inputReader) readSocket() (dropped int, err error) {
	feed := in.feed
	conn, err := listenUDP(feed.address)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	if in.pcap != nil {
		err = in.pcap.Start()
	}
	if err = cmp.Or(err, in.flush()); err != nil {
		return 0, err
	}
	if feed.subprocess != nil {
		warn("listening on %s while %s runs", conn.LocalAddr(), feed.subprocess.name)
	}
	stop, err := feed.start(conn.LocalAddr().String())
	if err != nil {
		return 0, err
	}
	defer stop()
	if feed.subprocess == nil {
		warn("listening on %s; Ctrl-C stops", conn.LocalAddr())
	}
	var lastDropCheck time.Time
	in.reader.OnPulse = func() error {
		if feed.alerts.Alerter != nil && time.Since(lastDropCheck) >= time.Second {
			before := dropped
			dropped, lastDropCheck = capture.Dropped(conn), time.Now()
			if dropped > before {
				feed.alerts.Dropped(dropped - before)
			}
		}
		return in.tick()
	}
	err = in.reader.Listen(feed.ctx, conn, func(*capture.Packet) error {
		feed.gotInput = true
		return in.flush()
	})
	return capture.Dropped(conn), err
}
