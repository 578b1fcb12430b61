package defs

import (
	"slices"

	"ppcdump/dissect/internal/yamlfile"
	ie "ppcdump/ieformat"
)

// A scope is the context in which a list of fields is loaded.
type scope struct {
	used     *keySet
	visible  *[]*numberField // the earlier numbers that conditions and counts may refer to
	conds    []ie.Cond
	depth    int
	prefix   string
	clause   string
	topLevel bool // this is the PDU's own list of fields
	inType3  bool
	atEnd    bool // nothing follows within the enclosing type 3 element
}

// A keySet holds the keys of one JSON object, each with the conditions under which it occurs.
type keySet struct{ keys map[string][][]ie.Cond }

func newKeySet(taken []string) *keySet {
	o := &keySet{map[string][][]ie.Cond{}}
	for _, key := range taken {
		o.keys[key] = [][]ie.Cond{nil}
	}
	return o
}

// addKey adds a JSON key. A key may occur twice only under conditions that exclude each other.
func (p scope) addKey(at yamlfile.Node, key string) {
	for _, other := range p.used.keys[key] {
		if !slices.ContainsFunc(other, func(c ie.Cond) bool { return slices.ContainsFunc(p.conds, c.Excludes) }) {
			at.Failf("the name %q is reserved, or in use here; rename the field, or give the element a prefix", key)
		}
	}
	p.used.keys[key] = append(p.used.keys[key], p.conds)
}

// A numberField is a field that later ones can depend on.
type numberField struct {
	field    *ie.Field
	counting ie.Counting
	// list is the list that the field is always sent with. It is nil once the field counts something.
	list *fieldList
	// hasPrivacy is set if the file gives the field's privacy.
	hasPrivacy bool
}

// findNumber returns the earlier number field that n names.
func (p scope) findNumber(n yamlfile.Node) *numberField {
	var found *numberField
	var names []string
	for _, key := range []string{p.prefix + n.Text(), n.Text()} {
		for _, v := range *p.visible {
			names = append(names, v.field.Key)
			if v.field.Key != key {
				continue
			}
			if found != nil {
				n.Failf("%q is the name of several earlier fields", key)
			}
			found = v
		}
		if found != nil {
			found.markControlsLayout()
			return found
		}
	}
	n.Failf("%q is not an earlier number field that is in reach here%s", n.Text(), ie.Suggest(n.Text(), names))
	return nil
}

// findCount returns the number field that n names as a count. The encoder can derive a count that is always sent together
// with the one thing that it counts. Any other count stays in JSON.
func (p scope) findCount(n yamlfile.Node, in *fieldList) *numberField {
	count := p.findNumber(n)
	if count == nil {
		return nil
	}
	if in != nil && count.list == in {
		count.field.Counts(count.counting)
	}
	count.list = nil
	return count
}

// nested returns the scope inside a list entry or a type 3 element. The numbers declared there are not visible outside it.
func (p scope) nested(ownObject bool) scope {
	visible := slices.Clone(*p.visible)
	p.visible = &visible
	if ownObject {
		p.used, p.conds = newKeySet(nil), nil
	}
	return p
}

// toEnd is the keyword for a length or repetition that runs to the end of the type 3 element.
const toEnd = "rest"

func (p scope) checkToEnd(n yamlfile.Node) {
	if !p.atEnd {
		n.Failf("%q is only for the last field of a type 3 element, as nothing else has a known end", toEnd)
	}
}
