package reading

import (
	"fmt"
	"slices"
	"strings"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// remarkOn says what else the PDU may be, or returns nil.
func remarkOn(best *reading, readings []reading) *ie.Diagnostic {
	if best.faults >= failed {
		return nil
	}
	var rivals []string
	var nearest *reading
	for i := range readings {
		switch r := &readings[i]; {
		case r.faults == best.faults && r.inside == best.inside && (r.layer != best.layer || r.name != best.name):
			if !slices.ContainsFunc(readings[:i], func(q reading) bool {
				return q.faults == r.faults && q.inside == r.inside && q.layer == r.layer && q.name == r.name
			}) {
				rivals = append(rivals, r.String())
			}
		case r.faults >= failed && r.pdu.Name != "" && r.layer == capture.LayerCMCE || r.faults >= failed && r.ours,
			r.inside == faulty && best.inside != faulty:
			if nearest == nil || r.reached > nearest.reached {
				nearest = r
			}
		}
	}
	const advice = "; --layer and --dir settle it"
	doubt := ""
	if best.faults&undecoded != 0 && best.inside != clean && nearest != nil && (nearest.reached > best.reached || nearest.inside == faulty) {
		doubt = fmt.Sprintf("it may be a damaged %s, in which %s", nearest, nearest.cause.Message())
	}
	switch {
	case rivals != nil && doubt != "":
		rivals[len(rivals)-1] += ", and " + doubt
		fallthrough
	case rivals != nil:
		return &ie.Diagnostic{Code: ie.Ambiguous, Text: "it reads equally well as {s}" + advice, S: strings.Join(rivals, " or ")}
	case doubt != "":
		return &ie.Diagnostic{Code: ie.UncertainReading, Text: "{s}" + advice, S: doubt}
	}
	return nil
}
