package dissect_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// secrets draws the private values of a capture. Any two draw identities in the same order, and nothing else alike.
type secrets struct {
	random *rand.Rand
	// avoid has runs of 24 bits that a result has in any case, so that finding one would prove nothing.
	avoid map[string]bool
	drawn []string
	count int
}

func (s *secrets) draw(bits func() string) string {
	for {
		text := bits()
		if len(text) < 24 {
			return text
		}
		if !s.avoid[text[:24]] {
			s.drawn = append(s.drawn, text[:24])
			return text
		}
	}
}

func (s *secrets) bits(n int) string {
	return s.draw(func() string {
		text := make([]byte, n)
		for i := range text {
			text[i] = '0' + byte(s.random.IntN(2))
		}
		return string(text)
	})
}

func (s *secrets) number(bits func() string) string {
	n, _ := strconv.ParseUint(s.draw(bits), 2, 32)
	return fmt.Sprint(n)
}

// identity gives each a part of the lower half of the numbers, and the parts come in a mixed order.
func (s *secrets) identity(bits int) string {
	s.count++
	size := max(1<<bits/64, 1)
	return s.number(func() string { return fmt.Sprintf("%0*b", bits, (1+s.count*7%31)*size+s.random.IntN(size)) })
}

// The keys say what is secret, so that the test does not rest on the marks.
var (
	identityKey = regexp.MustCompile(`(ssi|smi|temporary_address)$`)
	isBits      = regexp.MustCompile(`^[01]+$`)
	widths      = map[string]int{"user_defined_data_1": 16, "user_defined_data_2": 32, "longitude": 25, "latitude": 24, "horizontal_velocity": 7,
		"direction_of_travel": 4, "altitude": 11, "digits": 3, "external_subscriber_number": 3, "forward_digits": 3, "dtmf_digits": 4, "fcs": 32}
)

func (s *secrets) fill(d *ie.Datum, layer, key string) {
	switch width := widths[key]; {
	case d.Shape == ie.ObjectShape || d.Shape == ie.ArrayShape:
		for _, m := range d.Members {
			if d.Shape == ie.ObjectShape {
				s.fill(m, layer, m.Key)
			} else {
				s.fill(m, layer, key)
			}
		}
	case key == "text" || key == "mnemonic_text":
		d.Text = ""
		for range 40 {
			d.Text += string(rune('a' + s.random.IntN(26)))
		}
		s.drawn = append(s.drawn, fmt.Sprintf("%08b%08b%08b", d.Text[0], d.Text[1], d.Text[2]))
	case d.Shape == ie.TextShape && isBits.MatchString(d.Text):
		// These are read further, and have records of their own.
		folded := key == "body" && (layer == "llc" || layer == "mle") || key == "user_defined_data_4" || key == "bit_map"
		if !folded {
			d.Text = "0" + s.bits(len(d.Text)-1)
		}
	case d.Shape != ie.NumberShape:
	case identityKey.MatchString(key):
		d.Text = s.identity(24)
	case strings.HasSuffix(key, "mcc") || key == "lacc" || key == "event_label":
		d.Text = s.identity(10)
	case strings.HasSuffix(key, "mnc") || key == "lanc":
		d.Text = s.identity(13)
	case strings.HasSuffix(key, "short_number_address"):
		d.Text = s.identity(8)
	case key == "group_extension":
		mcc, _ := strconv.Atoi(s.identity(10))
		mnc, _ := strconv.Atoi(s.identity(13))
		d.Text = fmt.Sprint(mcc<<14 | mnc)
	case width > 0:
		d.Text = s.number(func() string { return fmt.Sprintf("%0*b", width, s.random.Uint64N(1<<width)) })
	}
}

// hidingPlaces are what no template has. R stands for raw bits, and N for a number.
var hidingPlaces = []string{
	`{"cmce":{"pdu":"D-TX CEASED","call_identifier":1,"transmission_request_permission":0,"dm_ms_address":R,"external_subscriber_number":[N,N,N,N,N,N,N],
		"proprietary":[{"owner":1,"proprietary_information":R}],"other_elements":[{"element_id":9,"contents":R}]}}`,
	`{"cmce":{"pdu":"D-INFO","call_identifier":1,"reset_timer":0,"poll_request":0,"dtmf_digits":[N,N,N],"poll_response_addresses":[{"mcc":N,"mnc":N,"ssi":N}]}}`,
	`{"cmce":{"pdu":"D-RELEASE","call_identifier":1,"disconnect_cause":1,"rest":R},"ss":[{"service":"CRT","pdu_type":5,"body":R}]}`,
	`{"cmce":{"pdu":"U-STATUS","area_selection":0,"called_party_ssi":N,"called_party_mcc":N,"called_party_mnc":N,"pre_coded_status":0}}`,
	`{"cmce":{"pdu":"U-SDS-DATA","area_selection":0,"called_party_short_number_address":N,"user_defined_data_2":N}}`,
	`{"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":N,"user_defined_data_3":R}}`,
	`{"cmce":{"pdu":"CMCE FUNCTION NOT SUPPORTED","not_supported_pdu_type":7,"pointer":1,"extract":R}}`,
	`{"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":N},"sds":{"pdu":"SDS-TRANSFER","message_reference":1,"validity_period":1,
		"forward_ssi":N,"forward_mcc":N,"forward_mnc":N,"text":"x"}}`,
	`{"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":N},"sds":{"pdu":"SDS-TRANSFER","protocol_identifier":200,"message_reference":1,"validity_period":1,
		"forward_digits":[N,N,N,N,N,N,N,N],"user_data":R}}`,
	`{"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":N},"sds":{"pdu":"SDS-ACK","delivery_status":0,"message_reference":1,"rest":R}}`,
	`{"ss":[{"service":"PPC","pdu":"USER-PRE-EMPTED","parties":[{"ssi":N,"mcc":N,"mnc":N},{"digits":[N,N,N,N,N,N,N]}]}]}`,
	`{"ss":[{"service":"PROPRIETARY","ss_type":50,"manufacturer":3,"body":R}]}`,
	`{"mm":{"pdu":"D-LOCATION UPDATE ACCEPT","location_update_accept_type":3,"ssi":N,"registered_areas":[{"la_timer":1,"location_area":2,"lacc":N,"lanc":N}],
		"security_downlink":R,"authentication_downlink":R,"proprietary":[{"owner":1,"proprietary_information":R}],
		"location_accept":{"groups_rejected":0,"groups":[{"attachment_lifetime":1,"class_of_usage":2,"gssi":N,"mcc":N,"mnc":N,"vgssi":N}]}}}`,
	`{"direction":"down","mm":{"pdu":"MM PDU/FUNCTION NOT SUPPORTED","not_supported_pdu_type":3,"copied_pdu":R}}`,
	`{"mm":{"pdu":"D-DISABLE","confirm":1,"disabling_type":0,"tei":"` + strings.Repeat("0", 60) + `","mcc":N,"mnc":N,"ssi":N}}`,
	`{"ss":[{"service":"DGNA","pdu":"ASSIGN","ack_requested":1,"groups":[{"group_ssi":N,"group_extension":N,"attachment_mode":0,"vgssi":N}]}]}`,
	`{"mm":{"pdu":"U-TEI PROVIDE","body":R}}`,
	`{"mle":{"pdu":"D-NEW-CELL","channel_command":1},"mm":{"pdu":"D-LOCATION UPDATE ACCEPT","location_update_accept_type":0,"ssi":N}}`,
	`{"sndcp":{"pdu":"SN-DATA","body":R}}`,
	`{"llc":{"pdu":"AL-FINAL","al_ns":1,"al_ss":2,"segment":R}}`,
	`{"llc":{"pdu":"BL-UDATA","pdu_type":6,"fcs":N,"fcs_verbatim":1},"cmce":{"pdu":"D-STATUS","calling_party_ssi":N,"pre_coded_status":0}}`,
	`{"mac":{"pdu":"MAC-RESOURCE","encryption_mode":2,"ssi":N,"sdu":R}}`,
	`{"mac":{"pdu":"MAC-RESOURCE","address_type":7,"smi":N,"event_label":N}}`,
	`{"mac":{"pdu":"MAC-RESOURCE","address_type":3,"ussi":N,"length":63,"sdu":R}}`,
	`{"mac":{"pdu":"MAC-DATA","address_type":2,"ussi":N,"encrypted":1,"sdu":R}}`,
	`{"mac":{"pdu":"MAC-END","sdu":R}}`,
	`{"mac":{"pdu":"MAC-FRAG","sdu":R}}`,
	`{"mac":{"pdu":"ACCESS-DEFINE","assigned":0,"access_code":0,"imm":1,"wt":1,"nu":1,"frame_length_factor":0,"timeslot_pointer":0,"min_priority":0,"gssi":N}}`,
}

// secretCapture has a record as it is and, if it has no MAC PDU, with an FCS and in fragments that are cut at a chosen bit.
func secretCapture(t *testing.T, kit *testkit.Kit, record string, s *secrets, cut int) []byte {
	root, err := ie.ParseJSON([]byte(record))
	testkit.Must(t, err)
	if root.Get("mac") == nil {
		root.Add("mac", ie.ObjectShape, "").SetNumber("ssi", 1)
	}
	for _, layer := range root.Members {
		s.fill(layer, layer.Key, layer.Key)
	}
	text := func() string {
		text, err := root.MarshalJSON()
		testkit.Must(t, err)
		return string(text)
	}
	records := []string{text()}
	if root.Get("mac").Get("pdu") != nil {
		return kit.Pack(t, records...).Bytes()
	}
	sdu, dir := "", ie.Down
	kit.Each(t, kit.Pack(t, text()), func(r *dissect.Record) { dir = r.Dir })
	if root.Get("ss") != nil && root.Get("cmce") == nil {
		root.Add("cmce", ie.ObjectShape, "").SetText("pdu", map[ie.Direction]string{ie.Down: "D-FACILITY", ie.Up: "U-FACILITY"}[dir])
	}
	if root.Get("llc") == nil {
		root.Add("llc", ie.ObjectShape, "").SetText("pdu", "BL-DATA").SetNumber("pdu_type", 5)
	}
	kit.Each(t, kit.Pack(t, text()), func(r *dissect.Record) {
		if i := r.Tree.Layer("llc"); i >= 0 {
			sdu = r.Tree.Bits.String()[r.Tree.Nodes[i].Offset:r.Tree.Nodes[i].End()]
		}
	})
	header := `"pdu":"MAC-RESOURCE","length":63,"ssi":` + s.identity(24)
	if dir == ie.Up {
		header = `"pdu":"MAC-DATA","fragmentation":1,"reservation":2,"ssi":` + s.identity(24)
	}
	for size := 1 + cut%min(len(sdu), 200); ; size, header = min(len(sdu), 30+cut%200), `"pdu":"MAC-FRAG"` {
		if len(records) > 1 && size == len(sdu) {
			header = `"pdu":"MAC-END"`
		}
		records = append(records, fmt.Sprintf(`{"direction":%q,"mac":{%s,"sdu":%q}}`, dir, header, sdu[:size]))
		if sdu = sdu[size:]; header == `"pdu":"MAC-END"` {
			return kit.Pack(t, records...).Bytes()
		}
	}
}

// runsOf returns every run of 24 bits in files, and in the SDUs that their fragments make.
func runsOf(t *testing.T, kit *testkit.Kit, files ...[]byte) map[string]bool {
	runs := map[string]bool{}
	add := func(b ie.Bits) {
		for text := b.String(); len(text) >= 24; text = text[1:] {
			runs[text[:24]] = true
		}
	}
	for _, file := range files {
		add(ie.Bits{Data: file, Len: 8 * len(file)})
		kit.Each(t, bytes.NewReader(file), func(r *dissect.Record) { add(r.Tree.Bits) })
	}
	return runs
}

// outline lists a capture's PDUs with their frames, lengths and diagnostics.
func outline(t *testing.T, kit *testkit.Kit, pcap []byte) (lines []string) {
	kit.Each(t, bytes.NewReader(pcap), func(r *dissect.Record) {
		line := fmt.Sprint(r.Frame, r.Time, r.TDMA, r.Dir, r.Channel, r.Name(), r.Tree.Bits.Len, r.Frames)
		for _, d := range r.Tree.Diagnostics {
			line += " " + d.Code.Name
		}
		lines = append(lines, line)
	})
	return lines
}

// Two captures that differ only in their secrets must give the same result, in which no secret is found.
func TestNoSecretIsLeftAtAnyBitOffset(t *testing.T) {
	kit, records := testkit.New("", ie.Either), slices.Clone(hidingPlaces)
	for i, record := range records {
		records[i] = strings.NewReplacer(":R", `:"`+strings.Repeat("0", 64)+`"`, ":N", ":1", "N,", "1,", "N]", "1]").Replace(record)
	}
	for _, p := range kit.Catalog.PDUs() {
		if !dissect.Generic(p) || p.Service == "CRT" {
			text, err := kit.Catalog.Template(p, ie.Either).MarshalJSON()
			testkit.Must(t, err)
			records = append(records, string(text))
		}
	}
	for i, record := range records {
		for round := range 2 {
			seed := uint64(2*i + round)
			cut := rand.New(rand.NewPCG(seed, 0)).IntN(1000)
			first := anonymize(t, kit, secretCapture(t, kit, record, &secrets{random: rand.New(rand.NewPCG(seed, 1))}, cut))
			s := &secrets{random: rand.New(rand.NewPCG(seed, 2)), avoid: runsOf(t, kit, first.pcap, first.spool)}
			input := secretCapture(t, kit, record, s, cut)
			second := anonymize(t, kit, input)

			before, after := runsOf(t, kit, input), runsOf(t, kit, second.pcap, second.spool)
			for _, secret := range s.drawn {
				if after[secret] {
					t.Errorf("%s is left of %s", secret, record)
				}
			}
			if len(s.drawn) > 0 && !slices.ContainsFunc(s.drawn, func(secret string) bool { return before[secret] }) {
				t.Errorf("the search finds no secret even in the capture of %s", record)
			}
			if !bytes.Equal(first.pcap, second.pcap) {
				t.Errorf("the result depends on the secrets of %s", record)
			}
			if want, got := outline(t, kit, input), outline(t, kit, second.pcap); !slices.Equal(want, got) {
				t.Errorf("%s was\n%q, and has become\n%q", record, want, got)
			}
		}
	}
}
