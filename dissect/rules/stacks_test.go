package rules_test

import (
	"encoding/json"
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

var lossSeed = flag.Uint64("loss-seed", 1, "which blocks TestStacks loses")

// A stackCall is what a base station's own log says of a call, or a row of calls -T json.
type stackCall struct {
	ID          int    `json:"call_identifier"`
	Calling     int    `json:"calling_ssi"`
	Called      int    `json:"called_ssi"`
	PreemptedBy int    `json:"preempted_by"`
	Channel     string `json:"traffic_channel"`
	Outcome     string
	Attribution string
	Frame       int `json:"end_frame"`
}

type scene struct {
	Scene            string
	EmergencyWarning *bool `json:"emergency_warning"`
	Calls            []stackCall
}

// A stackView is a way of hearing the scenes, with the share of pre-emptions that must be named from it.
type stackView struct {
	name, suffix string
	hears        func(*capture.Block) bool
	named        float64
	// whole tells that no PDU is missing, and hasAssign that ACCESS-ASSIGN is heard.
	whole, hasAssign bool
}

func TestStacks(t *testing.T) {
	scenes := testkit.Lines[scene](t, testkit.Outside(t, "stacks/expected.jsonl"))
	loss := rand.New(rand.NewPCG(*lossSeed, 20))
	all := func(*capture.Block) bool { return true }
	for _, view := range []stackView{
		{"pcap", ".pcap.zst", all, 0.99, true, true},
		{"log", ".log.zst", all, 0.99, true, false},
		{"downlink", ".pcap.zst", func(b *capture.Block) bool { return b.Dir != ie.Up }, 0.95, false, true},
		{"lossy", ".pcap.zst", func(*capture.Block) bool { return loss.IntN(20) > 0 }, 0.85, false, false},
	} {
		t.Run(view.name, func(t *testing.T) {
			t.Parallel()
			preemptions, named := 0, 0
			for _, s := range scenes {
				rows, findings := analyseSome(t, testkit.Outside(t, "stacks/"+s.Scene+view.suffix), nil, view.hears)
				var found []stackCall
				testkit.Must(t, json.Unmarshal([]byte(asText(rows)), &found))
				for _, want := range s.Calls {
					if want.PreemptedBy != 0 {
						preemptions++
					}
					if view.checkCall(t, s.Scene, want, found) {
						named++
					}
				}
				warned := slices.ContainsFunc(findings, func(f rules.Finding) bool {
					return f.Severity > ie.Note && (f.Code == "emergency-failed" || f.Code == "emergency-slow")
				})
				if s.EmergencyWarning != nil && warned != *s.EmergencyWarning && (view.whole || warned) {
					t.Errorf("%s: a warning about an emergency call is %v in %+v", s.Scene, warned, findings)
				}
			}
			if t.Logf("%d of %d pre-emptions are named", named, preemptions); float64(named) < view.named*float64(preemptions) {
				t.Fail()
			}
		})
	}
}

// checkCall tells whether a call's pre-emptor is named rightly.
func (v *stackView) checkCall(t *testing.T, scene string, want stackCall, found []stackCall) (named bool) {
	rows := slices.DeleteFunc(slices.Clone(found), func(c stackCall) bool { return c.ID != want.ID })
	if v.whole && (len(rows) != 1 || want.Outcome != "" && rows[0].Outcome != want.Outcome) {
		t.Errorf("%s: %+v has the rows %+v", scene, want, rows)
	}
	channelFound := false
	for _, got := range rows {
		named = named || want.PreemptedBy != 0 && got.PreemptedBy == want.PreemptedBy
		if got.PreemptedBy != want.PreemptedBy && got.Attribution == "firm" {
			t.Errorf("%s: %+v is firmly taken for %+v", scene, want, got)
		}
		if want.Channel != "" && got.Channel != "" && got.Channel != want.Channel {
			t.Errorf("%s: the channel of %+v is %s", scene, want, got.Channel)
		}
		channelFound = channelFound || got.Channel != ""
	}
	if v.hasAssign && want.Channel != "" && !channelFound {
		t.Errorf("%s: nothing is said of the channel of %+v", scene, want)
	}
	if want.PreemptedBy != 0 && !named {
		t.Logf("%s: %+v is not named in %+v", scene, want, rows)
	}
	return named
}

// The test cell's calls 6 and 7 have the usage markers 9 and 10. Each exporter numbers the timeslots in its own way.
func TestRealCellHasItsChannels(t *testing.T) {
	for _, name := range []string{"osmo-tetra.pcap.gz", "sq5bpf.pcap.gz", "tetra-kit.pcap.gz", "tetra-kit.log.gz"} {
		rows, _ := analyse(t, testkit.Outside(t, "testnet/"+name), nil)
		var found []struct {
			Use      string `json:"traffic_channel"`
			Channels []struct {
				Carrier, Timeslot int
				Marker            int `json:"usage_marker"`
			}
		}
		testkit.Must(t, json.Unmarshal([]byte(asText(rows)), &found))
		for i, c := range found {
			if len(found) != 2 || c.Use != "seen" || len(c.Channels) != 1 || c.Channels[0].Carrier != 880 || c.Channels[0].Timeslot != 2 || c.Channels[0].Marker != 9+i {
				t.Errorf("%s: %+v", name, found)
			}
		}
	}
}
