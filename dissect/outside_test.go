package dissect_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// peerNames gives our name for each field that a peer names otherwise.
var peerNames = map[string]string{
	"call_timeout": "call_time_out", "call_timeout_set_up_phase": "setup_time_out", "call_time_out_set_up_phase": "setup_time_out",
	"hook_method_selection": "hook", "simplex_duplex_selection": "duplex", "request_to_transmit_send_data": "request_to_transmit",
	"calling_party_address_ssi": "calling_party_ssi", "transmitting_party_address_ssi": "transmitting_party_ssi",
	"function_not_supported_pointer": "pointer", "protocol_discriminator": "discriminator",
	"fill_bits": "fill", "length_ind": "length", "frag_flag": "fragmentation", "reservation_req": "reservation",
}

// peerValues gives the number of each value that a peer gives in words.
var peerValues = map[string]uint64{
	`"disabled"`: 0, `"simplex"`: 0, `"granted"`: 0, `"granted to another user"`: 3, `"allowed"`: 0, `"TCH/S"`: 0, `"clear"`: 0,
	`"point-to-multipoint"`: 1, `"SSI"`: 1, `"Emergency"`: 0,
}

type object = map[string]json.RawMessage

func agrees(t *testing.T, id string, r *testkit.Record, layer string, expect object) {
	t.Helper()
	for key, raw := range expect {
		var inner object
		want, named := peerValues[string(raw)]
		isNumber := named || json.Unmarshal(raw, &want) == nil
		if ours, ok := peerNames[key]; ok {
			key = ours
		}
		leaf := r.Leaf(layer + "." + key)
		switch {
		case string(raw) == "null":
			if leaf != nil {
				t.Errorf("%s: %s is %d, and the peer has none", id, key, leaf.Value)
			}
		case key == "facility":
			if len(r.SS) != 1 || string(r.SS[0]["service"]) != `"DGNA"` || r.SS[0]["body"] == nil {
				t.Errorf("%s: no raw SS-DGNA body: %s", id, r.JSON)
			}
		case key == "user_defined_data":
			agreesOnData(t, id, r, raw)
		case json.Unmarshal(raw, &inner) == nil && key == "pre_coded_status":
			agrees(t, id, r, layer, object{key: slices.Collect(maps.Values(inner))[0]})
		case inner != nil:
			delete(inner, "ssi_type")
			agrees(t, id, r, layer, inner)
		case strings.HasSuffix(key, "_extension"):
			party := layer + "." + strings.TrimSuffix(key, "extension")
			if got := r.Leaf(party+"mcc").Value<<14 | r.Leaf(party+"mnc").Value; got != want {
				t.Errorf("%s: %s is %d, want %d", id, key, got, want)
			}
		case !isNumber || leaf == nil || leaf.Value != want:
			t.Errorf("%s: %s is %+v, want %s", id, key, leaf, raw)
		}
	}
}

func agreesOnData(t *testing.T, id string, r *testkit.Record, raw json.RawMessage) {
	var data struct {
		Type1, Type2, Type3 uint64
		Type4               []json.RawMessage
	}
	testkit.Must(t, json.Unmarshal(raw, &data))
	want := fmt.Sprintf("%b", data.Type1+data.Type2+data.Type3)
	if data.Type4 != nil {
		var octets []int
		testkit.Must(t, json.Unmarshal(data.Type4[1], &octets))
		want = ""
		for _, octet := range octets {
			want += fmt.Sprintf("%08b", octet)
		}
	}
	l := r.Fields[len(r.Fields)-2]
	if got := r.Bits[l.Offset : l.Offset+l.Width]; !strings.HasPrefix(l.Name, "cmce.user_defined_data") || strings.TrimLeft(got, "0") != strings.TrimLeft(want, "0") {
		t.Errorf("%s: %s is %s, want %s", id, l.Name, got, want)
	}
}

type offAir struct {
	SSI      json.RawMessage
	LLC, PDU string
	Bits     string `json:"cmce_bits"`
	Fields   object
}

func TestOffAirPDUs(t *testing.T) {
	all := testkit.Lines[offAir](t, testkit.Outside(t, "testnet/expected.jsonl"))
	for i, want := range all {
		// pytetra has one name for the last two bits of the basic service.
		if v, ok := want.Fields["slots_per_frame"]; ok {
			want.Fields["speech_service"] = v
			delete(want.Fields, "slots_per_frame")
		}
		kit := testkit.New("", ie.Either)
		r := kit.One(t, "down "+want.Bits)
		if !ie.SameName(r.PDU, want.PDU) || r.Has("warning") || r.Has("error") || kit.One(t, "down 0x"+r.Hex).Bits != want.Bits {
			t.Errorf("PDU %d: want %s, got %s", i, want.PDU, r.JSON)
		}
		agrees(t, fmt.Sprint("PDU ", i), &r, "cmce", want.Fields)
	}
	if len(all) != 97 {
		t.Errorf("%d PDUs, want 97", len(all))
	}
}

// Read also verifies that every record, so every MAC block, encodes to the same bits from its JSON.
func TestRealRecordings(t *testing.T) {
	want := testkit.Lines[offAir](t, testkit.Outside(t, "testnet/expected.jsonl"))
	for _, name := range []string{"osmo-tetra.pcap.gz", "sq5bpf.pcap.gz", "tetra-kit.pcap.gz", "osmo-tetra.log.gz", "tetra-kit.log.gz"} {
		t.Run(name, func(t *testing.T) {
			var got []testkit.Record
			blockBits := map[int]int{}
			records := testkit.New("", ie.Either).Read(t, testkit.Outside(t, "testnet/"+name))
			for _, r := range records {
				if blockBits[r.Frame] += r.BitLength; r.CMCE != nil {
					got = append(got, r)
				}
				if r.Has("warning") || r.Has("error") {
					t.Fatalf("%s", r.JSON)
				}
			}
			sizes := map[string]int{"SCH/F": 268, "SCH/HD": 124, "STCH": 124, "BNCH": 124, "BSCH": 60, "AACH": 14}
			for _, r := range records {
				if blockBits[r.Frame] != sizes[r.Channel] {
					t.Fatalf("the records of frame %d have %d bits on %s", r.Frame, blockBits[r.Frame], r.Channel)
				}
			}
			if len(got) != len(want) {
				t.Fatalf("%d CMCE PDUs, want %d", len(got), len(want))
			}
			for i, w := range want {
				r := got[i]
				if at := r.Leaf("cmce.pdu_type").Offset; !strings.HasPrefix(r.Bits[at:], w.Bits) || !ie.SameName(r.PDU, w.PDU) ||
					string(r.MAC["ssi"]) != string(w.SSI) || string(r.LLC["pdu"]) != `"`+w.LLC+`"` {
					t.Fatalf("PDU %d: want %+v, got %s", i, w, r.JSON)
				}
			}
		})
	}
}

// osmo-tetra's log gives these for the first SYSINFO: hyperframe 46949, service details 0x0d25, 422.0125 MHz.
func TestSysinfoAsOsmoTetraReadsIt(t *testing.T) {
	for _, r := range testkit.New("", ie.Either).Read(t, testkit.Outside(t, "testnet/osmo-tetra.pcap.gz"))[:3] {
		if r.PDU == "SYSINFO" {
			agrees(t, "SYSINFO", &r, "mac", object{"hyperframe": []byte("46949"), "service_details": []byte("3365"),
				"band": []byte("4"), "main_carrier": []byte("880"), "offset": []byte("3")})
			return
		}
	}
	t.Error("no SYSINFO")
}

type vector struct {
	ID, Layer, Direction, Channel, PDU, Bits, Sequence string
	Malformed                                          bool
	Expect                                             object
}

func agreesOnDGNA(t *testing.T, v *vector, r *testkit.Record) {
	if name := strings.ReplaceAll(v.PDU[len("SS-"):], "-", " "); r.PDU != "DGNA" || !strings.HasPrefix(r.Summary, name+":") || r.Codes() != "" {
		t.Errorf("%s: %s", v.ID, r.JSON)
	}
	var want, got []object
	for key, value := range v.Expect {
		if key == "groups" || key == "acks" {
			testkit.Must(t, json.Unmarshal(value, &want))
		} else if string(r.SS[0][key]) != string(value) {
			t.Errorf("%s: want %s %s, got %s", v.ID, key, value, r.JSON)
		}
	}
	if testkit.Must(t, json.Unmarshal(r.SS[0]["groups"], &got)); len(got) != len(want) {
		t.Fatalf("%s: %s", v.ID, r.JSON)
	}
	for i := range want {
		for key, value := range want[i] {
			if key == "mnemonic" {
				key = "mnemonic_text"
			}
			if string(got[i][key]) != strings.TrimPrefix(string(value), "null") {
				t.Errorf("%s: want %s %s, got %s", v.ID, key, value, r.JSON)
			}
		}
	}
}

func TestPeerVectors(t *testing.T) {
	for _, v := range testkit.Lines[vector](t, testkit.Outside(t, "peer-vectors.jsonl")) {
		r := testkit.New(v.Layer, ie.Either).One(t, v.Direction+" 0b"+v.Bits)
		switch {
		case r.Has("error") != v.Malformed:
			t.Errorf("%s: malformed is %v, got %s", v.ID, v.Malformed, r.JSON)
		case v.Malformed, v.Sequence != "":
		case v.Layer == "ss":
			agreesOnDGNA(t, &v, &r)
		case v.Layer == "mac":
			if string(r.MAC["pdu"]) != `"`+v.PDU+`"` || len(v.Bits) != 124 && r.Channel != v.Channel || v.Expect["tm_sdus_delivered"] != nil && r.LLC != nil {
				t.Errorf("%s: %s", v.ID, r.JSON)
			}
			if v.PDU == "SYNC" {
				v.Expect["timeslot"] = []byte("3") // the peer counts from 1
				agrees(t, v.ID, &r, "mac", v.Expect)
			}
		default:
			if v.Layer == "cmce" && !ie.SameName(r.PDU, v.PDU) {
				t.Errorf("%s: %s, want %s", v.ID, r.PDU, v.PDU)
			}
			agrees(t, v.ID, &r, v.Layer, v.Expect)
		}
	}
}

func TestPeerTraceAndLog(t *testing.T) {
	var lines []string
	trace := slices.DeleteFunc(testkit.Lines[vector](t, testkit.Outside(t, "peer-vectors.jsonl")), func(v vector) bool { return v.Sequence == "" })
	for _, v := range trace {
		lines = append(lines, "0b"+v.Bits)
	}
	records := testkit.New("mac", ie.Up).Decode(t, lines...)
	var sdus []string
	for i, v := range trace {
		var pdus []object
		var upper []string
		testkit.Must(t, json.Unmarshal(v.Expect["mac_pdus"], &pdus))
		testkit.Must(t, json.Unmarshal(v.Expect["upper"], &upper))
		own := slices.DeleteFunc(slices.Clone(records), func(r testkit.Record) bool { return r.Frame != i+1 })
		for j, want := range pdus {
			agrees(t, v.ID, &own[j], "mac", want)
		}
		at := slices.IndexFunc(own, func(r testkit.Record) bool { return r.LLC != nil })
		if at < 0 {
			if len(upper) > 0 {
				t.Errorf("%s: no SDU, want %v", v.ID, upper)
			}
			continue
		}
		r := own[at]
		if !ie.SameName(strings.Trim(string(r.LLC["pdu"]), `"`), upper[0]) || (r.PDU == "MM") != (len(upper) == 2) || string(r.MAC["ssi"]) != "10001" {
			t.Errorf("%s: want %v, got %s", v.ID, upper, r.JSON)
		}
		from, to := r.Leaf("llc.pdu_type").Offset, r.BitLength
		if fill := r.Leaf("mac.fill_bits"); fill != nil {
			to = fill.Offset
		}
		sdus = append(sdus, r.Bits[from:to])
	}

	// The log holds the SDUs that the peer's own MAC made of the same blocks.
	var logged []string
	log := testkit.New("", ie.Either).Read(t, testkit.Outside(t, "bluestation.log"))
	for _, r := range log {
		if r.Direction == "up" {
			logged = append(logged, r.Bits)
		}
		if string(r.MAC["ssi"]) != "10001" || r.Has("error") || r.Has("warning") {
			t.Errorf("%s", r.JSON)
		}
	}
	if len(log) != 10 || !slices.Equal(sdus, logged) {
		t.Errorf("%d records; the blocks give\n%v, and the log has\n%v", len(log), sdus, logged)
	}
}

func TestSecondEncodersExamples(t *testing.T) {
	type example struct {
		PDU, Layer, Direction, Hex, Bits string
		Leaves                           [][3]json.RawMessage
	}
	for _, e := range testkit.Lines[example](t, testkit.Outside(t, "ss-examples.jsonl")) {
		r := testkit.New("", ie.Either).One(t, e.Direction+" 0x"+e.Hex)
		name, _, _ := strings.Cut(e.PDU, " / ")
		if r.PDU != name || r.Layer != e.Layer || r.Bits != e.Bits || r.Has("error") || len(r.Fields) != len(e.Leaves) {
			t.Fatalf("%s: %s", e.PDU, r.JSON)
		}
		for i, want := range e.Leaves {
			if l := r.Fields[i]; fmt.Sprint(l.Width) != string(want[1]) || fmt.Sprint(l.Value) != string(want[2]) {
				t.Errorf("%s: leaf %d is %+v, want %s", e.PDU, i, l, want)
			}
		}
	}
}
