package pc_test

import (
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// The rows are those of prETS 300 392-12-10 tables 8 to 13.
func TestDraftTables(t *testing.T) {
	const (
		subscriber = " ssi:24=1001 mcc:10=262 mnc:14=1 "
		one        = " subscriber_type:4=0" + subscriber
		speech     = " number_of_definitions:3=0 number_of_services:3=0 basic_service:3=1 "
		packet     = " number_of_definitions:3=0 number_of_services:3=0 basic_service:3=3 "
	)
	for _, c := range []struct {
		name        string
		dir         ie.Direction
		codes, rows string
	}{
		{"DEFINE", ie.Up, "", "action_type:4=1 subscriber_type:4=2" + subscriber + subscriber + "activation:1=0 number_of_definitions:3=1 " +
			"number_of_services:3=1 basic_service:3=1 basic_service:3=2 high_priority:4=11 low_priority:4=3 " +
			"number_of_services:3=0 basic_service:3=3 high_priority:4=14 low_priority:4=12 delivery:1=0 acknowledgement:1=1 O0"},
		{"DEFINE-ACK", ie.Down, "", "action_type:4=1" + one + "result:3=1" + speech + "O0"},
		{"DEFINE-USER", ie.Down, "", "action_type:4=2" + one + speech + "high_priority:4=5 low_priority:4=5 acknowledgement:1=0 O0"},
		{"DEFINE-USER-ACK", ie.Up, "", "action_type:4=2" + one + "result:3=4 O0"},
		{"INTERROGATE", ie.Up, "", "action_type:4=3 subscriber_type:4=1" + subscriber + "ssi:24=1002 mcc:10=262 mnc:14=1 O0"},
		{"INTERROGATE-ACK", ie.Down, "", "action_type:4=3" + one + "result:3=0 activation:1=0" + speech +
			"high_priority:4=9 low_priority:4=0 delivery:1=1 acknowledgement:1=1 O0"},
		{"INTERROGATE-ACK", ie.Down, "", "action_type:4=3" + one + "result:3=2 activation:1=1 O0"},
		{"INTERROGATE", ie.Up, "", "action_type:4=3" + one},

		{"INTERROGATE", ie.Up, "bad-range", "action_type:4=3 subscriber_type:4=1" + subscriber + "ssi:24=1000 mcc:10=262 mnc:14=1 O0"},
		{"INTERROGATE", ie.Up, "reserved-value undecoded", "action_type:4=3 subscriber_type:4=11 body=1010"},
		{"DEFINE-USER-ACK", ie.Up, "not-allowed", "action_type:4=2" + one + "result:3=2 O0"},
		{"DEFINE-USER", ie.Down, "not-allowed", "action_type:4=2" + one + speech + "high_priority:4=12 low_priority:4=5 acknowledgement:1=0 O0"},
		{"DEFINE-USER", ie.Down, "not-allowed", "action_type:4=2" + one + packet + "high_priority:4=15 low_priority:4=5 acknowledgement:1=0 O0"},
		{"DEFINE-USER", ie.Down, "bad-range", "action_type:4=2" + one + speech + "high_priority:4=4 low_priority:4=5 acknowledgement:1=0 O0"},
		{"CANCELLATION", ie.Up, "undecoded", "action_type:4=4 body=110"},
	} {
		testkit.New("ss", c.dir).Table(t, "PC "+c.name, c.codes, "ss_type:6=27 "+c.rows)
	}
}
