package lip_test

import (
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	lip = "protocol_identifier:8=10 "
	// A quarter of the way round to the west, and an eighth to the north.
	point  = " longitude:25=0x1800000 latitude:24=0x400000 "
	where  = "90.00000 W, 45.00000 N, "
	long   = lip + "pdu_type:2=1 pdu_type_extension:4=3 "
	ending = " acknowledgement_request:1=1 additional_data_type:1=0 reason_for_sending:8=129"
	short  = lip + "pdu_type:2=0 time_elapsed:2=1" + point + "position_error:3=2 horizontal_velocity:7=5 direction_of_travel:4=4 additional_data_type:1="

	ellipse  = "half_major_axis:6=1 half_minor_axis:6=2 angle:8=3 "
	altitude = "altitude_type:1=0 altitude:11=300 "
)

var kit = testkit.New("sds", ie.Up)

func TestShortReport(t *testing.T) {
	r := kit.Table(t, "SHORT LOCATION REPORT", "", short+"0 reason_for_sending:8=2")
	if r.Summary != "SHORT LOCATION REPORT: "+where+"emergency condition detected" ||
		string(r.LIP["longitude_degrees"]) != "-90" || string(r.LIP["latitude_degrees"]) != "45" || r.SDS["user_data"] == nil {
		t.Errorf("%s", r.JSON)
	}
	kit.Table(t, "SHORT LOCATION REPORT", "", short+"1 user_defined_data:8=2")
}

func TestLongReport(t *testing.T) {
	for _, rows := range []string{"1 time_elapsed:2=2", "2 day:5=31 hour:5=23 minute:6=59 second:6=58"} {
		kit.Table(t, "LONG LOCATION REPORT", "", long+"time_type:2="+rows+" location_shape:4=0 velocity_type:3=0"+ending)
	}
	for i, rows := range []string{"", "position_uncertainty:6=9", ellipse + "confidence_level:3=1", altitude, "position_uncertainty:6=9 " + altitude,
		ellipse + altitude + "confidence_level:3=1", "position_uncertainty:6=9 " + altitude + "altitude_uncertainty:3=2",
		ellipse + altitude + "altitude_uncertainty:3=2 confidence_level:3=1",
		"inner_radius:16=1 outer_radius:16=2 start_angle:8=3 stop_angle:8=4 confidence_level:3=1", "position_error:3=1",
	} {
		r := kit.Table(t, "LONG LOCATION REPORT", "", fmt.Sprint(long, "time_type:2=0 location_shape:4=", i+1, point, rows, " velocity_type:3=0", ending))
		if r.Summary != "LONG LOCATION REPORT: "+where+"reporting interval exceeded" {
			t.Errorf("%s", r.JSON)
		}
	}
	const (
		h, v, d    = "horizontal_velocity:7=1 ", "vertical_velocity_sign:1=1 vertical_velocity:7=2 ", "direction_of_travel_extended:8=3 "
		hu, vu, du = "horizontal_velocity_uncertainty:3=4 ", "vertical_velocity_uncertainty:3=5 ", "direction_of_travel_uncertainty:3=6 "
	)
	for i, rows := range []string{h, h + hu, h + v, h + hu + v + vu, h + d, h + hu + d + du, h + hu + v + vu + d + du} {
		kit.Table(t, "LONG LOCATION REPORT", "", fmt.Sprint(long, "time_type:2=0 location_shape:4=0 velocity_type:3=", i+1, " ", rows, ending))
	}
}

func TestWhatStaysRawIsANote(t *testing.T) {
	for _, c := range []struct{ name, codes, rows string }{
		{"LONG LOCATION REPORT", "undecoded", long + "time_type:2=0 location_shape:4=0 velocity_type:3=0" + ending + " type_5_elements=0110000100000000001"},
		{"LONG LOCATION REPORT", "nonconforming-data undecoded", long + "time_type:2=0 location_shape:4=11 body=1"},
		{"IMMEDIATE LOCATION REPORT REQUEST", "undecoded", lip + "pdu_type:2=1 pdu_type_extension:4=1 body=011"},
		{"BACKLOG", "undecoded", lip + "pdu_type:2=1 pdu_type_extension:4=12 response:1=1 body=1"},
		{"SDS-SIMPLE PROTOCOL", "nonconforming-data", lip + "pdu_type:2=1 pdu_type_extension:4=13 rest=1"},
		{"SDS-SIMPLE PROTOCOL", "nonconforming-data", lip + "pdu_type:2=2 rest=1"},
		{"SHORT LOCATION REPORT", "nonconforming-data", lip + "pdu_type:2=0 time_elapsed:2=0 rest=1"},
		{"SHORT LOCATION REPORT", "nonconforming-data", short + "0 reason_for_sending:8=2 rest=0000"},
	} {
		kit.Table(t, c.name, c.codes, c.rows)
	}
}

func TestMeanings(t *testing.T) {
	for rows, want := range map[string]string{
		"position_uncertainty:6=16": "Less than 88 m", "position_uncertainty:6=63": "Best effort",
		"altitude:11=1": "-200 m", "altitude:11=1201": "1000 m", "altitude:11=1202": "1002 m", "altitude:11=1927": "2525 m",
		"horizontal_velocity:7=28": "28 km/h", "horizontal_velocity:7=125": "1043 km/h", "direction_of_travel_extended:8=64": "90.0 degrees",
	} {
		key, _, _ := strings.Cut(rows, "=")
		table := strings.Fields(long + "time_type:2=0 location_shape:4=5" + point + "position_uncertainty:6=0 " + altitude +
			"velocity_type:3=5 horizontal_velocity:7=0 direction_of_travel_extended:8=0" + ending)
		for i := range table {
			if strings.HasPrefix(table[i], key) {
				table[i] = rows
			}
		}
		key, _, _ = strings.Cut(key, ":")
		if got := kit.Table(t, "LONG LOCATION REPORT", "", strings.Join(table, " ")).Leaf("lip." + key).Meaning; got != want {
			t.Errorf("%s: got %q, want %q", rows, got, want)
		}
	}
}

func TestEncodingFromDegrees(t *testing.T) {
	const start = `{"layer":"sds","lip":{"pdu":"SHORT LOCATION REPORT","time_elapsed":1,"position_error":2,"horizontal_velocity":5,` +
		`"direction_of_travel":4,"reason_for_sending":2,"latitude_degrees":45.0,`
	for members, fault := range map[string]string{
		`"longitude_degrees":-90`:                      "",
		`"longitude":25165824,"longitude_degrees":-90`: "",
		`"longitude":25165824,"longitude_degrees":10`:  `remove "longitude"`,
		`"longitude_degrees":181`:                      "not between -180 and 180",
		`"longitude_degrees":"W"`:                      "must be a number",
	} {
		bits, err := kit.Encode(start + members + "}}")
		if fault == "" && (err != nil || bits != testkit.Bits(short+"0 reason_for_sending:8=2")) || fault != "" && !strings.Contains(fmt.Sprint(err), fault) {
			t.Errorf("%s: got %s, %v", members, bits, err)
		}
	}
}

// A radio's AT port prints whole bytes or whole digits.
func TestPaddingComesOff(t *testing.T) {
	for _, rows := range []string{short + "0 reason_for_sending:8=0", long + "time_type:2=0 location_shape:4=0 velocity_type:3=0" + ending} {
		if r := kit.One(t, "0x"+kit.One(t, "0b"+testkit.Bits(rows)).Hex); r.Bits != testkit.Bits(rows) || r.Codes() != "" {
			t.Errorf("%s", r.JSON)
		}
	}
}
