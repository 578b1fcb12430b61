package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/ieformat"
	"ppcdump/output"
)

// flags holds the values of the flags that several commands share.
type flags struct {
	command *cobra.Command
	// withCalls allows the call.* names in filters.
	withCalls bool

	defs          []string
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
	policy          string
	// write is the file of a -w that is the command's output, and record that of one beside the text.
	write, record string
	live          liveFlags
}

// newFlags adds the flags that every command has.
func newFlags(c *cobra.Command, format string, formats []string) *flags {
	f := &flags{command: c}
	f.choice(&f.format, "format", "T", format, "output format", formats...)
	f.choice(&f.color, "color", "", "auto", "colour", "auto", "always", "never")
	f.choice(&f.dir, "dir", "", "", "direction of PDUs that do not say", "down", "up")
	c.Flags().BoolVar(&f.isi, "isi", false, "use the forms of the inter-system interface")
	c.Flags().StringArrayVar(&f.defs, "defs", nil, "load SS PDU definitions from a YAML `FILE` (repeatable; also $PPCDUMP_DEFS)")
	return f
}

func (f *flags) choice(value *string, name, short, usual, usage string, choices ...string) {
	f.command.Flags().StringVarP(value, name, short, usual, usage+": "+strings.Join(choices, ", "))
	f.complete(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func (f *flags) complete(name string, fn cobra.CompletionFunc) {
	// It fails only for a flag that does not exist or has a completion already, which the tests would show.
	_ = f.command.RegisterFlagCompletionFunc(name, fn)
}

// filtering adds -Y, as a choice among records.
func (f *flags) filtering() *flags {
	f.command.Flags().StringVarP(&f.filterText, "filter", "Y", "", "keep the PDUs that match a display `FILTER`")
	f.complete("filter", f.completeField(""))
	return f
}

// filteringCalls adds -Y, and lets the command's filters have the call.* names.
func (f *flags) filteringCalls(usage string) *flags {
	f.withCalls = true
	f.filtering().command.Flags().Lookup("filter").Usage = usage
	return f
}

func (f *flags) counting() *flags {
	f.command.Flags().IntVarP(&f.count, "count", "c", 0, "stop after `N` PDUs")
	return f
}

// typed adds the flags that say how to read typed PDUs.
func (f *flags) typed() *flags {
	f.choice(&f.layer, "layer", "", "auto", "layer at which typed PDUs start", append([]string{"auto"}, dissect.StartLayers()...)...)
	f.choice(&f.channel, "channel", "", "", "channel of typed MAC bits, if their length does not tell", "SCH/F", "SCH/HD", "SCH/HU", "STCH", "BNCH", "BSCH", "AACH")
	f.choice(&f.notation, "input", "", "auto", "notation of typed PDUs", "auto", "hex", "bits", "base64")
	f.command.Flags().IntVar(&f.skip, "skip", 0, "leave out the first `N` bits of each typed PDU")
	return f
}

// fromFiles adds tshark's way to name an input.
func (f *flags) fromFiles() *flags {
	f.command.Flags().StringArrayVarP(&f.files, "read-file", "r", nil, "read `FILE`, as tshark spells it")
	f.fromTshark()
	return f
}

// captures adds the flags of the commands that take every kind of input.
func (f *flags) captures() *flags {
	f.command.Flags().UintSliceVar(&f.ports, "port", nil, "also read TETRA on UDP `PORT` (repeatable)")
	f.command.Flags().Lookup("port").DefValue = ""
	f.command.Flags().BoolVar(&f.merge, "merge", false, "read the files side by side, in order of time")
	f.command.Flags().BoolVar(&f.radioSide, "radio-side", false, "read a stack's log as a radio's, in which what is sent is the uplink")
	return f.counting().typed().fromFiles()
}

// printing adds the flags of the formats of records.
func (f *flags) printing() *flags {
	set := f.command.Flags()
	set.BoolVar(&f.detail, "detail", false, "with -T json, add every field with its offset, width and meaning")
	set.BoolVarP(&f.verbose, "verbose", "V", false, "the same as -T tree")
	set.StringArrayVarP(&f.columns, "field", "e", nil, "with -T fields or csv, print `FIELD` (repeatable)")
	set.StringArrayVar(&f.sets, "set", nil, "encode again with `FIELD=VALUE` (repeatable)")
	set.StringArrayVarP(&f.columnOptions, "field-option", "E", nil, "with -e, set `KEY=VALUE` (repeatable): header=y, separator=, (or /t, /s), quote=d, occurrence=f, aggregator=, bom=y")
	set.BoolVarP(&f.dump, "hex-dump", "x", false, "add each PDU's bytes, in hex and ASCII")
	set.StringVarP(&f.timeFormat, "time-format", "t", "", "time `FORM` in summaries: a or ad (local, with date), u or ud (UTC), r (since the first frame), d (since the one before), dd (since the one shown before), e (since 1970)")
	f.complete("time-format", cobra.FixedCompletions(output.TimeFormats(), cobra.ShellCompDirectiveNoFileComp))
	f.fromTshark()
	f.complete("field", f.completeField(""))
	f.complete("set", f.completeField("="))
	return f
}

func (f *flags) showAll() *flags {
	f.command.Flags().BoolVar(&f.all, "all", false, "also show broadcast, null, MM, encrypted and other PDUs")
	return f
}

func (f *flags) withPolicy() *flags {
	f.command.Flags().StringVar(&f.policy, "policy", "", "take call retention values and time-outs from a YAML `FILE`")
	return f
}

func (f *flags) changed(name string) bool { return f.command.Flags().Changed(name) }

// completeField completes the last word of a flag's value as a field's name.
func (f *flags) completeField(suffix string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		catalog, err := f.catalog()
		if err != nil {
			return nil, cobra.ShellCompDirectiveError
		}
		start := strings.LastIndexAny(typed, " (!") + 1
		var offers []string
		names := catalog.Names()
		if f.withCalls {
			names = append(names, filter.CallNames()...)
		}
		for _, n := range names {
			if strings.HasPrefix(n.Name, typed[start:]) {
				offers = append(offers, cobra.CompletionWithDesc(typed[:start]+n.Name+suffix, n.Title))
			}
		}
		if suffix != "" {
			return offers, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		}
		return offers, cobra.ShellCompDirectiveNoFileComp
	}
}

// definitionFiles names each file once, though the environment and a flag may both name it.
func (f *flags) definitionFiles() []string {
	var paths []string
	for _, path := range append(filepath.SplitList(os.Getenv("PPCDUMP_DEFS")), f.defs...) {
		if path != "" && !slices.ContainsFunc(paths, func(other string) bool { return sameFile(path, other) }) {
			paths = append(paths, path)
		}
	}
	return paths
}

func (f *flags) catalog() (*dissect.Catalog, error) {
	catalog := dissect.NewCatalog()
	for _, path := range f.definitionFiles() {
		if err := withFile(path, func(in *os.File) error { return catalog.Load(path, in) }); err != nil {
			return nil, err
		}
	}
	return catalog, nil
}

func (f *flags) options() (o dissect.Options, err error) {
	o.ISI = f.isi
	if layer := strings.ToLower(f.layer); slices.Contains(dissect.StartLayers(), layer) {
		o.Layer = layer
	} else if layer != "auto" && layer != "" {
		return o, fmt.Errorf("--layer: %.40q is not a layer: use auto, %s", f.layer, strings.Join(dissect.StartLayers(), ", "))
	}
	if f.dir != "" {
		if o.Dir, err = ieformat.ParseDirection(f.dir); err != nil {
			return o, fmt.Errorf("--dir: %w", err)
		}
	}
	if f.channel != "" {
		if o.Channel, err = capture.ParseChannel(f.channel); err != nil {
			return o, fmt.Errorf("--channel: %w", err)
		}
		if o.Layer != "" && o.Layer != capture.LayerMAC {
			return o, errors.New("--channel is for --layer mac")
		}
	}
	return o, nil
}

func (f *flags) configure(r *capture.Reader) error {
	notation := slices.Index([]string{"auto", "hex", "bits", "base64"}, cmp.Or(f.notation, "auto"))
	if notation < 0 {
		return fmt.Errorf("--input: %.40q is not a notation: use auto, hex, bits or base64", f.notation)
	}
	if f.skip < 0 {
		return errors.New("--skip needs a number of bits, 0 or more")
	}
	r.Notation, r.Skip, r.RadioSide = capture.Notation(notation), f.skip, f.radioSide
	for _, port := range f.ports {
		if port == 0 || port > 0xFFFF {
			return fmt.Errorf("--port: %d is not a UDP port", port)
		}
		r.Ports = append(r.Ports, uint16(port))
	}
	if f.changed("count") && f.count < 1 {
		return errors.New("-c needs a count of at least 1")
	}
	return nil
}

func suitsColour(file *os.File) bool {
	return isTerminal(file) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}

func (f *flags) coloured() (bool, error) {
	switch f.color {
	case "auto":
		return suitsColour(os.Stdout), nil
	case "always", "never":
		return f.color == "always", nil
	}
	return false, fmt.Errorf("--color: use auto, always or never, not %.40q", f.color)
}

// recordOptions lets -V, -e and --detail choose the format that they belong to.
func (f *flags) recordOptions() (output.RecordOptions, error) {
	o := output.RecordOptions{Format: f.format, Detail: f.detail, Columns: f.columns, ColumnOptions: f.columnOptions, Time: f.timeFormat, Dump: f.dump}
	switch {
	case f.changed("format") && f.verbose && f.format != "tree":
		return o, fmt.Errorf("-V means -T tree, and cannot go with -T %.40s", f.format)
	case f.changed("format"):
	case f.verbose:
		o.Format = "tree"
	case f.columns != nil:
		o.Format = "fields"
	case f.detail:
		o.Format = "json"
	}
	if o.Format == "raw" && isTerminal(os.Stdout) {
		return o, errors.New("-T raw is binary; send it to a file or a pipe")
	}
	return o, nil
}

// asksForText tells whether the user has chosen a format, beside a -w that would otherwise be silent.
func (f *flags) asksForText() bool {
	return f.changed("format") || f.verbose || f.columns != nil || f.detail || f.dump
}
