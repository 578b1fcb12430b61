package testkit

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"ppcdump/capture"
)

// Script returns a capture of call signalling, written a PDU a line as "SECONDS SSI WHAT ARGUMENTS…":
//
//	request PRIORITY CALLED [individual]     proceeding ID      connect ID [PRIORITY]
//	setup ID PRIORITY CALLER [individual]    release ID CAUSE   hangup ID    accept ID
//	warn ID SECONDS    talk ID    rename ID NEW    idle    {…}
//	slot TIMESLOT MARKER UNTIL
//	queued ID    alert ID    demand ID PRIORITY    grant ID GRANT [TALKER]    cease ID    secret [up]
//	ring ID    ack ID    info ID    pause ID    interrupt ID TALKER    taken ID USER
//	restore ID OTHER [individual]    restored ID
//	bits BITS    fragment BITS
//
// {…} is JSON members for anything else, and secret an encrypted PDU. bits is a raw TM-SDU, and fragment the start of one.
// A word KEY=VALUE sets an element of the CMCE PDU.
// A word @TIMESLOT/MARKER allocates that channel. After it, ":N" names carrier N rather than the line's own,
// and ":N!" a carrier of another cell. A "#N" at the end puts the line on carrier N.
// A "slot" line makes ACCESS-ASSIGN show a usage marker in every other frame, until that many seconds.
func (k *Kit) Script(t T, script string) *bytes.Buffer {
	t.Helper()
	return k.Pack(t, ScriptRecords(t, time.Unix(1_800_000_000, 0), script)...)
}

// ScriptRecords returns the JSON records of a script whose seconds count from a start.
func ScriptRecords(t T, start time.Time, script string) []string {
	t.Helper()
	type timed struct {
		seconds float64
		members string
	}
	var lines []timed
	for line := range strings.Lines(strings.TrimSpace(script)) {
		line, carrier, _ := strings.Cut(strings.TrimSpace(line), " #")
		words := strings.Fields(line)
		seconds, err := strconv.ParseFloat(words[0], 64)
		Must(t, err)
		var on, allocation string
		if carrier != "" {
			on = `,"carrier":` + carrier
		}
		if words[2] == "slot" {
			until, err := strconv.ParseFloat(words[5], 64)
			for Must(t, err); seconds <= until; seconds += 2 * capture.FrameDuration.Seconds() {
				lines = append(lines, timed{seconds, fmt.Sprintf(`"timeslot":%s,"mac":{"pdu":"ACCESS-ASSIGN","header":%s,"field_1":%s,"field_2":0}%s`,
					words[3], cmp.Or(map[string]string{"1": "2", "2": "0"}[words[4]], "3"), words[4], on)})
			}
			continue
		}
		if last := words[len(words)-1]; last[0] == '@' {
			var number, timeslot, marker int
			channel, allocated, _ := strings.Cut(strings.TrimSuffix(last, "!"), ":")
			_, err := fmt.Sscanf(cmp.Or(allocated, carrier, "1")+channel, "%d@%d/%d", &number, &timeslot, &marker)
			Must(t, err)
			words, allocation = words[:len(words)-1], Allocation(number, timeslot, marker)
			if strings.HasSuffix(last, "!") {
				allocation = strings.Replace(allocation, `"cell_change":0`, `"cell_change":1`, 1)
			}
		}
		pdu := slices.DeleteFunc(slices.Clone(words[2:]), func(word string) bool { return strings.Contains(word, "=") })
		members := fmt.Sprintf(`"mac":{"ssi":%s%s},%s`, words[1], allocation, scriptPDU(pdu))
		for _, word := range words {
			if key, value, sets := strings.Cut(word, "="); sets {
				members = regexp.MustCompile(`,"`+key+`":\d+`).ReplaceAllString(members, "")
				members = strings.Replace(members, `"cmce":{`, fmt.Sprintf(`"cmce":{%q:%s,`, key, value), 1)
			}
		}
		switch words[2] {
		case "idle":
			members = `"mac":{"pdu":"MAC-RESOURCE","address_type":0}`
		case "bits":
			members = fmt.Sprintf(`"mac":{"pdu":"MAC-RESOURCE","ssi":%s,"sdu":%q}`, words[1], strings.Join(words[3:], ""))
		case "fragment":
			members = fmt.Sprintf(`"mac":{"pdu":"MAC-RESOURCE","ssi":%s,"length":63,"sdu":%q}`, words[1], strings.Join(words[3:], ""))
		case "secret":
			members = `"mac":{"pdu":"MAC-RESOURCE","ssi":` + words[1] + `,"encryption_mode":2,"sdu":"0110"}`
			if len(words) > 3 {
				members = `"mac":{"pdu":"MAC-DATA","ssi":` + words[1] + `,"encrypted":1,"sdu":"0110"}`
			}
		}
		lines = append(lines, timed{seconds, members + on})
	}
	if strings.Contains(script, " slot ") {
		slices.SortStableFunc(lines, func(a, b timed) int { return cmp.Compare(a.seconds, b.seconds) })
	}
	var records []string
	for _, line := range lines {
		at := start.Add(time.Duration(line.seconds*1000) * time.Millisecond).UTC().Format(time.RFC3339Nano)
		records = append(records, fmt.Sprintf(`{"time":%q,%s}`, at, line.members))
	}
	return records
}

// Allocation returns further members of a record's "mac", which give a channel. Timeslot 0 is the control channel, and marker 0 none.
func Allocation(carrier, timeslot, marker int) string {
	address := ""
	if marker != 0 {
		address = fmt.Sprintf(`,"address_type":6,"usage_marker":%d`, marker)
	}
	return fmt.Sprintf(`,"pdu":"MAC-RESOURCE"%s,"allocation_type":0,"timeslots":%d,"up_down":3,"clch":0,"cell_change":0,"carrier":%d,"monitoring":3`,
		address, 16>>timeslot&15, carrier)
}

func scriptPDU(words []string) string {
	if rest := strings.Join(words, " "); rest[0] == '{' {
		return rest[1 : len(rest)-1]
	}
	a := append(words[1:], "", "", "", "")
	service := func(kind string) string {
		return fmt.Sprintf(`"hook":0,"duplex":0,"circuit_mode_type":0,"encryption_flag":0,"speech_service":0,"communication_type":%d`,
			map[string]int{"": 1, "individual": 0}[kind])
	}
	const granted = `"transmission_grant":0,"transmission_request_permission":0`
	call := func(name, more string) string {
		return fmt.Sprintf(`"cmce":{"pdu":%q,"call_identifier":%s,%s}`, name, a[0], more)
	}
	switch words[0] {
	case "request":
		return fmt.Sprintf(`"cmce":{"pdu":"U-SETUP","area_selection":0,%s,"request_to_transmit":0,"clir_control":0,"call_priority":%s,"called_party_ssi":%s}`,
			service(a[2]), a[0], a[1])
	case "proceeding":
		return call("D-CALL PROCEEDING", `"setup_time_out":6,"hook":0,"duplex":0`)
	case "connect":
		if a[1] != "" {
			a[1] = `,"call_priority":` + a[1]
		}
		return call("D-CONNECT", `"call_time_out":7,"hook":0,"duplex":0,"call_ownership":1,`+granted+a[1])
	case "setup":
		return call("D-SETUP", fmt.Sprintf(`"call_time_out":7,%s,%s,"call_priority":%s,"calling_party_ssi":%s`, service(a[3]), granted, a[1], a[2]))
	case "release":
		return call("D-RELEASE", `"disconnect_cause":`+a[1])
	case "hangup":
		return call("U-DISCONNECT", `"disconnect_cause":1`)
	case "accept":
		return call("U-CONNECT", `"hook":0,"duplex":0`)
	case "warn":
		return call("D-INFO", `"reset_timer":0,"poll_request":0`) + `,"ss":[{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION","time_to_preemption":` + a[1] + "}]"
	case "queued":
		return call("D-CALL PROCEEDING", `"setup_time_out":6,"hook":0,"duplex":0,"call_status":1`)
	case "alert":
		return call("D-ALERT", `"setup_time_out":6,"duplex":0,"call_queued":0`)
	case "demand":
		return call("U-TX DEMAND", `"encryption_control":0,"tx_demand_priority":`+a[1])
	case "grant":
		if a[2] != "" {
			a[1] += `,"transmitting_party_ssi":` + a[2]
		}
		return call("D-TX GRANTED", `"transmission_request_permission":0,"encryption_control":0,"transmission_grant":`+a[1])
	case "cease":
		return `"cmce":{"pdu":"U-TX CEASED","call_identifier":` + a[0] + "}"
	case "ring":
		return call("U-ALERT", `"duplex":0`)
	case "ack":
		return call("D-CONNECT ACKNOWLEDGE", `"call_time_out":7,`+granted)
	case "info":
		return call("D-INFO", `"reset_timer":0,"poll_request":0`)
	case "taken":
		return call("D-INFO", `"reset_timer":0,"poll_request":0`) + `,"ss":[{"service":"PPC","pdu":"USER-PRE-EMPTED","parties":[{"ssi":` + a[1] + "}]}]"
	case "pause":
		return call("D-TX WAIT", `"transmission_request_permission":0`)
	case "interrupt":
		return call("D-TX INTERRUPT", `"transmission_grant":3,"transmission_request_permission":0,"encryption_control":0,"transmitting_party_ssi":`+a[1])
	case "restore":
		return call("U-CALL RESTORE", `"request_to_transmit":1,"other_party_ssi":`+a[1]+strings.TrimPrefix(service(a[2]), `"hook":0,"duplex":0`))
	case "restored":
		return call("D-CALL RESTORE", `"transmission_grant":1,"transmission_request_permission":0,"reset_timer":0`)
	case "rename":
		return call("D-INFO", `"reset_timer":0,"poll_request":0,"new_call_identifier":`+a[1])
	}
	return call("D-TX CEASED", `"transmission_request_permission":0`)
}
