package logs

import (
	"fmt"
	"strings"
	"testing"
)

// allocating adds a request for timeslot 2 of a carrier to the line of a primitive.
func allocating(line, carrier string, stolen bool) string {
	return strings.Replace(line, " })", fmt.Sprintf(", stealing_permission: %t, chan_alloc: Some(CmceChanAllocReq { usage: Some(7), carrier: %s, "+
		"timeslots: [false, true, false, false], alloc_type: Replace }) })", stolen, carrier), 1)
}

func TestTheChannelsOfALog(t *testing.T) {
	second := strings.Replace(submitLine, "1521", "1522", 1)
	element := strings.Replace(queueLine, ") } SDU", "), usage_marker: Some(9), chan_alloc_element: Some(ChanAllocElement { "+
		"ts_assigned: [false, false, true, true], carrier_num: 1523, ext: None }) } SDU", 1)
	for text, want := range map[string]string{
		lines(allocating(mleLine, "None", false), llcLine, mleLine, llcLine): "0 {0 4 7 false true}, 0 {0 0 0 false false}",
		lines(allocating(linkLine, "Some(1521)", false), submitLine):         "1521 {1521 4 7 false true}",
		lines(submitLine, allocating(second, "Some(1522)", false), upLine):   "1521 {0 0 0 false false}, 1521 {1522 4 7 false true}, 0 {0 0 0 false false}",
		lines(submitLine, allocating(second, "Some(1522)", true)):            "1521 {0 0 0 false false}, 1522 {0 0 0 false false}",
		lines(llcLine, element): "0 {1523 3 9 false true}",
		lines(upTo(allocating(mleLine, "None", false), "[false, true, fal")): "0 {0 0 0 false false}",
	} {
		var got []string
		for _, b := range read(strings.NewReader(text)).blocks {
			got = append(got, fmt.Sprint(b.Carrier, b.Allocation))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("got %q, want %s, from\n%s", got, want, text)
		}
	}
}

func TestALogTellsAGroupFromAUser(t *testing.T) {
	blocks := read(strings.NewReader(lines(linkLine, llcLine, strings.Replace(upLine, "Gssi", "Issi", 1)))).blocks
	if len(blocks) != 2 || !blocks[0].GroupAddress || blocks[1].GroupAddress {
		t.Errorf("got %+v", blocks)
	}
}
