// Package pdus writes the MM and SS PDUs of testkit's scripts.
package pdus

import (
	"fmt"
	"strings"
)

// A PDU is a line of a script without its time and SSI. Its JSON may use ' for ".
type PDU string

// At puts PDUs into a script, a tenth of a second apart.
func At(seconds float64, ssi int, pdus ...PDU) string {
	var script string
	for i, p := range pdus {
		script += fmt.Sprintf("%.1f %d %s\n", seconds+float64(i)/10, ssi, strings.ReplaceAll(string(p), "'", `"`))
	}
	return script
}

func MM(name string, members ...string) PDU {
	return PDU(fmt.Sprintf("{'mm':{%s}}", strings.Join(append([]string{"'pdu':'" + name + "'"}, members...), ",")))
}

// The types of location update (392-2 16.10.35).
const Roaming, Migrating, Periodic, ITSIAttach, Restoring, Migrated, Demanded, DisabledUpdate = 0, 1, 2, 3, 4, 5, 6, 7

func Demand(kind int, more ...string) PDU {
	return MM("U-LOCATION UPDATE DEMAND", append(more, fmt.Sprintf("'location_update_type':%d,'append_la':0,'cipher_control':0", kind))...)
}

func Accept(kind int, more ...string) PDU {
	return MM("D-LOCATION UPDATE ACCEPT", append(more, fmt.Sprintf("'location_update_accept_type':%d", kind))...)
}

func Reject(kind, cause int, more ...string) PDU {
	return MM("D-LOCATION UPDATE REJECT", append(more, fmt.Sprintf("'location_update_type':%d,'reject_cause':%d,'cipher_control':0", kind, cause))...)
}

func Want(gssi int) string { return fmt.Sprintf("{'detach':0,'class_of_usage':4,'gssi':%d}", gssi) }
func Drop(gssi int) string { return fmt.Sprintf("{'detach':1,'detachment_reason':0,'gssi':%d}", gssi) }
func Grant(gssi, lifetime int) string {
	return fmt.Sprintf("{'detach':0,'attachment_lifetime':%d,'class_of_usage':4,'gssi':%d}", lifetime, gssi)
}

// Flagged is a flag and a list of groups.
func Flagged(key string, flag int, groups ...string) string {
	if len(groups) == 0 {
		return fmt.Sprintf("'%s':%d", key, flag)
	}
	return fmt.Sprintf("'%s':%d,'groups':[%s]", key, flag, strings.Join(groups, ","))
}

func Ask(detachAll int, groups ...string) PDU {
	return MM("U-ATTACH/DETACH GROUP IDENTITY", "'group_report_request':0", Flagged("detach_all", detachAll, groups...))
}

func Ack(rejected int, groups ...string) PDU {
	return MM("D-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT", Flagged("groups_rejected", rejected, groups...))
}

func Impose(detachAll int, groups ...string) PDU {
	return MM("D-ATTACH/DETACH GROUP IDENTITY", "'group_report_request':0,'acknowledgement_request':1", Flagged("detach_all", detachAll, groups...))
}

func Reply(rejected int, groups ...string) PDU {
	return MM("U-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT", Flagged("groups_rejected", rejected, groups...))
}

const (
	Detach       PDU = "{'mm':{'pdu':'U-ITSI DETACH'}}"
	Alarm        PDU = "{'cmce':{'pdu':'U-STATUS','area_selection':0,'called_party_ssi':90,'pre_coded_status':0}}"
	RelayedAlarm PDU = "{'cmce':{'pdu':'D-STATUS','calling_party_ssi':1,'pre_coded_status':0}}"
	ForeignAlarm PDU = "{'cmce':{'pdu':'D-STATUS','calling_party_ssi':1,'calling_party_mcc':262,'calling_party_mnc':7,'pre_coded_status':0}}"

	Network = "'mcc':262,'mnc':7"
)

// Location is a radio's short location report, of a fix that is less than 5 minutes old and good to 20 m.
func Location(latitude, longitude float64, reason int) PDU {
	return PDU(fmt.Sprintf("{'cmce':{'pdu':'U-SDS-DATA','area_selection':0,'called_party_ssi':99},'lip':{'pdu':'SHORT LOCATION REPORT','time_elapsed':1,"+
		"'latitude_degrees':%v,'longitude_degrees':%v,'position_error':1,'horizontal_velocity':0,'direction_of_travel':0,'reason_for_sending':%d}}",
		latitude, longitude, reason))
}
