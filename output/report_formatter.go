package output

import (
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// reportTexts implements report.Texts with the code of the summary and the tree.
type reportTexts struct{ *Out }

func (o reportTexts) Summary(r *dissect.Record) string { return o.textOf(func() { o.brief(r, false) }) }

func (o reportTexts) Origin(r *dissect.Record) string { return o.textOf(func() { o.origin(r) }) }

func (o reportTexts) Diagnostic(d *ie.Diagnostic) string {
	return o.textOf(func() { o.diagnostic(d, true) })
}

func (o reportTexts) Quoted(t *ie.Tree, n *ie.Node) string {
	return o.textOf(func() { o.quoted(t, n) })
}
