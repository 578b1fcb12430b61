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

func listenAddress(text string) (*net.UDPAddr, error) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		if host, port = strings.Trim(text, "[]"), ""; strings.Trim(text, "0123456789") == "" {
			host, port = "", text
		}
	}
	return net.ResolveUDPAddr("udp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), cmp.Or(port, strconv.Itoa(capture.GSMTAPPort))))
}

func bind(address string) (*net.UDPConn, error) {
	local, err := listenAddress(address)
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

// datagrams reads a socket until the feed is stopped, and returns how many the system dropped.
// It flushes after each datagram, so that the file of -w is whole however the run ends.
func (in *reading) datagrams() (dropped int, err error) {
	v := in.feed
	conn, err := bind(v.address)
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
	if v.job != nil {
		warn("listening on %s while %s runs", conn.LocalAddr(), v.job.name)
	}
	end, err := v.begin(conn.LocalAddr().String())
	if err != nil {
		return 0, err
	}
	defer end()
	if v.job == nil {
		warn("listening on %s; Ctrl-C stops", conn.LocalAddr())
	}
	var counted time.Time
	in.reader.OnPulse = func() error {
		if v.alerts.Alerter != nil && time.Since(counted) >= time.Second {
			before := dropped
			if dropped, counted = capture.Dropped(conn), time.Now(); dropped > before {
				v.alerts.Dropped(dropped - before)
			}
		}
		return in.pulse()
	}
	err = in.reader.Listen(v.stopped, conn, func(*capture.Packet) error {
		v.arrived = true
		return in.flush()
	})
	return capture.Dropped(conn), err
}
