package cmd

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// This file accepts tshark's command-line conventions, or explains what to use instead.

// insertReadCommand puts "read" before arguments that have -r and no command.
func insertReadCommand(root *cobra.Command, args []string) []string {
	if len(args) == 0 || !strings.HasPrefix(args[0], "-") {
		return args
	}
	set := newReadCommand().Flags()
	set.ParseErrorsAllowlist.UnknownFlags = true
	set.Usage = func() {}
	_ = set.Parse(args) // cobra parses them again, and reports any error
	isCommand := func(c *cobra.Command) bool { return c.Name() == set.Arg(0) }
	if !set.Changed("read-file") || slices.ContainsFunc(root.Commands(), isCommand) {
		return args
	}
	return append([]string{"read"}, args...)
}

// mayBeFilter reports whether a missing file was an extra argument beside -r FILE, which tshark would take as a filter.
func (f *flags) mayBeFilter(e *openError) bool {
	takesFilter := f.command.Flags().Lookup("filter") != nil
	return takesFilter && len(f.files) > 0 && !slices.Contains(f.files, e.path) && errors.Is(e.err, fs.ErrNotExist)
}

// tsharkFlagHints says what to use in place of the tshark flags that ppcdump lacks. names is separated by spaces.
var tsharkFlagHints = []struct{ names, hint string }{
	{"i interface p no-promiscuous-mode I monitor-mode s snapshot-length B buffer-size y linktype time-stamp-type " +
		"D list-interfaces L list-data-link-types list-time-stamp-types",
		"ppcdump does not capture: use ppcdump listen for UDP, or tcpdump -U -w - | ppcdump read"},
	{"f", "choose PDUs with -Y FILTER, or give the capture filter to tcpdump -U -w - | ppcdump read"},
	{"a autostop", "stop after N PDUs with -c N, or after a time with timeout -s INT 60 ppcdump listen"},
	{"b ring-buffer", "record with tcpdump -C or -G, and give all the files to ppcdump read"},
	{"R read-filter display-filter", "use -Y FILTER"},
	{"2 M", "leave it out: ppcdump joins fragments in one pass, in bounded memory"},
	{"N H W", "leave it out: ppcdump resolves no names"},
	{"d", "use --port PORT to read TETRA on another UDP port"},
	{"enable-protocol disable-protocol enable-heuristic disable-heuristic", "choose PDUs with -Y FILTER, and add services with --defs FILE"},
	{"F", "the name decides: -w FILE.pcapng writes pcapng, and any other pcap"},
	{"capture-comment", "-w FILE.pcapng gives each packet its summary as a comment; add one for the file with editcap"},
	{"O", "use -V or -T table, and -Y to choose the PDUs"},
	{"P print", "use -T summary beside -w"},
	{"S", "use -T json, which has one line for each PDU"},
	{"hexdump", "use -x, or -T hex"},
	{"j J no-duplicate-keys elastic-mapping-filter", "use -T json, which has a key for each layer"},
	{"u", "use -t r for seconds, or -t a for the time of day"},
	{"Q", "use -q"},
	{"z", "use ppcdump stats, calls or users"},
	{"G", "ppcdump describe lists the PDUs, fields and diagnostics"},
	{"o C X", "ppcdump has no preferences or scripts; see --port, --isi and --defs"},
	{"U export-objects export-tls-session-keys", "export PDUs with -T hex, -T raw or -T json"},
	{"K", "ppcdump does not decrypt; --all shows what is encrypted"},
	{"g temp-dir log-level log-fatal log-domains log-debug log-noisy log-file", "leave it out: ppcdump writes only the file of -w, and its messages to stderr"},
	{"color", "use --color always"},
	{"v version", "use ppcdump --version"},
}

// explainFlagError adds advice to the error for an unknown flag: the equivalent of a
// tshark flag, or the commands that have it.
func explainFlagError(c *cobra.Command, err error) error {
	unknown := new(pflag.NotExistError)
	if errors.As(err, &unknown) {
		name := unknown.GetSpecifiedName()
		for _, f := range tsharkFlagHints {
			if slices.Contains(strings.Fields(f.names), name) {
				return fmt.Errorf("%w; that is tshark's flag: %s", err, f.hint)
			}
		}
		others := commandsWithFlag(c.Root(), name)
		switch {
		case others != nil && !c.HasParent():
			return errors.New("flags go with a command or with -r FILE, as in ppcdump read FILE")
		case others != nil:
			return fmt.Errorf("%w; it goes with %s; see %s --help", err, strings.Join(others, ", "), c.CommandPath())
		}
	}
	return fmt.Errorf("%w; see %s --help", err, c.CommandPath())
}

func commandsWithFlag(root *cobra.Command, flag string) (names []string) {
	for _, c := range root.Commands() {
		if set := c.Flags(); set.Lookup(flag) != nil || len(flag) == 1 && set.ShorthandLookup(flag) != nil {
			names = append(names, c.Name())
		}
	}
	return names
}

// addTsharkCompatFlags adds -l, -n and -q, which tshark's users type out of habit. Only -q has an effect.
func (f *flags) addTsharkCompatFlags() {
	set := f.command.Flags()
	if set.Lookup("no-names") != nil {
		return
	}
	set.BoolP("line-buffered", "l", false, "accepted as in tshark, but has no effect: output is always flushed before waiting for input")
	set.BoolP("no-names", "n", false, "accepted as in tshark, but has no effect: ppcdump never resolves names")
	set.BoolVarP(&f.quiet, "quiet", "q", false, "do not print each PDU, unless a format is given")
}
