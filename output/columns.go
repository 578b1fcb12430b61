package output

import (
	"encoding/csv"

	"ppcdump/dissect"
)

// SummaryColumn is the one column that is no name in the catalog.
const SummaryColumn = "summary"

// columns writes the -e fields, separated by tabs or as CSV with a header.
func (o *Out) columns(catalog *dissect.Catalog, opt RecordOptions) (func(*dissect.Record) error, error) {
	names := make([]*dissect.Name, len(opt.Columns))
	for i, column := range opt.Columns {
		var err error
		if column == SummaryColumn {
			continue
		}
		if names[i], err = catalog.Name(column); err != nil {
			return nil, err
		}
	}
	var values []dissect.Value
	column := func(name *dissect.Name, r *dissect.Record) {
		if name == nil {
			o.brief(r, false)
			return
		}
		values = name.Values(values[:0], r)
		for i := range values {
			if i > 0 {
				o.char(',')
			}
			o.value(name.Type, &values[i], r)
		}
	}
	if opt.Format == "fields" {
		return func(r *dissect.Record) error {
			for i, name := range names {
				if i > 0 {
					o.char('\t')
				}
				column(name, r)
			}
			o.char('\n')
			return o.done()
		}, nil
	}
	table, cells := csv.NewWriter(o), make([]string, len(names))
	return func(r *dissect.Record) error {
		for i, name := range names {
			cells[i] = o.capture(func() { column(name, r) })
			if name != nil && name.Type == dissect.TextType {
				cells[i] = noFormula(cells[i])
			}
		}
		return table.WriteAll([][]string{cells})
	}, table.WriteAll([][]string{opt.Columns})
}

func (o *Out) value(t dissect.Type, v *dissect.Value, r *dissect.Record) {
	switch {
	case t == dissect.NumberType:
		o.int(int(v.Number))
	case t == dissect.TimeType:
		o.time(v.Number)
	case t == dissect.BitsType:
		o.buf = r.Tree.Bits.AppendBinary(o.buf, int(v.Node.Offset), v.Node.End())
	case t == dissect.TextType && v.Node != nil:
		o.escaped(v.Text)
	case v.Text == "":
		o.char('1') // a composite element is there
	default:
		o.text(v.Text)
	}
}
