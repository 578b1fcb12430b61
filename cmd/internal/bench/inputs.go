//go:build unix

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"
)

// encode has ppcdump make a capture of n records.
func (b *bench) encode(name string, n int, record func(int) string) error {
	c := exec.Command(b.ppcdump, "encode", "-w", b.path(name))
	c.Stderr = os.Stderr
	pipe, err := c.StdinPipe()
	if err = cmp.Or(err, c.Start()); err != nil {
		return err
	}
	in := bufio.NewWriter(pipe)
	for i := range n {
		fmt.Fprintln(in, record(i))
	}
	return cmp.Or(in.Flush(), pipe.Close(), c.Wait())
}

// records has ppcdump write a capture as JSON.
func (b *bench) records(from, to string) error {
	file, err := os.Create(b.path(to))
	if err != nil {
		return err
	}
	c := exec.Command(b.ppcdump, "read", "-T", "json", b.path(from))
	c.Stdout, c.Stderr = file, os.Stderr
	return cmp.Or(c.Run(), file.Close())
}

const speech = `"hook":0,"duplex":0,"circuit_mode_type":0,"encryption_flag":0,"communication_type":1,"speech_service":0`

func addressed(ssi int, cmce string, args ...any) string {
	return fmt.Sprintf(`{"mac":{"ssi":%d},"cmce":{%s}}`, ssi, fmt.Sprintf(cmce, args...))
}

func setup(call int) string {
	return addressed(9000+call%500, `"pdu":"D-SETUP","call_identifier":%d,"call_time_out":7,`+speech+
		`,"transmission_grant":3,"transmission_request_permission":0,"call_priority":%d,"calling_party_ssi":%d`, 1+call%16383, call%16, 1000+call%7001)
}

// callControl gives whole group calls of six PDUs, on the downlink, which is all that tshark reads from GSMTAP.
func callControl(i int) string {
	call := i / 6
	id, caller, group := 1+call%16383, 1000+call%7001, 9000+call%500
	switch i % 6 {
	case 0:
		return addressed(caller, `"pdu":"D-CALL PROCEEDING","call_identifier":%d,"setup_time_out":6,"hook":0,"duplex":0`, id)
	case 1:
		return addressed(caller, `"pdu":"D-CONNECT","call_identifier":%d,"call_time_out":7,"hook":0,"duplex":0,`+
			`"transmission_grant":0,"transmission_request_permission":0,"call_ownership":1`, id)
	case 2:
		return setup(call)
	case 3:
		return addressed(group, `"pdu":"D-TX CEASED","call_identifier":%d,"transmission_request_permission":0`, id)
	case 4:
		return addressed(group, `"pdu":"D-TX GRANTED","call_identifier":%d,"transmission_grant":3,"transmission_request_permission":0,`+
			`"encryption_control":0,"transmitting_party_ssi":%d`, id, caller+1)
	}
	return addressed(group, `"pdu":"D-RELEASE","call_identifier":%d,"disconnect_cause":%d`, id, []int{1, 14, 13, 1, 9}[call%5])
}

func unreleasedCall(i int) string { return setup(i) }

func unfinishedFragment(i int) string {
	return fmt.Sprintf(`{"timeslot":%d,"carrier":%d,"mac":{"pdu":"MAC-ACCESS","ssi":%d,"fragmentation":1,"reservation":1,"sdu":"%056b"}}`, 1+i%4, i%97, 1+i, i)
}

func unansweredRequest(i int) string {
	if i%100 == 0 {
		return callControl(3)
	}
	return fmt.Sprintf(`{"mac":{"ssi":%d},"ss":[{"service":"PPC","pdu":"INTERROGATE","identities":[{"ssi":%[1]d}]}]}`, 1+i)
}

// endlessCall gives one emergency call, in which ever new users take the floor from the one before.
func endlessCall(i int) string {
	const group, first = 9000, 100_000
	if i == 0 {
		return addressed(group, `"pdu":"D-SETUP","call_identifier":1,"call_time_out":0,`+speech+
			`,"transmission_grant":3,"transmission_request_permission":0,"call_priority":15,"calling_party_ssi":%d`, first)
	}
	const call = `"call_identifier":1,"transmission_request_permission":0`
	user := first + 1 + (i-1)/5
	switch i % 5 {
	case 1:
		return addressed(user, `"pdu":"U-TX DEMAND","call_identifier":1,"tx_demand_priority":3,"encryption_control":0`)
	case 2:
		return addressed(user-1, `"pdu":"D-TX INTERRUPT",`+call+`,"transmission_grant":3,"encryption_control":0,"transmitting_party_ssi":%d`, user)
	case 3:
		return addressed(user, `"pdu":"D-TX GRANTED",`+call+`,"transmission_grant":0,"encryption_control":0`)
	case 4:
		return addressed(user, `"pdu":"D-TX WAIT",`+call)
	}
	return addressed(user, `"pdu":"D-TX CONTINUE","continue":1,`+call)
}

// idleCell gives slots as a quiet cell sends them: three blocks each, and a call's PDU now and then.
func idleCell(i int) string {
	switch slot := i / 3; {
	case i%3 == 0:
		return `{"mac":{"pdu":"ACCESS-ASSIGN","header":0,"field_1":10,"field_2":10}}`
	case i%3 == 2 && slot%54 == 0:
		return callControl(slot / 54)
	case i%3 == 2 && slot%4 == 0:
		return `{"mac":{"pdu":"MAC-RESOURCE","address_type":0}}`
	case i%3 == 2:
		return `{"channel":"BNCH","mac":{"pdu":"SYSINFO","main_carrier":880,"band":4,"offset":3,"duplex_spacing":0,"reverse":0,` +
			`"secondary_control_channels":0,"max_tx_power":2,"min_rx_level":3,"access_parameter":7,"downlink_timeout":3,"hyperframe":1,` +
			`"optional_field_flag":2,"optional_field":0,"location_area":1,"subscriber_class":65535,"service_details":3365}}`
	}
	return `{"mac":{"pdu":"SYNC","system_code":1,"colour_code":1,"timeslot":0,"frame":1,"multiframe":1,"sharing_mode":0,"reserved_frames":0,` +
		`"dtx":0,"frame18_extension":0,"mcc":1,"mnc":1,"neighbour_broadcast":2,"cell_load":0,"late_entry":1}}`
}

// cell makes cell.pcap, and says what it is of.
func (b *bench) cell() (string, error) {
	const times, packets = 40, 15_750
	if _, err := os.Stat(*recording); err == nil {
		return "a real recording", repeat(*recording, b.path("cell.pcap"), times)
	}
	if err := b.encode("idle.pcap", packets, idleCell); err != nil {
		return "", err
	}
	return "a generated idle cell", repeat(b.path("idle.pcap"), b.path("cell.pcap"), times)
}

// repeat copies a pcap several times over, with times that run on. It streams, because a child's
// peak memory starts from its parent's.
func repeat(from, to string, times int) error {
	file, err := os.Create(to)
	if err != nil {
		return err
	}
	defer file.Close()
	out := bufio.NewWriter(file)
	w := pcapgo.NewWriter(out)
	err = w.WriteFileHeader(1<<16, layers.LinkTypeEthernet)
	var shift time.Duration
	for ; times > 0 && err == nil; times-- {
		var span time.Duration
		span, err = copyPackets(from, w, shift)
		shift += span + time.Second
	}
	return cmp.Or(err, out.Flush())
}

func copyPackets(from string, w *pcapgo.Writer, shift time.Duration) (span time.Duration, err error) {
	file, err := os.Open(from)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	r, err := pcapgo.NewReader(file)
	if err != nil {
		return 0, err
	}
	for first := (time.Time{}); ; {
		data, info, err := r.ZeroCopyReadPacketData()
		if err == io.EOF {
			return span, nil
		} else if err != nil {
			return 0, err
		}
		if first.IsZero() {
			first = info.Timestamp
		}
		span, info.Timestamp = info.Timestamp.Sub(first), info.Timestamp.Add(shift)
		if err := w.WritePacket(info, data); err != nil {
			return 0, err
		}
	}
}

// preemptedCall gives calls on 1,000 carriers, each of which is pre-empted by the next on its timeslot, with their ACCESS-ASSIGN.
func preemptedCall(i int) string {
	call := i / 3
	carrier, marker := 1+call/20%1000, 4+call%60
	switch i % 3 {
	case 0:
		allocation := fmt.Sprintf(`{"carrier":%d,"mac":{"pdu":"MAC-RESOURCE","address_type":6,"usage_marker":%d,"allocation_type":0,"timeslots":4,`+
			`"up_down":3,"clch":0,"cell_change":0,"carrier":%[1]d,"monitoring":3,`, carrier, marker)
		return strings.Replace(setup(call), `{"mac":{`, allocation, 1)
	case 1:
		return fmt.Sprintf(`{"carrier":%d,"timeslot":2,"mac":{"pdu":"ACCESS-ASSIGN","header":3,"field_1":%d,"field_2":%[2]d}}`, carrier, marker)
	}
	return fmt.Sprintf(`{"carrier":%d,`, carrier) + addressed(9000+call%500, `"pdu":"D-RELEASE","call_identifier":%d,"disconnect_cause":9`, 1+call%16383)[1:]
}
