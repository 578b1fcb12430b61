package output

import (
	"encoding/csv"
	"fmt"
	"strings"

	"ppcdump/dissect"
)

// SummaryColumn is the name of the -e column that has a record's summary. All other columns are names in the catalog.
const SummaryColumn = "summary"

// columnFormat writes the -e fields, as tshark's -T fields does or as CSV.
type columnFormat struct {
	*Out
	columnOptions
	// names has the field of each column, or nil for the summary.
	names  []*dissect.Name
	values []dissect.Value
	// csv is set for -T csv with its default quoting.
	csv   *csv.Writer
	cells []string
	isCSV bool
}

func (o *Out) newColumnWriter(catalog *dissect.Catalog, opt RecordOptions) (write func(*dissect.Record) error, err error) {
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
		f.csv = csv.NewWriter(o)
		f.csv.Comma = []rune(f.separator)[0]
	}
	if f.bom {
		o.writeString("\uFEFF")
	}
	if f.header {
		o.writeString(strings.Join(opt.Columns, f.separator) + "\n")
	}
	return f.writeRecord, nil
}

func (f *columnFormat) writeRecord(r *dissect.Record) error {
	if f.csv != nil {
		return f.writeCSVRecord(r)
	}
	for i, name := range f.names {
		if i > 0 {
			f.writeString(f.separator)
		}
		if f.quote == "" && f.separator == "\t" {
			f.writeColumn(name, r)
		} else {
			f.writeString(f.quoteCell(name, f.cellText(name, r)))
		}
	}
	f.writeByte('\n')
	return f.flushIfFull()
}

func (f *columnFormat) writeCSVRecord(r *dissect.Record) error {
	for i, name := range f.names {
		f.cells[i] = f.cellText(name, r)
	}
	if len(f.cells) == 1 && f.cells[0] == "" {
		f.writeString("\"\"\n") // CSV readers would skip a blank line
		return f.flushIfFull()
	}
	return f.csv.WriteAll([][]string{f.cells})
}

func (f *columnFormat) cellText(name *dissect.Name, r *dissect.Record) string {
	text := f.captureText(func() { f.writeColumn(name, r) })
	if !f.isCSV && f.separator != "," && f.separator != ";" {
		return text
	}
	// If the cell is not in double quotes, a spreadsheet starts a new cell at each separator in it.
	if f.csv == nil && f.quote != "d" && name == nil {
		return escapeFormulas(text, ";"+f.separator)
	}
	return escapeFormulas(text, ";")
}

// quoteCell quotes a cell as -E asks. With no quotes, a separator in the text of a message is escaped.
func (f *columnFormat) quoteCell(name *dissect.Name, cell string) string {
	quote := map[string]string{"d": `"`, "s": "'"}[f.quote]
	switch {
	case quote != "" && cell != "":
		return quote + strings.ReplaceAll(cell, quote, quote+quote) + quote
	case cell == "" && len(f.names) == 1 && f.isCSV:
		return quote + quote
	case name != nil && len(name.Fields) > 0 && name.Fields[0].IsText():
		return strings.ReplaceAll(cell, f.separator, fmt.Sprintf(`\u%04x`, []rune(f.separator)[0]))
	}
	return cell
}

func (f *columnFormat) writeColumn(name *dissect.Name, r *dissect.Record) {
	switch {
	case name == nil:
		f.writeBrief(r, false)
		return
	case name.Name == dissect.FrameTime:
		f.writeTsharkTime(r)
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
			f.writeString(f.aggregator)
		}
		f.writeValue(name.Type, &values[i], r)
	}
}

func (o *Out) writeValue(t dissect.Type, v *dissect.Value, r *dissect.Record) {
	const nano = 9
	switch {
	case v.UpTo != 0:
		o.printf("%d..%d", v.Number, v.UpTo)
	case t == dissect.NumberType:
		o.writeInt(int(v.Number))
	case t == dissect.TimeType:
		o.writeTimestamp(v.Number)
	case t == dissect.SecondsType:
		o.writeSeconds(v.Number, nano, 0)
	case t == dissect.DecimalType:
		o.writeDecimal(float64(v.Number) / 1e9)
	case t == dissect.TimeOfDayType:
		o.writeExactTimeOfDay(v.Number)
	case t == dissect.BitsType:
		o.buf = r.Tree.Bits.AppendBinary(o.buf, int(v.Node.Offset), v.Node.End())
	case t == dissect.TextType && v.Node != nil:
		o.writeEscaped(v.Text)
	case v.Text == "":
		o.writeByte('1') // a composite element has no value, so 1 shows that it is present
	default:
		o.writeString(v.Text)
	}
}
