package output

import (
	"encoding/csv"
	"fmt"
	"strings"

	"ppcdump/dissect"
)

// SummaryColumn is the one column that is no name in the catalog.
const SummaryColumn = "summary"

// columnFormat writes the -e fields, as tshark's -T fields does or as CSV.
type columnFormat struct {
	*Out
	columnOptions
	// names has nil for the summary.
	names  []*dissect.Name
	values []dissect.Value
	// table, unless nil, quotes the cells that need it.
	table *csv.Writer
	cells []string
	isCSV bool
}

func (o *Out) columns(catalog *dissect.Catalog, opt RecordOptions) (write func(*dissect.Record) error, err error) {
	f := &columnFormat{Out: o, names: make([]*dissect.Name, len(opt.Columns)), cells: make([]string, len(opt.Columns))}
	if f.columnOptions, err = parseColumnOptions(opt.Format, opt.ColumnOptions); err != nil {
		return nil, err
	}
	for i, column := range opt.Columns {
		if column == SummaryColumn {
			continue
		}
		if f.names[i], err = catalog.Name(column); err != nil {
			return nil, err
		}
	}
	f.isCSV = opt.Format == "csv"
	if f.isCSV && f.quote == "" {
		f.table = csv.NewWriter(o)
		f.table.Comma = []rune(f.separator)[0]
	}
	if f.bom {
		o.text("\uFEFF")
	}
	if f.header {
		o.text(strings.Join(opt.Columns, f.separator) + "\n")
	}
	return f.record, nil
}

func (f *columnFormat) record(r *dissect.Record) error {
	if f.table != nil {
		return f.csvRecord(r)
	}
	for i, name := range f.names {
		if i > 0 {
			f.text(f.separator)
		}
		if f.quote == "" && f.separator == "\t" {
			f.column(name, r)
		} else {
			f.text(f.quoteCell(name, f.cell(name, r)))
		}
	}
	f.char('\n')
	return f.flushIfFull()
}

func (f *columnFormat) csvRecord(r *dissect.Record) error {
	for i, name := range f.names {
		f.cells[i] = f.cell(name, r)
	}
	if len(f.cells) == 1 && f.cells[0] == "" {
		f.text("\"\"\n") // readers of CSV pass over a blank line
		return f.flushIfFull()
	}
	return f.table.WriteAll([][]string{f.cells})
}

func (f *columnFormat) cell(name *dissect.Name, r *dissect.Record) string {
	text := f.textOf(func() { f.column(name, r) })
	if !f.isCSV && f.separator != "," && f.separator != ";" {
		return text
	}
	// Where nothing encloses a cell, a spreadsheet starts another at each separator in it.
	if f.table == nil && f.quote != "d" && name == nil {
		return escapeFormulas(text, ";"+f.separator)
	}
	return escapeFormulas(text, ";")
}

// quoteCell quotes a cell as -E asks. With no quotes, a separator in the text of a message is escaped.
func (f *columnFormat) quoteCell(name *dissect.Name, cell string) string {
	mark := map[string]string{"d": `"`, "s": "'"}[f.quote]
	switch {
	case mark != "" && cell != "":
		return mark + strings.ReplaceAll(cell, mark, mark+mark) + mark
	case cell == "" && len(f.names) == 1 && f.isCSV:
		return mark + mark
	case name != nil && len(name.Fields) > 0 && name.Fields[0].IsText():
		return strings.ReplaceAll(cell, f.separator, fmt.Sprintf(`\u%04x`, []rune(f.separator)[0]))
	}
	return cell
}

func (f *columnFormat) column(name *dissect.Name, r *dissect.Record) {
	switch {
	case name == nil:
		f.brief(r, false)
		return
	case name.Name == dissect.FrameTime:
		f.tsharkTime(r)
		return
	}
	f.values = name.Values(f.values[:0], r)
	values := f.values
	if last := len(values) - 1; last > 0 && f.occurrence == "f" {
		values = values[:1]
	} else if last > 0 && f.occurrence == "l" {
		values = values[last:]
	}
	for i := range values {
		if i > 0 {
			f.text(f.aggregator)
		}
		f.value(name.Type, &values[i], r)
	}
}

func (o *Out) value(t dissect.Type, v *dissect.Value, r *dissect.Record) {
	const nano = 9
	switch {
	case v.UpTo != 0:
		o.printf("%d..%d", v.Number, v.UpTo)
	case t == dissect.NumberType:
		o.int(int(v.Number))
	case t == dissect.TimeType:
		o.time(v.Number)
	case t == dissect.SecondsType:
		o.seconds(v.Number, nano, 0)
	case t == dissect.DecimalType:
		o.decimal(float64(v.Number) / 1e9)
	case t == dissect.TimeOfDayType:
		o.exactTimeOfDay(v.Number)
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
