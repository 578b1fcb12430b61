package output

import (
	"ppcdump/dissect/calls"
	"ppcdump/output/internal/timeline"
)

// svgWriter writes the timeline when the capture has ended.
type svgWriter struct {
	nopCallWriter
	out  *Out
	file *timeline.File
}

func newSVGWriter(o *Out, opt CallOptions) CallWriter {
	return svgWriter{out: o, file: timeline.NewFile(opt.Selected)}
}

func (w svgWriter) Call(c *calls.Call)             { w.file.AddCall(c) }
func (w svgWriter) Preemption(p *calls.Preemption) { w.file.AddPreemption(p) }
func (w svgWriter) Close()                         { w.out.writeString(w.file.SVG()) }
