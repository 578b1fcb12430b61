package cmd

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"ppcdump/output"
)

type reportFlags struct {
	*checkFlags
	path, title string
}

func init() { register(newReport) }

func newReport() *cobra.Command {
	c := &cobra.Command{
		Use:   "report [FILE...]",
		Short: "Write the verdict, the calls and every PDU as one HTML page",
		Long: `Write one HTML file that works offline: check's verdict and findings, the
emergency calls, a timeline of calls and timeslots, and the PDUs with their
fields and bits. It shows the names of files, and not their folders.

It takes check's flags, and exits 0 once the page is written, even if the
verdict is FAIL. The page holds ` + strconv.Itoa(output.ReportPDUs) + ` PDUs at most. Those of findings and
pre-emptive calls come first, and the page says what it left out.`,
		Example: `  ppcdump report samples/timeslots.pcap --title 'Two emergency calls' -o report.html
  ppcdump report samples/queued.pcap --policy samples/policy.yaml > report.html`,
	}
	f := reportFlags{checkFlags: newCheckFlags(c, []string{"html"})}
	f.showAll()
	c.Flags().Lookup("all").Usage = "also list broadcast, null and link PDUs"
	c.Flags().StringVarP(&f.path, "output", "o", stdio, "write the page to `FILE`")
	c.Flags().StringVar(&f.title, "title", "", "head the page with `TEXT`, in place of the files' names")
	c.RunE = func(_ *cobra.Command, args []string) error { return f.report(args) }
	return c
}

func (f *reportFlags) report(files []string) error {
	if f.format != "html" {
		return output.UnknownFormat(f.format, []string{"html"})
	}
	if f.path == stdio && isTerminal(os.Stdout) {
		return errors.New("the report is an HTML page; name a file for it, as in -o report.html")
	}
	j, err := f.newJudge(files)
	if err != nil {
		return err
	}
	if err := f.guardOutput(f.path, j.paths); err != nil {
		return err
	}
	if f.record != "" && f.path != stdio && (sameFile(f.path, f.record) || samePlace(f.path, f.record)) {
		return errors.New("-o and -w name the same file")
	}
	file, out := lateFile{path: f.path}, j.out
	// A live run cannot be repeated, so it must not find out at its end that the page has nowhere to go.
	if j.feed != nil {
		if err := file.probe(); err != nil {
			return err
		}
	}
	if f.path != stdio {
		out = output.New(&file, false)
	}
	var inputs []string
	for _, path := range j.paths {
		inputs = append(inputs, displayName(path))
	}
	page := out.Report(output.ReportOptions{Inputs: inputs, Title: f.title, Settings: f.settings(), Version: version(),
		Part: f.part(), All: f.all, Filtered: j.pduFilter() != nil})
	verdict, err := j.judge(page)
	if err != nil || j.nothingRead() {
		return j.finish(err)
	}
	page.SetSources(j.sources)
	page.End(verdict)
	if err := errors.Join(out.Flush(), file.close()); err != nil {
		return j.finish(err)
	}
	// The page has the faults of the input, and the verdict.
	j.status = 0
	if lines := verdict.Lines(); isTerminal(os.Stderr) {
		j.complain(0, "the report says %s", lines[len(lines)-1])
	}
	return j.finish(nil)
}

func (f *reportFlags) part() string {
	first := fmt.Sprintf("the first %d PDUs", f.count)
	switch {
	case f.filterText != "" && f.count > 0:
		return "what matches the filter, up to " + first
	case f.filterText != "":
		return "what matches the filter"
	case f.count > 0:
		return first
	}
	return ""
}

// settings spells out the flags that were given, since a PASS means little without them.
func (f *reportFlags) settings() (words []string) {
	f.command.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains([]string{"output", "format", "color", "read-file", "title", "write"}, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, is := flag.Value.(pflag.SliceValue); is {
			values = list.GetSlice()
		}
		for _, value := range values {
			if kind, _ := pflag.UnquoteUsage(flag); kind == "FILE" {
				value = filepath.Base(value)
			}
			switch {
			case value == flag.NoOptDefVal:
				words = append(words, "--"+flag.Name)
			case strings.ContainsAny(value, ` "&|<>!()`):
				words = append(words, fmt.Sprintf("--%s '%s'", flag.Name, value))
			default:
				words = append(words, "--"+flag.Name+" "+value)
			}
		}
	})
	return words
}
