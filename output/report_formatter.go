package output

import (
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// reportFormatter implements report.Formatter with the code that writes summaries and trees.
type reportFormatter struct{ *Out }

func (o reportFormatter) Summary(r *dissect.Record) string {
	return o.captureText(func() { o.writeBrief(r, false) })
}

func (o reportFormatter) Origin(r *dissect.Record) string {
	return o.captureText(func() { o.writeOrigin(r) })
}

func (o reportFormatter) Diagnostic(d *ie.Diagnostic) string {
	return o.captureText(func() { o.writeDiagnostic(d, true) })
}

func (o reportFormatter) Quoted(t *ie.Tree, n *ie.Node) string {
	return o.captureText(func() { o.writeQuoted(t, n) })
}
