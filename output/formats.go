package output

import (
	"fmt"
	"strings"

	"ppcdump/dissect/stats"
	"ppcdump/dissect/users"
	ie "ppcdump/ieformat"
)

// Each list below has the values of -T for one kind of output, with the code that implements them.
// Adding a line is enough for a format to be accepted, shown in the help and completed by the shell.

var recordFormats = formatList[recordFormat]{
	{"table", recordFormat{newBulkWriter: newTableWriter, forPeople: true, showsDiagnostics: true}},
	{"tree", recordFormat{newBulkWriter: newTreeWriter, forPeople: true, showsDiagnostics: true}},
	{"summary", recordFormat{newBulkWriter: newSummaryWriter, forPeople: true, showsDiagnostics: true}},
	{"json", recordFormat{newBulkWriter: newJSONRecordWriter, showsDiagnostics: true}},
	{"fields", recordFormat{hasColumns: true}},
	{"csv", recordFormat{hasColumns: true}},
	{"hex", recordFormat{appendBits: appendHexLine}},
	{"bits", recordFormat{appendBits: appendBinaryLine}},
	{"raw", recordFormat{appendBits: appendRawBytes}},
}

var callFormats = formatList[func(*Out, CallOptions) CallWriter]{
	{"table", newCallTable},
	{"json", newCallJSON},
	{"csv", newCallCSV},
	{"flow", newFlow},
	{"mermaid", newMermaid},
	{"svg", newSVGWriter},
}

var findingFormats = formatList[func(o *Out, failOn ie.Severity) FindingWriter]{
	{"text", newFindingText},
	{"json", newFindingJSON},
	{"junit", newJUnit},
}

var userFormats = formatList[func(*Out, []*users.User)]{
	{"table", (*Out).writeUserTable},
	{"json", (*Out).writeUserJSON},
	{"csv", (*Out).writeUserCSV},
}

var statsFormats = formatList[func(*Out, *Account, *stats.Counts)]{
	{"table", (*Out).writeStatsTables},
	{"json", (*Out).writeStatsJSON},
}

// RecordFormats lists the formats of records.
func RecordFormats() []string { return recordFormats.names() }

// CallFormats lists the formats of calls.
func CallFormats() []string { return callFormats.names() }

// FindingFormats lists the formats of findings.
func FindingFormats() []string { return findingFormats.names() }

// UserFormats lists the formats of users.
func UserFormats() []string { return userFormats.names() }

// StatsFormats lists the formats of statistics.
func StatsFormats() []string { return statsFormats.names() }

// A formatList maps the names of formats to their implementations, in the order in which the help shows them.
type formatList[T any] []struct {
	name string
	impl T
}

func (l formatList[T]) names() []string {
	names := make([]string, len(l))
	for i, f := range l {
		names[i] = f.name
	}
	return names
}

func (l formatList[T]) lookup(name string) (impl T, ok bool) {
	for _, f := range l {
		if f.name == name {
			return f.impl, true
		}
	}
	return impl, false
}

// tsharkFormatHints gives ppcdump's equivalent of each of tshark's formats.
var tsharkFormatHints = map[string]string{
	"text": "-T summary, or -V", "tabs": "-T fields -e frame -e time -e summary", "ps": "-T table", "psml": "-T csv -e frame -e time -e summary",
	"pdml": "-T json --detail", "jsonraw": "-T json --detail", "ek": "-T json", "fields": "-T fields",
}

// UnknownFormat returns the error for a -T value that is not among a command's formats.
func UnknownFormat(name string, formats []string) error {
	advice := ""
	if ours := tsharkFormatHints[name]; ours != "" {
		advice = "; that is tshark's format, for which ppcdump read has " + ours
	}
	return fmt.Errorf("unknown format %.40q for -T: use %s%s", name, strings.Join(formats, ", "), advice)
}
