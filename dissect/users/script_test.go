package users_test

import (
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// A pdu is a line of a script without its time and SSI. Its JSON may use ' for ".
type pdu string

// at puts PDUs into a script, a tenth of a second apart.
func at(seconds float64, ssi int, pdus ...pdu) string {
	var script string
	for i, p := range pdus {
		script += fmt.Sprintf("%.1f %d %s\n", seconds+float64(i)/10, ssi, strings.ReplaceAll(string(p), "'", `"`))
	}
	return script
}

func mm(name string, members ...string) pdu {
	return pdu(fmt.Sprintf("{'mm':{%s}}", strings.Join(append([]string{"'pdu':'" + name + "'"}, members...), ",")))
}

// The types of location update (392-2 16.10.35).
const roaming, migrating, periodic, itsiAttach, restoring, migrated, demanded, disabled = 0, 1, 2, 3, 4, 5, 6, 7

func demand(kind int, more ...string) pdu {
	return mm("U-LOCATION UPDATE DEMAND", append(more, fmt.Sprintf("'location_update_type':%d,'append_la':0,'cipher_control':0", kind))...)
}

func accept(kind int, more ...string) pdu {
	return mm("D-LOCATION UPDATE ACCEPT", append(more, fmt.Sprintf("'location_update_accept_type':%d", kind))...)
}

func reject(kind, cause int, more ...string) pdu {
	return mm("D-LOCATION UPDATE REJECT", append(more, fmt.Sprintf("'location_update_type':%d,'reject_cause':%d,'cipher_control':0", kind, cause))...)
}

func want(gssi int) string { return fmt.Sprintf("{'detach':0,'class_of_usage':4,'gssi':%d}", gssi) }
func drop(gssi int) string { return fmt.Sprintf("{'detach':1,'detachment_reason':0,'gssi':%d}", gssi) }
func grant(gssi, lifetime int) string {
	return fmt.Sprintf("{'detach':0,'attachment_lifetime':%d,'class_of_usage':4,'gssi':%d}", lifetime, gssi)
}

// flagged is a flag and a list of groups.
func flagged(key string, flag int, groups ...string) string {
	if len(groups) == 0 {
		return fmt.Sprintf("'%s':%d", key, flag)
	}
	return fmt.Sprintf("'%s':%d,'groups':[%s]", key, flag, strings.Join(groups, ","))
}

func ask(detachAll int, groups ...string) pdu {
	return mm("U-ATTACH/DETACH GROUP IDENTITY", "'group_report_request':0", flagged("detach_all", detachAll, groups...))
}

func ack(rejected int, groups ...string) pdu {
	return mm("D-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT", flagged("groups_rejected", rejected, groups...))
}

func impose(detachAll int, groups ...string) pdu {
	return mm("D-ATTACH/DETACH GROUP IDENTITY", "'group_report_request':0,'acknowledgement_request':1", flagged("detach_all", detachAll, groups...))
}

func reply(rejected int, groups ...string) pdu {
	return mm("U-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT", flagged("groups_rejected", rejected, groups...))
}

const (
	detach  pdu = "{'mm':{'pdu':'U-ITSI DETACH'}}"
	alarm   pdu = "{'cmce':{'pdu':'U-STATUS','area_selection':0,'called_party_ssi':90,'pre_coded_status':0}}"
	relayed pdu = "{'cmce':{'pdu':'D-STATUS','calling_party_ssi':1,'pre_coded_status':0}}"
	abroad  pdu = "{'cmce':{'pdu':'D-STATUS','calling_party_ssi':1,'calling_party_mcc':262,'calling_party_mnc':7,'pre_coded_status':0}}"

	network = "'mcc':262,'mnc':7"
)

func capture(t *testing.T, script string) *strings.Reader {
	return strings.NewReader(testkit.New("", ie.Either).Script(t, script).String())
}

// history returns what the last call of a script is told of its caller, as kinds and frames.
func history(t *testing.T, script string) string {
	var told []string
	tracker := calls.NewTracker(nil, calls.Events{Call: func(c *calls.Call) {
		told = nil
		for _, e := range c.Events {
			if calls.RegistrationRejected <= e.Kind && e.Kind <= calls.Alarm {
				told = append(told, fmt.Sprint(e.Kind, " ", e.At.Frame))
			}
		}
	}})
	stream := dissect.NewCatalog().NewStream(dissect.Options{}, func(r *dissect.Record) error {
		tracker.Add(r)
		return nil
	})
	testkit.Feed(t, stream, capture(t, script))
	tracker.Close()
	return strings.Join(told, ", ")
}
