package dissect_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// A callRow is what a base station's log and a capture of its air must agree on. Times and the order of PDUs
// are not among that: the log has a PDU when it is queued, and the air when its slot comes.
type callRow struct {
	id, calling, called, group, priority, cause, preemptedBy calls.Fact
	preempted                                                bool
	result                                                   calls.Result
}

// track returns the calls of an input, and for each whether the input ends before its request would time out.
func track(t *testing.T, in io.Reader, parallel bool) (rows []callRow, cutShort []bool) {
	var stream *dissect.Stream
	tracker := calls.NewTracker(nil, calls.Events{Call: func(c *calls.Call) {
		rows = append(rows, callRow{c.ID, c.Calling, c.Called, c.Group, c.Priority, c.Cause, c.PreemptedBy, c.Preempted, c.Result()})
		cutShort = append(cutShort, !c.First.HasClock || stream.Seen.Clock-c.First.Clock < calls.SetupTimeOut)
	}})
	stream = testkit.New("", ie.Either).Catalog.NewStream(dissect.Options{SkipIdle: true, Parallel: parallel}, func(r *dissect.Record) error {
		tracker.Add(r)
		return nil
	})
	tracker.Listen(&stream.Seen)
	reader := capture.Reader{OnBlock: stream.Add, OnTick: stream.Tick, OnBadLine: func(_ int, err error) { t.Error(err) }}
	testkit.Must(t, reader.Read(in))
	testkit.Must(t, stream.Close())
	tracker.Close()
	return rows, cutShort
}

func sameCalls(t *testing.T, log, pcap io.Reader, parallel bool) []callRow {
	t.Helper()
	got, cutShort := track(t, log, parallel)
	want, _ := track(t, pcap, false)
	if len(got) != len(want) {
		t.Fatalf("the log has %d calls, and the pcap %d", len(got), len(want))
	}
	for i, row := range got {
		if cutShort[i] && row.result == calls.ResultUnknown && want[i].result == calls.ResultUnanswered {
			row.result = want[i].result // only the pcap goes on for long enough
		}
		if row != want[i] {
			t.Errorf("the log has %+v\nand the pcap %+v", row, want[i])
		}
	}
	return got
}

func TestTheStacksLogsAgreeWithTheirCaptures(t *testing.T) {
	testkit.Outside(t, "stacks/expected.jsonl")
	logs, err := filepath.Glob(filepath.Join(testkit.Root(t), "..", "shared", "data", "stacks", "*", "*.log.zst"))
	if err != nil || len(logs) == 0 {
		t.Fatalf("no logs: %v", err)
	}
	for _, path := range logs {
		folder, file := filepath.Split(path)
		scene, _, _ := strings.Cut(file, ".")
		t.Run(filepath.Base(folder)+"/"+file, func(t *testing.T) {
			log, err := os.ReadFile(path)
			testkit.Must(t, err)
			pcap, err := os.ReadFile(filepath.Join(folder, scene+".pcap.zst"))
			testkit.Must(t, err)
			sameCalls(t, bytes.NewReader(log), bytes.NewReader(pcap), true)
		})
	}
}

// logOf prints a capture as a base station does, with a line of chatter for each idle block.
func logOf(records []testkit.Record, prefix func(at time.Time) string) []string {
	var lines []string
	for _, r := range records {
		at, _ := time.Parse(time.RFC3339Nano, r.Time)
		var bits string
		for _, leaf := range r.Fields {
			if !strings.HasPrefix(leaf.Name, "mac.") {
				bits += r.Bits[leaf.Offset:][:leaf.Width]
			}
		}
		primitive := map[string]string{"up": "TmaUnitdataInd", "down": "TmaUnitdataReq"}[r.Direction]
		text := fmt.Sprintf("llc.rs:1: %s(%[1]s { pdu: BitBuffer { <0 ^0 >%d ^%s }, main_address: TetraAddress { ssi: %s, ssi_type: Ssi } })",
			primitive, len(bits), bits, r.MAC["ssi"])
		if bits == "" {
			text = "router.rs:1: end of tick"
		}
		lines = append(lines, prefix(at)+" DEBUG "+text+"\n")
	}
	return lines
}

func TestALogAgreesWithItsCapture(t *testing.T) {
	kit := testkit.New("", ie.Either)
	// The repeats make the log dense enough to be decoded in batches.
	pcap := kit.Script(t, `
		0 1001 request 3 9001
		0.2 1001 connect 4
		0.4 9001 setup 4 3 1001`+strings.Repeat("\n1 9001 grant 4 3 1001", 600)+`
		5 1002 request 12 9002
		5.2 9001 release 4 9
		5.4 1002 connect 5
		9 1003 request 15 9003
		30 0 idle
		80 0 idle`).Bytes()
	records := kit.Read(t, bytes.NewReader(pcap))
	count := func(at time.Time) string {
		frames := int(at.Sub(time.Unix(1_800_000_000, 0)) / capture.FrameDuration)
		return fmt.Sprintf("%d/%02d/%02d/1", frames/capture.FramesPerHyperframe, frames/18%60+1, frames%18+1)
	}
	for name, prefix := range map[string]func(time.Time) string{
		"own time":      func(at time.Time) string { return at.Format("15:04:05.000") },
		"TDMA count":    count,
		"whole seconds": func(at time.Time) string { return at.Format(time.Stamp) + " bs: " + count(at) },
		"named zone": func(at time.Time) string {
			return at.In(time.FixedZone("CET", 3600)).Format("Mon 2006-01-02 15:04:05 MST")
		},
	} {
		lines := logOf(records, prefix)
		for _, order := range []string{"oldest first", "newest first"} {
			t.Run(name+", "+order, func(t *testing.T) {
				for _, parallel := range []bool{false, true} {
					rows := sameCalls(t, strings.NewReader(strings.Join(lines, "")), bytes.NewReader(pcap), parallel)
					if len(rows) != 3 || !rows[0].preempted || rows[1].result != calls.ResultConnected || rows[2].result != calls.ResultUnanswered {
						t.Errorf("got %+v", rows)
					}
				}
			})
			slices.Reverse(lines)
		}
	}
}
