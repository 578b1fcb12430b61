package mac_test

import (
	"strings"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// The meanings are those of TS 100 392-2 tables 21.81, 21.82 and 21.85.
func TestAccessAssignMeanings(t *testing.T) {
	for _, c := range []struct {
		frame      uint32 // 0 if the input does not say
		bits, want string
	}{
		{1, "00 001010 010010", "Common control; Subslot 1 for access code A (frame length 10); Subslot 2 for access code B (ongoing frame)"},
		{5, "01 000011 111111", "Common and assigned access; Downlink common and assigned control; Both subslots for access code D (frame length 32)"},
		{17, "10 000001 000000", "Assigned access; Downlink assigned control; Both subslots reserved"},
		{2, "11 001001 000000", "Usage markers; Downlink traffic with marker 9; Uplink unallocated"},
		{2, "11 000000 000001", "Usage markers; Downlink unallocated; Uplink with a marker that is not allowed here"},
		{18, "10 000001 001011", "Frame 18 with assigned access; Subslot 1 for CLCH; Subslot 2 for access code A (frame length 12)"},
		{18, "11 001001 100011", "Frame 18 with common and assigned access; Downlink traffic with marker 9; Both subslots for access code C (frame length 1)"},
		{0, "11 000100 000100", "Usage markers (unless in frame 18); Downlink traffic with marker 4; Uplink traffic with marker 4"},
	} {
		b := capture.Block{Layer: capture.LayerMAC, Origin: capture.Origin{Channel: capture.AACH, Dir: ie.Down, TDMA: 18 + c.frame, HasTDMA: c.frame != 0}}
		for _, bit := range strings.ReplaceAll(c.bits, " ", "") {
			b.Bits.Put(uint32(bit-'0'), 1)
		}
		var meanings []string
		stream := dissect.NewCatalog().NewStream(dissect.Options{}, func(r *dissect.Record) error {
			for i := 1; i < len(r.Tree.Nodes); i++ {
				meanings = append(meanings, string(r.AppendMeaning(nil, r.Tree.Nodes[i:])))
			}
			return nil
		})
		testkit.Must(t, stream.Add(&b))
		if got := strings.Join(meanings, "; "); got != c.want {
			t.Errorf("%s in frame %d:\ngot  %s\nwant %s", c.bits, c.frame, got, c.want)
		}
	}
}

func TestJoinedPDUKeepsItsAllocation(t *testing.T) {
	const (
		marked     = "address_type:3=6 ssi:24=101 usage_marker:6=9 power_flag:1=0 grant_flag:1=0 "
		allocation = " allocation_flag:1=1 allocation_type:2=0 timeslots:4=4 up_down:2=3 clch:1=1 cell_change:1=0 carrier:12=880 extended:1=0 monitoring:2=3 "
		none       = " allocation_flag:1=0 "
	)
	sdu := testkit.Bits(ceased)
	for _, c := range [][2]string{{allocation, none}, {none, allocation}} {
		first := filled(resource("1", "0", "63")+marked+c[0]+"sdu="+sdu[:20], "fill_bits", 124)
		last := filled("type:2=1 subtype:1=1 fill:1=1 position_of_grant:1=0 length:6=16 grant_flag:1=0"+c[1]+"sdu="+sdu[20:], "fill_bits", 124)
		var got capture.Allocation
		testkit.New("mac", ie.Down).Each(t, strings.NewReader("0b"+testkit.Bits(first)+"\n0b"+testkit.Bits(last)+"\n"), func(r *dissect.Record) {
			if r.Name() == "D-TX CEASED" {
				got = r.ChannelAllocation()
			}
		})
		if want := (capture.Allocation{Carrier: 880, Timeslots: 4, UsageMarker: 9, Present: true}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

// A D-RELEASE that ends at bit 75 needs a length of 10 octets.
func TestLengthThatIsRoundedDown(t *testing.T) {
	const release = " pdu_type:4=2 discriminator:3=2 pdu_type:5=6 call_identifier:14=6 disconnect_cause:5=9 O0 "
	for _, c := range []struct {
		fill, length string
		short        bool
	}{{"1", "9", true}, {"0", "9", true}, {"0", "8", false}} {
		block := filled(resource(c.fill, "0", c.length)+"address_type:3=1 ssi:24=101"+noFlags+release, "fill_bits", 124)
		var messages string
		testkit.New("mac", ie.Down).Each(t, strings.NewReader("0b"+testkit.Bits(block)), func(r *dissect.Record) {
			for _, d := range r.Tree.Diagnostics {
				messages += d.Message() + "\n"
			}
		})
		if strings.Contains(messages, "the length is too short: it gives 72 bits, and the PDU is whole with the 3 bits after them") != c.short {
			t.Errorf("length %s: %s", c.length, messages)
		}
	}
}

func TestSlotUsage(t *testing.T) {
	for _, c := range []struct {
		frame, header, field1, field2 uint32
		marker                        uint8
		given                         bool
	}{
		{1, 3, 9, 0, 9, true}, {1, 3, 0, 9, 9, true}, {1, 3, 0, 0, mac.Unallocated, true}, {1, 0, 10, 10, mac.CommonControl, true},
		{1, 2, 1, 10, mac.AssignedControl, true}, {18, 2, 10, 10, 0, false}, {18, 3, 9, 10, 9, true},
	} {
		b := capture.Block{Origin: capture.Origin{TDMA: 18 + c.frame, HasTDMA: true}}
		b.Bits.Put(c.header<<12|c.field1<<6|c.field2, 14)
		if marker, given, _ := mac.SlotUsage(&b); marker != c.marker || given != c.given {
			t.Errorf("%+v gives %d, %v", c, marker, given)
		}
	}
}
