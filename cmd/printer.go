package cmd

import (
	"ppcdump/dissect"
	"ppcdump/output"
)

// A printer writes records, after any --set.
type printer struct {
	run   *run
	opt   output.RecordOptions
	edits []*dissect.Edit
	write func(*dissect.Record) error
	wrote bool
}

// newPrinter checks the flags of the format. fresh tells that the records have just been encoded.
func (r *run) newPrinter(fresh bool) (p *printer, err error) {
	p = &printer{run: r}
	if p.opt, err = r.recordOptions(); err != nil {
		return nil, err
	}
	for _, text := range r.sets {
		edit, err := r.catalog.ParseEdit(text)
		if err != nil {
			return nil, flagError("--set", err)
		}
		p.edits = append(p.edits, edit)
	}
	p.opt.Fresh = fresh
	if r.writesOutput() && !r.asksForText() {
		p.write = func(*dissect.Record) error { return nil }
		return p, nil
	}
	p.write, err = r.out.Records(r.catalog, p.opt)
	return p, err
}

func (p *printer) print(rec *dissect.Record) error {
	if p.wrote = true; p.edits != nil {
		if err := p.run.catalog.Apply(p.edits, rec); err != nil {
			p.run.complain(exitFault, "frame %d: --set: %v", rec.Frame, err)
			return nil
		}
	}
	return p.write(rec)
}

// formatter returns the way to format records on other goroutines, or nil where they must pass through print.
func (p *printer) formatter() *dissect.Formatter {
	r := p.run
	if p.edits != nil || r.chosen != nil || r.out.Appender(p.opt) == nil {
		return nil
	}
	return &dissect.Formatter{
		New: func() func([]byte, *dissect.Record) []byte {
			format := r.out.Appender(p.opt)
			return func(dst []byte, rec *dissect.Record) []byte {
				if r.all || rec.Noteworthy() {
					return format(dst, rec)
				}
				return dst
			}
		},
		Count: r.countShown,
		Out:   r.out,
	}
}

// close reports an edit that did nothing, which would otherwise pass for done.
func (p *printer) close() {
	for _, edit := range p.edits {
		if p.wrote && !edit.Applied {
			p.run.complain(exitFault, "--set: no PDU has the field %s", edit.Field())
		}
	}
}
