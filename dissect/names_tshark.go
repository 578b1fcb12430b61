package dissect

import (
	"maps"
	"slices"
	"strings"

	ie "ppcdump/ieformat"
)

// tsharkNames gives our equivalent of tshark's names outside TETRA. One that ends in a dot stands for all that start with it.
var tsharkNames = map[string]string{
	"tetra":           "mac, or no filter at all",
	"frame.len":       "bit_length",
	"frame.cap_len":   "bit_length",
	"frame.protocols": "layer and pdu",
	"frame.comment":   "-e summary",
	"_ws.col.":        "-e summary, or pdu",
	"_ws.col.time":    "time or frame.time_relative",
	"_ws.col.no.":     "frame",
	"_ws.malformed":   `diag.severity == "error"`,
	"_ws.expert":      "diag",
	"_ws.expert.":     "diag.severity, diag.code or diag.message",
	"gsmtap":          "mac",
	"gsmtap.ts":       "timeslot",
	"gsmtap.arfcn":    "carrier",
	"gsmtap.uplink":   `direction == "up"`,
	"gsmtap.":         "channel, timeslot, carrier or direction",
}

// tetraKeys maps our names to those of tshark's tetra.* keys that cannot be found from a key, a title or a PDU's name. The
// keys are in lower case, and without "_element".
var tetraKeys = map[string]string{
	"hex":                            "data pdu",
	"channel":                        "header channels txchannel1 txchannel2 txchannel3 rxchannel1 rxchannel2 rxchannel3",
	"carrier":                        "carrier",
	"timeslot":                       "timer",
	"bit_length":                     "len0",
	"llc":                            "tm_sdu sdu1 sdu2",
	"mle":                            "tl_sdu u_mle_pdu d_mle_pdu",
	`channel == "AACH"`:              "aach",
	"mac.header":                     "function",
	`pdu == "SYNC"`:                  "bsch",
	`pdu == "SYSINFO"`:               "bnch",
	`pdu == "null PDU"`:              "null_pdu",
	`pdu == "ACCESS-DEFINE"`:         "mac_access_define",
	`pdu == "MANAGEMENT"`:            "tetra_management_entity_protocol",
	`pdu == "U-DISABLE STATUS"`:      "u_disabled_status",
	`pdu contains "MM PDU/FUNCTION"`: "d_mm_function_not_support u_mm_function_not_support",
	`mac.pdu == "MAC-FRAG"`:          "mac_frag120",
	`mac.pdu == "MAC-END"`:           "mac_end_uplink mac_end_up114 mac_end_downlink mac_end_down111",
	"mac.ssi or ssi":                 "ssi",
	"mac.address_type":               "address ssi_eventlabel ssi_usage_maker smi_eventlabel",
	"mac.event_label":                "ventlabel",
	"mac.usage_marker":               "usage_maker",
	"mac.fill":                       "fill_bit_ind",
	"mac.fragmentation":              "frag",
	"mac.random_access":              "access_ack",
	"mac.length":                     "lengthind lengthind_reservationreq lengthindicationorcapacityrequest",
	"mac.reservation":                "capacityrequest",
	"mac.subtype":                    "pdu_subtype",
	"mac.power":                      "powerparameters",
	"mac.slot_granting":              "slot_granting_param",
	"mac.allocation":                 "channel_allocation_element",
	"mac.timeslots":                  "timeslot_assigned",
	"mac.up_down":                    "up_down_assigned",
	"mac.extended":                   "extend_carrier_flag",
	"mac.carrier":                    "carrier_number",
	"mac.frame":                      "frame_number",
	"mac.multiframe":                 "multiple_frame_number",
	"mac.sharing_mode":               "sharing_mod",
	"mac.late_entry":                 "late_entry_information",
	"mac.cell_load or mle.cell_load": "cell_service_level",
	"mac.location_area":              "la",
	"mac.secondary_control_channels": "sencond_ctl_carrier",
	"mac.cipher_key":                 "cckid",
	"mac.cipher_key_flag":            "hyperframe_or_cck",
	"mac.optional_field":             "optional_params even_multiframe odd_multiframe access_a_code extend_service",
	"mac.frame_length_factor":        "frame_len_factor",
	"mac.min_priority":               "min_pdu_priority",
	"mac.subscriber_class":           "class_bitmap",
	"mac.service_registration":       "registriation",
	"mac.service_no_minimum_mode":    "minimum_mode_service",
	"mac.service_system_wide":        "system_wide_service",
	"mac.service_circuit_data":       "circuit_mode_data_service",
	"mac.service_advanced_link":      "advanced_link_support",
	"cmce.call_identifier":           "call_id",
	"cmce.hook":                      "hook_method_selection",
	"cmce.duplex":                    "simple_duplex_selection simplex_duplex_selection",
	"cmce.request_to_transmit":       "request_transmit_send_data request_to_transmit_send_data",
	"cmce.basic_service_information": "basic_service_infomation",
	"cmce.circuit_mode_type":         "circuit_mode",
	"cmce.encryption_flag":           "encryption",
	"cmce.communication_type":        "communication",
	"cmce.speech_service or cmce.slots_per_frame":    "slots_or_speech",
	"cmce.called_party_ssi":                          "called_party_address called_party_ssi_extension called_ssi_called_extension ssi_extension",
	"cmce.called_party_mcc or cmce.called_party_mnc": "called_party_extention",
	"cmce.called_party_short_number_address":         "sna called_party_sna short_number_address",
	"cmce.calling_party_ssi":                         "calling_party_address calling_party_address_ssi",
	"cmce.other_party_ssi":                           "other_party_address",
	"cmce.setup_time_out":                            "call_time_out_setup_phase",
	"cmce.reset_timer":                               "reset_call_time_out reset_call_time_out_timer",
	"cmce.user_defined_data_1":                       "data_1",
	"cmce.user_defined_data_2":                       "data_2",
	"cmce.user_defined_data_3":                       "data_3",
	"cmce.length":                                    "length_indicator_data_4",
	"cmce.proprietary":                               "prop",
	"cmce.owner":                                     "proprietary_element_owner",
	"cmce.o_bit or mm.o_bit":                         "optional_elements type2_existance",
	"cmce.element_id or mm.element_id":               "type3_identifier",
	"mm.detach":                                      "attach_detach_identifier attach",
	"mm.attachment_lifetime":                         "lifetime",
	"mm.default_attachment_lifetime":                 "group_predefined_lifetime",
	"mm.detachment_reason":                           "detach_downlike detach_uplike",
	"mm.address_extension":                           "gssi_extension extension",
	"mm.status":                                      "status_uplink status_downlink",
	"mm.detach_all":                                  "group_identity_attach_detach_mode",
	"mm.groups_rejected":                             "group_identity_ack_type group_identity_attach_detach_accept",
	"mm.acknowledgement_request":                     "group_identity_ack_request",
	"mm.groups":                                      "group_identity_uplink group_identity_downlink",
	"mm.number_of_elements":                          "repeat_num",
	"mm.registered_areas":                            "new_ra",
	"mm.location_accept":                             "group_identity_location_accept",
	"mm.location_demand":                             "group_identity_location_demand",
	"mm.scch_information":                            "scch_info",
	"mle.cell_identifier":                            "cell_number",
	"mle.number_of_neighbours":                       "number_of_neighbour_cells",
	"mle.network_time":                               "tetra_network_time",
	"mle.local_offset":                               "local_time_offset",
	"mle.local_offset_sign":                          "local_time_offset_sign",
}

// tsharkAdvice says what to use instead of one of tshark's names, given in lower case. It returns "" for any other name.
func (c *Catalog) tsharkAdvice(name string) string {
	const lead = "; that is tshark's name: "
	if ours := tsharkNames[name]; ours != "" {
		return lead + "use " + ours
	}
	switch protocol, key, _ := strings.Cut(name, "."); protocol {
	case "tetra":
		return lead + c.tetraAdvice(key)
	case "eth", "ip", "ipv6", "udp":
		return lead + "ppcdump has no fields below TETRA, so choose the packets with tshark -w - and pipe them in"
	}
	for i := len(name) - 1; i > 0; i-- {
		if ours := tsharkNames[name[:i+1]]; name[i] == '.' && ours != "" {
			return lead + "use " + ours
		}
	}
	return ""
}

func (c *Catalog) tetraAdvice(key string) string {
	key = strings.TrimSuffix(key, "_element")
	for ours, keys := range tetraKeys {
		if slices.Contains(strings.Fields(keys), key) {
			return "use " + ours
		}
	}
	if slices.Contains(slices.Concat(Layers(), innerLayers), key) {
		return "use " + key
	}
	pdu := strings.NewReplacer("attach_detach", "attach/detach", "_fcs", "").Replace(key)
	for _, spelling := range []string{pdu, pdu + "nowledge", pdu + "nowledgement"} {
		if pdus := c.FindPDUs(spelling); len(pdus) > 0 {
			return "use " + pduField(pdus[0]) + ` == "` + pdus[0].Head.Title + `"`
		}
	}
	var byKey, byTitle []string
	for _, name := range slices.Sorted(maps.Keys(c.names)) {
		n := c.names[name]
		if len(n.Fields) == 0 || n.ofService {
			continue
		}
		if ie.SameName(n.Fields[0].Key, key) {
			byKey = append(byKey, name)
		} else if ie.SameName(n.Title, key) {
			byTitle = append(byTitle, name)
		}
	}
	if byKey == nil {
		byKey = byTitle
	}
	if byKey == nil {
		return "ppcdump has no field for it alone; ppcdump describe lists those that it has"
	}
	return "use " + strings.Join(byKey, " or ")
}

// pduField returns the filter name that selects p.
func pduField(p *ie.PDU) string {
	if layer := p.Layer; layer == "mac" || layer == "llc" {
		return layer + ".pdu"
	}
	return keyPDU
}
