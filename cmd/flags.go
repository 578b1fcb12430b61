package cmd

import (
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/output"
)

// flags holds the values of the flags that several commands share. Each with... method adds a group of flags to the
// command, and returns f for chaining.
type flags struct {
	command *cobra.Command
	// allowCallFields lets filters use the call.* fields.
	allowCallFields bool

	defPaths      []string
	color, format string
	dir           string
	isi           bool

	layer, channel, notation string
	filterText               string
	count, skip              int
	files                    []string
	ports                    []uint
	all, merge, radioSide    bool

	detail, verbose bool
	dump, quiet     bool
	timeFormat      string
	columnOptions   []string
	columns, sets   []string
	policyPath      string
	// At most one of these comes from -w. writePath is for a command whose pcap replaces its text output, such as read.
	// recordPath is for one that saves its input while it prints as usual, such as check.
	writePath, recordPath string
	live                  liveFlags
}

// newFlags adds the flags that every command has.
func newFlags(c *cobra.Command, format string, formats []string) *flags {
	f := &flags{command: c}
	f.choiceFlag(&f.format, "format", "T", format, "output format", formats...)
	f.choiceFlag(&f.color, "color", "", "auto", "when to use colour", "auto", "always", "never")
	f.choiceFlag(&f.dir, "dir", "", "", "direction to assume where the input gives none", "down", "up")
	c.Flags().BoolVar(&f.isi, "isi", false, "use the PDU layouts of the inter-system interface (ISI)")
	c.Flags().StringArrayVar(&f.defPaths, "defs", nil, "load SS PDU definitions from a YAML `FILE` (repeatable; also $PPCDUMP_DEFS)")
	return f
}

// choiceFlag adds a string flag whose usage text and shell completion list its choices.
func (f *flags) choiceFlag(value *string, name, short, defaultValue, usage string, choices ...string) {
	f.command.Flags().StringVarP(value, name, short, defaultValue, usage+": "+strings.Join(choices, ", "))
	f.setCompletion(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// withFilter adds -Y, as a filter of PDUs.
func (f *flags) withFilter() *flags {
	f.command.Flags().StringVarP(&f.filterText, "filter", "Y", "", "keep only the PDUs that match a display `FILTER`")
	f.setCompletion("filter", f.completeField(""))
	return f
}

// withCallFilter adds -Y, and allows the call.* fields in all of the command's filters.
func (f *flags) withCallFilter(usage string) *flags {
	f.allowCallFields = true
	f.withFilter().command.Flags().Lookup("filter").Usage = usage
	return f
}

func (f *flags) withCount() *flags {
	f.command.Flags().IntVarP(&f.count, "count", "c", 0, "stop after `N` PDUs")
	return f
}

// notations are the values of --input, in the order of capture.Notation.
var notations = []string{"auto", "hex", "bits", "base64"}

// withTypedInput adds the flags that say how to read typed or pasted PDUs.
func (f *flags) withTypedInput() *flags {
	f.choiceFlag(&f.layer, "layer", "", "auto", "layer at which typed PDUs start", append([]string{"auto"}, dissect.StartLayers()...)...)
	f.choiceFlag(&f.channel, "channel", "", "", "logical channel of a typed MAC block, if its length does not determine it", "SCH/F", "SCH/HD", "SCH/HU", "STCH", "BNCH", "BSCH", "AACH")
	f.choiceFlag(&f.notation, "input", "", "auto", "notation of typed PDUs", notations...)
	f.command.Flags().IntVar(&f.skip, "skip", 0, "leave out the first `N` bits of each typed PDU")
	return f
}

// withReadFile adds -r, which is how tshark names an input.
func (f *flags) withReadFile() *flags {
	f.command.Flags().StringArrayVarP(&f.files, "read-file", "r", nil, "read `FILE`; the same as giving it as an argument")
	f.addTsharkCompatFlags()
	return f
}

// withCaptureInput adds the flags of the commands that read captures, logs and lists of PDUs.
func (f *flags) withCaptureInput() *flags {
	f.command.Flags().UintSliceVar(&f.ports, "port", nil, "also read TETRA on UDP `PORT` (repeatable)")
	f.command.Flags().Lookup("port").DefValue = ""
	f.command.Flags().BoolVar(&f.merge, "merge", false, "merge the files in order of time, instead of reading one after another")
	f.command.Flags().BoolVar(&f.radioSide, "radio-side", false, "treat a protocol stack's log as that of a radio, so that sent PDUs are uplink")
	return f.withCount().withTypedInput().withReadFile()
}

// withRecordFormats adds the flags that control how PDUs are printed.
func (f *flags) withRecordFormats() *flags {
	set := f.command.Flags()
	set.BoolVar(&f.detail, "detail", false, "with -T json, add every field with its offset, width and meaning")
	set.BoolVarP(&f.verbose, "verbose", "V", false, "the same as -T tree")
	set.StringArrayVarP(&f.columns, "field", "e", nil, "with -T fields or csv, print `FIELD` (repeatable)")
	set.StringArrayVar(&f.sets, "set", nil, "change a field with `FIELD=VALUE`, and encode the PDU again (repeatable)")
	set.StringArrayVarP(&f.columnOptions, "field-option", "E", nil, "with -e, set `KEY=VALUE` (repeatable): header=y, separator=, (or /t, /s), quote=d, occurrence=f, aggregator=, bom=y")
	set.BoolVarP(&f.dump, "hex-dump", "x", false, "add each PDU's bytes, in hex and ASCII")
	set.StringVarP(&f.timeFormat, "time-format", "t", "", "time `FORM` in summaries: a (local time), ad (with the date), u and ud (the same in UTC), r (seconds since the first frame), d (since the previous frame), dd (since the previous frame shown), e (since 1970)")
	f.setCompletion("time-format", cobra.FixedCompletions(output.TimeFormats(), cobra.ShellCompDirectiveNoFileComp))
	f.addTsharkCompatFlags()
	f.setCompletion("field", f.completeField(""))
	f.setCompletion("set", f.completeField("="))
	return f
}

func (f *flags) withAll() *flags {
	f.command.Flags().BoolVar(&f.all, "all", false, "also show broadcast, null, MM, encrypted and other PDUs")
	return f
}

func (f *flags) withPolicy() *flags {
	f.command.Flags().StringVar(&f.policyPath, "policy", "", "take call retention values and time-outs from a YAML `FILE`")
	return f
}

func (f *flags) changed(name string) bool { return f.command.Flags().Changed(name) }

// uintListFlag adds a repeatable flag whose values are numbers.
func (f *flags) uintListFlag(name, usage string) *[]uint {
	values := f.command.Flags().UintSlice(name, nil, usage)
	f.command.Flags().Lookup(name).DefValue = ""
	return values
}

// withRecording adds a -w that saves the input, in addition to the command's usual output.
func (f *flags) withRecording() *flags {
	f.command.Flags().StringVarP(&f.recordPath, "write", "w", "", "also save the whole input to a pcap `FILE`; a .pcapng also gets comments on its packets")
	return f
}
