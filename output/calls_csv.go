package output

import (
	"encoding/csv"
	"slices"

	"ppcdump/dissect/calls"
)

// callCSV has a column for each key of the JSON but the legs, channels, position and events.
type callCSV struct {
	nopCallWriter
	*Out
	keys    []calls.Key
	table   *csv.Writer
	started bool
}

func newCallCSV(o *Out, _ CallOptions) CallWriter {
	return &callCSV{Out: o, table: csv.NewWriter(o), keys: slices.DeleteFunc(calls.Keys(), func(k calls.Key) bool { return k.FilterOnly })}
}

func (t *callCSV) row(cell func(*calls.Key) string) {
	cells := make([]string, len(t.keys))
	for i := range t.keys {
		cells[i] = cell(&t.keys[i])
	}
	_ = t.table.WriteAll([][]string{cells}) // the error stays in Out
}

// Close writes the header if there was no call.
func (t *callCSV) Close() { t.writeHeaderOnce() }

func (t *callCSV) writeHeaderOnce() {
	if !t.started {
		t.started = true
		t.row(func(key *calls.Key) string { return key.Name })
	}
}

func (t *callCSV) Call(c *calls.Call) {
	t.writeHeaderOnce()
	t.row(func(key *calls.Key) string {
		return t.textOf(func() {
			for i, v := range key.Values(nil, c) {
				switch {
				case key.Flag:
					t.printf("%t", v.Number == 1)
				case i > 0:
					// A comma would make a spreadsheet take two SSIs for one number.
					t.printf(" %d", v.Number)
				default:
					t.value(key.Type, &v, nil)
				}
			}
		})
	})
}
