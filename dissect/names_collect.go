package dissect

import (
	"math"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/dgna"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

func (c *Catalog) collectNames() {
	c.names = map[string]*Name{}
	var titles []string
	pduNames := map[string][]string{}
	for _, t := range c.tables() {
		for _, p := range append([]*ie.PDU{t.Fallback()}, t.PDUs...) {
			titles = append(titles, p.Head.Title)
			for _, group := range []string{p.Layer, strings.ToLower(p.Service)} {
				pduNames[group] = append(pduNames[group], p.Name)
			}
			for _, f := range p.Fields() {
				n := c.addField(f)
				n.inTree, n.inInnerForm, n.ofService = n.inTree || !f.IsPart(), n.inInnerForm || f.IsPart(), p.Layer == capture.LayerSS
			}
		}
	}
	var services []string
	for _, s := range c.services.Services {
		services = append(services, s.Name)
		if s.Name != ss.Reserved && s.Name != ss.Proprietary {
			c.addLayerNames(s.SpaceName(), "Service "+s.Name, pduNames, treeWithSSNames, func(p *ie.PDU) bool { return p.Service == s.Name })
		}
	}
	for _, layer := range Layers() {
		c.addLayerNames(layer, "Layer "+strings.ToUpper(layer), pduNames, treeWithSSNames, func(p *ie.PDU) bool { return p.Layer == layer })
	}
	c.addName(&Name{Name: "ss.service", Title: "Supplementary service", Type: TextType, Choices: services, NeedsSDU: true,
		values: pduValues(foldedTree, func(p *ie.PDU) string { return p.Service })})
	c.names[mac.SSI.Name].values = numberValue(func(r *Record) (int64, bool) { return int64(r.SSI), r.HasSSI })
	c.addName(frequencyName("mac.downlink_hz", "Downlink frequency of a carrier that the record names, in hertz", func(f Frequency) int { return f.Down }))
	c.addName(frequencyName("mac.uplink_hz", "Uplink frequency of a carrier that the record names, in hertz", func(f Frequency) int { return f.Up }))
	for _, n := range recordNames(append(titles, nullName)) {
		c.addName(n)
	}
	if c.names[keySSI] == nil { // unless the user has defined a service of that name
		c.addName(&Name{Name: keySSI, Title: "Any SSI in the record, also inside a range", values: everySSI})
	}
}

// collectInnerNames adds the names of the inner PDUs, except those that a user-defined service has.
func (c *Catalog) collectInnerNames() {
	if c.hasInnerNames {
		return
	}
	c.hasInnerNames = true
	pduNames := map[string][]string{}
	for _, t := range c.innerTables() {
		for _, p := range append([]*ie.PDU{t.Fallback()}, t.PDUs...) {
			pduNames[p.Layer] = append(pduNames[p.Layer], p.Name)
			c.names[keyPDU].Choices = append(c.names[keyPDU].Choices, p.Head.Title)
			for _, f := range p.Fields() {
				c.addInnerField(f, p.Layer == capture.LayerSS)
			}
		}
	}
	for _, name := range []string{"ss.pdu", dgna.Space + ".pdu"} {
		c.names[name].Choices = slices.Concat(c.names[name].Choices, pduNames[capture.LayerSS])
	}
	for _, layer := range innerLayers {
		if c.names[layer] == nil {
			c.addLayerNames(layer, "Layer "+strings.ToUpper(layer), pduNames, (*Record).Unfolded, func(p *ie.PDU) bool { return p.Layer == layer })
		}
	}
	for _, layer := range []string{capture.LayerMLE, capture.LayerLLC} {
		c.addName(&Name{Name: layer + "." + ie.NameKey, Title: "Name of the PDU that is decoded from " + layer + ".body", Type: TextType,
			NeedsSDU: true, Choices: pduNames[layer], values: textValue(func(r *Record) string { return sequelName(r.Unfolded(), layer) })})
	}
}

// addInnerField adds the name of a field of an inner form. If a user-defined service has that name, it is added only if f
// belongs to that service and has the same type.
func (c *Catalog) addInnerField(f *ie.Field, ofService bool) {
	if n := c.names[f.Name]; n != nil && n.ofService && (!ofService || n.inTree && !n.Type.matchesKind(f.Kind)) {
		return
	}
	n := c.addField(f)
	n.inInnerForm, n.ofService = true, ofService
	if key := f.ScaledKey(); key != "" {
		c.addName(scaledName(strings.TrimSuffix(f.Name, f.Key)+key, f))
	}
}

// scaledName returns the name for the decimal quantity of a Scaled field.
func scaledName(name string, f *ie.Field) *Name {
	return &Name{Name: name, Title: f.Title + ", as a decimal number", Type: DecimalType, NeedsSDU: true, values: func(dst []Value, r *Record) []Value {
		if v, given := r.Unfolded().Nodes.Value(f); given {
			dst = append(dst, Value{Number: int64(math.Round(f.ScaledValue(v) * 1e9))})
		}
		return dst
	}}
}

// sequelName returns the name of the sequel in a layer, or "".
func sequelName(t *ie.Tree, layer string) string {
	for i := 1; i < len(t.Nodes); i++ {
		if t.Nodes[i].Kind == ie.PDUNode && t.Nodes[i-1].Kind == ie.Inner && t.PDU(i).Layer == layer {
			return t.PDU(i).Name
		}
	}
	return ""
}

func (c *Catalog) addName(n *Name) { c.names[n.Name] = n }

func typeOf(f *ie.Field) Type {
	switch {
	case f.IsText():
		return TextType
	case f.Kind == ie.Raw:
		return BitsType
	}
	return NumberType
}

func (c *Catalog) addField(f *ie.Field) *Name {
	n := c.names[f.Name]
	if n == nil {
		n = &Name{Name: f.Name, Title: f.Title, Type: PresenceType, NeedsSDU: !strings.HasPrefix(f.Name, capture.LayerMAC+".")}
		c.addName(n)
	}
	switch {
	case slices.Contains(n.Fields, f):
	case f.Kind > ie.Raw && n.Type != PresenceType:
		// A type 3 element may have the name of its one field, and the field is what users mean.
	case f.Kind <= ie.Raw && n.Type == PresenceType:
		n.Fields, n.Type = []*ie.Field{f}, typeOf(f)
	default:
		n.Fields = append(n.Fields, f)
	}
	return n
}

// addLayerNames adds the name of a layer or service, and the name "NAME.pdu".
func (c *Catalog) addLayerNames(name, title string, pduNames map[string][]string, tree func(*Record) *ie.Tree, has func(*ie.PDU) bool) {
	needsSDU := name != capture.LayerMAC
	c.addName(&Name{Name: name, Title: title, Type: PresenceType, NeedsSDU: needsSDU, values: pduValues(tree, func(p *ie.PDU) string {
		if has(p) {
			return name
		}
		return ""
	})})
	c.addName(&Name{Name: name + ".pdu", Title: "Name of the PDU", Type: TextType, NeedsSDU: needsSDU, Choices: pduNames[name],
		values: pduValues(tree, func(p *ie.PDU) string {
			if has(p) {
				return p.Name
			}
			return ""
		})})
}

func foldedTree(r *Record) *ie.Tree { return &r.Tree }

// treeWithSSNames returns the record's tree, unfolded if an inner form may give an SS PDU its name.
func treeWithSSNames(r *Record) *ie.Tree {
	if r.Tree.Folded() && r.Tree.Layer(capture.LayerSS) >= 0 {
		return r.Unfolded()
	}
	return &r.Tree
}

func pduValues(tree func(*Record) *ie.Tree, text func(*ie.PDU) string) func([]Value, *Record) []Value {
	return func(dst []Value, r *Record) []Value {
		t := tree(r)
		for _, i := range t.Heads {
			if t.PDU(i).Name == "" {
				i = t.Sequel(i)
			}
			if s := text(t.PDU(i)); s != "" {
				dst = append(dst, Value{Text: s})
			}
		}
		return dst
	}
}
