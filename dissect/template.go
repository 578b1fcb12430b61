package dissect

import (
	"cmp"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/lip"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/sds"
	ie "ppcdump/ieformat"
)

// Template returns a record for p that Encode accepts unchanged. dir is used for a PDU that exists in both directions.
func (c *Catalog) Template(p *ie.PDU, dir ie.Direction) *ie.Datum {
	dir = cmp.Or(p.Dir, dir, ie.Down)
	record := ie.NewObject().SetText(keyDirection, dir.String())
	addTemplate := func(layer, down, up string) {
		name := down
		if dir == ie.Up {
			name = up
		}
		addLayer(record, layer, c.FindPDUs(name)[0].Template())
	}
	object := p.Template()
	if p.Name == mac.Frag || p.Name == mac.End || p.Name == mac.EndHU {
		object.SetText("sdu", "0")
	}
	addLayer(record, p.Layer, object)
	switch {
	case p.Layer == sds.Layer, p.Layer == lip.Layer:
		record.Delete(p.Layer)
		if p.Name == sds.ShortReport {
			addTemplate(capture.LayerCMCE, "D-STATUS", "U-STATUS")
		} else {
			addTemplate(capture.LayerCMCE, "D-SDS-DATA", "U-SDS-DATA")
		}
		record.Get(capture.LayerCMCE).Delete("pre_coded_status", "short_data_type_identifier", "user_defined_data_1")
		addLayer(record, p.Layer, object)
	case p.Layer == capture.LayerMLE && !slices.Contains(c.mle.PDUs, p), p.Layer == capture.LayerLLC && !slices.Contains(c.llc.PDUs, p):
	case p.Layer == capture.LayerCMCE && strings.HasSuffix(p.Name, "FACILITY"):
		addTemplate(capture.LayerSS, "PPC REMOVE", "PPC REMOVE ACK")
	case p.Layer == capture.LayerMLE && strings.Contains(p.Name, "RESTORE"):
		addTemplate(capture.LayerCMCE, "D-CALL RESTORE", "U-CALL RESTORE")
	case p.Layer == capture.LayerMAC && p.Has("sdu") && object.Get("sdu") == nil, (p.Layer == capture.LayerLLC || p.Layer == capture.LayerMLE) && !p.Has("body"):
		addTemplate(capture.LayerCMCE, "D-TX CEASED", "U-TX CEASED")
	}
	return record
}

func addLayer(record *ie.Datum, layer string, object *ie.Datum) {
	if layer == capture.LayerSS {
		record.Add(layer, ie.ArrayShape, "").Attach("", object)
	} else {
		record.Attach(layer, object)
	}
}
