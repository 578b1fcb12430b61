package split_test

import (
	"slices"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect/internal/llc"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/split"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// The rows are those of 392-2 21.4.3.1: two MAC-RESOURCEs of 6 octets with a BL-ACK each, and a null PDU that ends the half slot.
const (
	start    = "type:2=0 fill:1=0 grant_position:1=0 encryption_mode:2=0 random_access:1=0 "
	resource = start + "length:6=6 address_type:3=1 ssi:24=1001 power_flag:1=0 grant_flag:1=0 allocation_flag:1=0 pdu_type:4=3 nr:1=0 "
	halfSlot = resource + resource + start + "length:6=2 address_type:3=0 block_fill:12=2048"
)

func TestEachPDUStartsWhereTheLastEnded(t *testing.T) {
	block := capture.Block{Layer: capture.LayerMAC, Origin: capture.Origin{Dir: ie.Down, Channel: capture.SCHHD}}
	block.Bits.PutText([]byte(testkit.Bits(halfSlot)))
	tables := mac.NewTables(llc.Protocol(llc.NewTable(&ie.Protocol{Layer: capture.LayerMLE})))
	for _, c := range []struct {
		skipNull bool
		want     []int
	}{{false, []int{0, 48, 96}}, {true, []int{0, 48}}} {
		s := split.Splitter{SkipNull: c.skipNull, Protocol: func(_ string, o *capture.Origin) *ie.Protocol { return tables.Protocol(o.Dir, o.Channel) }}
		var tree ie.Tree
		var offsets []int
		skipped, err := s.Split(&block, &tree, nil, func(at int, _ ie.Variant) error {
			offsets = append(offsets, at)
			if len(tree.Diagnostics) > 0 {
				t.Errorf("at bit %d: %s", at, tree.Diagnostics[0].Message())
			}
			return nil
		})
		if err != nil || skipped != c.skipNull || !slices.Equal(offsets, c.want) {
			t.Errorf("SkipNull %v: got PDUs at %v, skipped %v, error %v", c.skipNull, offsets, skipped, err)
		}
	}
}
