package output

import (
	"encoding/csv"
	"slices"

	"ppcdump/dissect/calls"
)

// callCSV writes one row per call. It has the keys of the JSON, except for legs, channels, position and events.
type callCSV struct {
	nopCallWriter
	*Out
	keys        []calls.Key
	csv         *csv.Writer
	wroteHeader bool
}

func newCallCSV(o *Out, _ CallOptions) CallWriter {
	return &callCSV{Out: o, csv: csv.NewWriter(o), keys: slices.DeleteFunc(calls.Keys(), func(k calls.Key) bool { return k.FilterOnly })}
}

func (w *callCSV) writeRow(cell func(*calls.Key) string) {
	cells := make([]string, len(w.keys))
	for i := range w.keys {
		cells[i] = cell(&w.keys[i])
	}
	_ = w.csv.WriteAll([][]string{cells}) // Flush returns any error
}

// Close writes the header if there was no call.
func (w *callCSV) Close() { w.writeHeaderOnce() }

func (w *callCSV) writeHeaderOnce() {
	if !w.wroteHeader {
		w.wroteHeader = true
		w.writeRow(func(key *calls.Key) string { return key.Name })
	}
}

func (w *callCSV) Call(c *calls.Call) {
	w.writeHeaderOnce()
	w.writeRow(func(key *calls.Key) string {
		return w.captureText(func() {
			for i, v := range key.Values(nil, c) {
				switch {
				case key.Flag:
					w.printf("%t", v.Number == 1)
				case i > 0:
					// A comma would make a spreadsheet take two SSIs for one number.
					w.printf(" %d", v.Number)
				default:
					w.writeValue(key.Type, &v, nil)
				}
			}
		})
	})
}
