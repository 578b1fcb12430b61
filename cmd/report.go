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

var reportFormats = []string{"html"}

func init() { register(newReportCommand) }

func newReportCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "report [FILE...]",
		Short: "Write the verdict, the calls and every PDU as one HTML page",
		Long: `Write a single HTML file that works offline. It has the verdict and findings of check, the emergency
calls, a timeline of calls and timeslots, and the PDUs with their fields and bits. Input files are
shown by name, without their folders.

It accepts the same flags as check. The exit status is 0 once the page is written, even if the
verdict is FAIL. The page holds at most ` + strconv.Itoa(output.ReportPDUs) + ` PDUs. If there are more, it keeps those of findings
and pre-emptive calls first, and says how many it left out.`,
		Example: `  ppcdump report samples/timeslots.pcap --title 'Two emergency calls' -o report.html
  ppcdump report samples/queued.pcap --policy samples/policy.yaml > report.html`,
	}
	f := reportFlags{checkFlags: newCheckFlags(c, reportFormats)}
	f.withAll()
	c.Flags().Lookup("all").Usage = "also list broadcast, null and link PDUs"
	c.Flags().StringVarP(&f.path, "output", "o", stdioPath, "write the page to `FILE`")
	c.Flags().StringVar(&f.title, "title", "", "use `TEXT` as the page's title, instead of the names of the files")
	c.RunE = func(_ *cobra.Command, args []string) error { return f.runReport(args) }
	return c
}

func (f *reportFlags) runReport(files []string) error {
	if err := f.checkFormat(reportFormats); err != nil {
		return err
	}
	if f.path == stdioPath && isTerminal(os.Stdout) {
		return errors.New("the report is an HTML page; name a file for it, as in -o report.html")
	}
	r, err := f.newCheckRun(files)
	if err != nil {
		return err
	}
	if err := f.checkNotAnInput(f.path, r.paths); err != nil {
		return err
	}
	if f.recordPath != "" && f.path != stdioPath && (sameFile(f.path, f.recordPath) || samePath(f.path, f.recordPath)) {
		return errors.New("-o and -w name the same file")
	}
	file, out := lazyFile{path: f.path}, r.out
	// A live run cannot be repeated, so check before it starts that the page can be written.
	if r.feed != nil {
		if err := file.checkWritable(); err != nil {
			return err
		}
	}
	if f.path != stdioPath {
		out = output.New(&file, false)
	}
	var inputs []string
	for _, path := range r.paths {
		inputs = append(inputs, displayName(path))
	}
	page := out.Report(output.ReportOptions{Inputs: inputs, Title: f.title, Settings: f.describeFlags(), Version: version(),
		Part: f.describeScope(), All: f.all, Filtered: r.pduFilter() != nil})
	verdict, err := r.evaluate(page)
	if err != nil || r.nothingRead() {
		return r.finish(err)
	}
	page.SetSources(r.sources)
	page.End(verdict)
	if err := errors.Join(out.Flush(), file.close()); err != nil {
		return r.finish(err)
	}
	// The page itself shows input errors and the verdict, so they do not affect the exit status.
	r.status = 0
	if lines := verdict.Lines(); isTerminal(os.Stderr) {
		r.warn("the report says %s", lines[len(lines)-1])
	}
	return r.finish(nil)
}

// describeScope says which part of the input -Y and -c select, or returns "" for all of it.
func (f *reportFlags) describeScope() string {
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

// describeFlags lists the given flags that affect the verdict, because a PASS means little without them.
func (f *reportFlags) describeFlags() (args []string) {
	f.command.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains([]string{"output", "format", "color", "read-file", "title", "write"}, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if kind, _ := pflag.UnquoteUsage(flag); kind == "FILE" {
				value = filepath.Base(value)
			}
			switch {
			case value == flag.NoOptDefVal:
				args = append(args, "--"+flag.Name)
			case strings.ContainsAny(value, ` "&|<>!()`):
				args = append(args, fmt.Sprintf("--%s '%s'", flag.Name, value))
			default:
				args = append(args, "--"+flag.Name+" "+value)
			}
		}
	})
	return args
}
