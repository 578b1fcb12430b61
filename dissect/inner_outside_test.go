package dissect_test

import (
	"encoding/json"
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// innerNames gives our names for each value that the peers have in MM and the MLE. Several names are one number.
var innerNames = map[string]string{
	"request_to_append_la": "append_la", "ciphering_parameters": "ksg_number", "la_information": "location_area", "address_extension": "mcc mnc",
	"group_identity_attach_detach_mode": "detach_all", "group_identity_report": "group_report_request", "group_identity_accept_reject": "groups_rejected",
	"group_identity_acknowledgement_request": "acknowledgement_request", "group_identity_attachment_lifetime": "attachment_lifetime",
	"group_identity_attachment": "attachment_lifetime", "group_identity_detachment_uplink": "detachment_reason",
	"group_identity_security_related_information": "group_security", "extended_capabilities": "air_to_ground", "proprietary": "owner",
	"status_uplink": "status", "status_uplink_dependent_information": "energy_saving_mode o_bit", "not_supported_sub_pdu_type": "not_supported_subtype",

	"freq_simplex_duplex": "ms_duplex", "multislot_phase_mod": "ms_multislot", "concurrent_multicarrier": "ms_multicarrier", "voice": "ms_voice",
	"e2e_encryption_not_supported": "ms_no_e2e_encryption", "circuit_mode_data": "ms_circuit_data", "tetra_packet_data": "ms_packet_data",
	"fast_switching": "ms_fast_switching", "dck_encryption": "ms_dck_encryption", "clch_needed": "ms_clch_needed",
	"concurrent_circuit_mode": "ms_concurrent_circuits", "original_advanced_link": "ms_advanced_link", "minimum_mode": "ms_minimum_mode",
	"carrier_specific_signalling": "ms_carrier_signalling", "authentication": "ms_authentication", "sck_encryption": "ms_sck_encryption",
	"air_interface_version": "ms_version", "common_scch": "ms_common_scch", "reserved_21": "ms_reserved", "mac_d_blck": "ms_mac_d_blck",
	"extended_advanced_link": "ms_extended_advanced_link", "d8psk": "ms_d8psk",

	"cell_re_select_parameters": "slow_threshold fast_threshold slow_hysteresis fast_hysteresis", "cell_load_ca": "cell_load",
	"tetra_network_time": "utc_time local_offset_sign local_offset year time_reserved", "number_of_ca_neighbour_cells": "number_of_neighbours",
}

func agreesInside(t *testing.T, id string, r *testkit.Record, layer string, expect object) {
	t.Helper()
	for key, raw := range expect {
		var (
			inner object
			list  []object
			want  uint64
		)
		names := strings.Fields(innerNames[key])
		if len(names) == 0 {
			names = []string{key}
		}
		switch {
		case key == "status_uplink_dependent_information_len":
		case string(raw) == "null":
			if l := r.Leaf(layer + "." + names[0]); l != nil {
				t.Errorf("%s: %s is %d, and the peer has none", id, l.Name, l.Value)
			}
		case json.Unmarshal(raw, &inner) == nil:
			agreesInside(t, id, r, layer, inner)
		case json.Unmarshal(raw, &list) == nil:
			for _, entry := range list { // no vector has more than one
				agreesInside(t, id, r, layer, entry)
			}
		default:
			testkit.Must(t, json.Unmarshal(raw, &want))
			var got uint64
			for _, name := range names {
				l := r.Leaf(layer + "." + name)
				if l == nil {
					t.Fatalf("%s: no %s in %s", id, name, r.JSON)
				}
				got = got<<l.Width | l.Value
			}
			if got != want {
				t.Errorf("%s: %s is %d, want %d", id, key, got, want)
			}
		}
	}
}

func TestPeerVectorsOfTheInnerLayers(t *testing.T) {
	all := testkit.Lines[vector](t, testkit.Outside(t, "peer-vectors-mm.jsonl"))
	for _, v := range all {
		r := testkit.New(v.Layer, ie.Either).One(t, v.Direction+" 0b"+v.Bits)
		name, _, _ := strings.Cut(strings.ReplaceAll(r.Summary, "/", "-"), ":")
		if v.PDU == "U-MM-STATUS" {
			v.PDU = "U-CHANGE OF ENERGY SAVING MODE REQUEST" // we go by the sub type's name
		}
		switch {
		case !ie.SameName(name, v.PDU), r.Has("error") != v.Malformed, r.Codes() != "" && !v.Malformed:
			t.Errorf("%s: %s", v.ID, r.JSON)
		case v.Layer == "cmce":
			for key, value := range v.Expect {
				if string(value) == "null" {
					delete(v.Expect, key)
				}
			}
			agrees(t, v.ID, &r, "cmce", v.Expect)
		default:
			agreesInside(t, v.ID, &r, strings.ToLower(r.PDU), v.Expect)
		}
		if v.ID == "fs-d-sds-data-text" && string(r.SDS["text"]) != `"Host IP: n/a"` {
			t.Errorf("%s: %s", v.ID, r.JSON)
		}
	}
	if len(all) != 17 {
		t.Errorf("%d vectors, want 17", len(all))
	}
}

func TestRealMMHasNoDiagnostic(t *testing.T) {
	for name, want := range map[string]int{"testnet/osmo-tetra.pcap.gz": 2, "bluestation.log": 5} {
		got := 0
		for _, r := range testkit.New("", ie.Either).Read(t, testkit.Outside(t, name)) {
			if r.PDU != "MM" {
				continue
			}
			if got++; r.MM["pdu"] == nil || r.Codes() != "" {
				t.Errorf("%s: %s", name, r.JSON)
			}
		}
		if got != want {
			t.Errorf("%s: %d MM PDUs, want %d", name, got, want)
		}
	}
}
