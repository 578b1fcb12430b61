package defs

import (
	"slices"

	"ppcdump/dissect/internal/ss"
	"ppcdump/dissect/internal/yamlfile"
	ie "ppcdump/ieformat"
)

type sharedElement func(l *loader, at yamlfile.Node, p scope, in *fieldList, withHeading bool) (ie.Layout, minSize)

// sharedElements holds the elements of EN 300 392-9 that a file may use by name.
var sharedElements = map[string]sharedElement{
	"identity": func(l *loader, at yamlfile.Node, p scope, _ *fieldList, withHeading bool) (ie.Layout, minSize) {
		id := ss.NewIdentity(l.space, p.prefix)
		if withHeading {
			return p.addShared(at, 25, ie.Group(id.Heading, id.Parts))
		}
		return p.addShared(at, 25, id.Parts)
	},
	"identities": func(l *loader, at yamlfile.Node, p scope, _ *fieldList, _ bool) (ie.Layout, minSize) {
		return p.addShared(at, 4, ss.NewIdentity(l.space, p.prefix).List(ss.NewRangeType(l.space, p.prefix, ie.NotAllowed)))
	},
	"range_type": func(l *loader, at yamlfile.Node, p scope, in *fieldList, _ bool) (ie.Layout, minSize) {
		f := ss.NewRangeType(l.space, p.prefix, ie.Allowed).Given()
		*p.visible = append(*p.visible, &numberField{field: f, counting: ie.Counting{Range: ss.RangeValue}, list: in})
		return p.addShared(at, f.Bits, f)
	},
	"mni": func(l *loader, at yamlfile.Node, p scope, _ *fieldList, _ bool) (ie.Layout, minSize) {
		return p.addShared(at, 24, ss.NewMNI(l.space, p.prefix, "12-16 5.5.14").Layout())
	},
	"external_number": func(l *loader, at yamlfile.Node, p scope, _ *fieldList, _ bool) (ie.Layout, minSize) {
		element, count := ss.NewExternalNumber(l.space, p.prefix)
		return p.addShared(at, count.Bits, element)
	},
	"external_number_parameter": func(l *loader, at yamlfile.Node, p scope, _ *fieldList, _ bool) (ie.Layout, minSize) {
		return p.addShared(at, 9, ss.NewExternalNumberParameter(l.space, p.prefix))
	},
}

// addShared adds the keys of a shared element to the scope, and returns its layout and size.
func (p scope) addShared(at yamlfile.Node, minBits int, part ie.Part) (ie.Layout, minSize) {
	layout := ie.Seq(part)
	for _, key := range slices.Compact(slices.Sorted(slices.Values(layout.Keys()))) {
		p.addKey(at, key)
	}
	return layout, minSize{minBits, 1}
}
