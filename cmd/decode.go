package cmd

import (
	"cmp"
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/ieformat"
	"ppcdump/output"
)

func init() { register(newDecodeCommand) }

func newDecodeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "decode [PDU...]",
		Short: "Decode PDUs that are typed or pasted",
		Long: `Decode PDUs that are given as hex or bits, one per argument. With no argument, or with "-", they are
read from stdin, one per line.

Hex may contain 0x, spaces, colons, dashes and commas, and may be padded with zeros after the PDU.
To give the exact number of bits, add it after a slash, as in 41FA80/18. A text that starts with 0b,
or that consists of 12 or more zeros and ones, is read as bits. Hex dumps, arrays and strings from
source code, lines of a log and whole packets can be pasted as they are.

To give a PDU's direction, write "up" or "down" before it. Without --layer and --dir, ppcdump uses
the layer and direction that fit the bits best, and says which they are.`,
		Example: `  ppcdump decode 41FA80
  ppcdump decode --layer cmce --dir down -T tree 2800C400981241FA80
  ppcdump decode --set ppc.time_to_preemption=10 -T hex 41FA80
  ppcdump decode -T json < samples/ss-pdus.txt`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	f := newFlags(c, "table", output.RecordFormats()).withFilter().withCount().withTypedInput().withReadFile().withRecordFormats().withAll()
	c.Flags().Lookup("all").Hidden = true // decode always shows every PDU
	c.RunE = func(_ *cobra.Command, args []string) error { return runDecode(f, args) }
	return c
}

func runDecode(f *flags, args []string) error {
	var files []string
	if slices.Equal(args, []string{stdioPath}) {
		files, args = args, nil
	}
	if len(args) > 0 && (f.files != nil || slices.Contains(args, stdioPath)) {
		return errors.New("give PDUs as arguments or in a file, not both")
	}
	r, err := f.newRun(files)
	if err != nil {
		return err
	}
	p, err := r.newPrinter(false)
	if err != nil {
		return err
	}
	// PDUs that do not match -Y are handled too, because their errors still affect the exit status.
	s := selection{minLevel: levelUnmatched, filter: r.filter, all: true, idle: true, hideNulls: p.selectShown().hideNulls, limit: f.count}
	err = p.newPipeline(typedInput(args), s).forEach(func(rec *dissect.Record) (err error) {
		printed := s.level(rec) == levelShown
		if printed {
			err = p.print(rec)
		}
		r.reportDecodeErrors(rec, printed && p.opt.ShowsDiagnostics())
		return err
	})
	p.close()
	if r.badLines > 0 {
		r.raiseStatus(exitFailure)
	}
	return r.finish(err)
}

// typedInput reads PDUs from the arguments or, if there are none, one per line from the input files.
func typedInput(args []string) inputFunc {
	return func(in *inputReader) error {
		if len(args) == 0 {
			return in.readEachFile(in.reader.ReadList)
		}
		err := cmp.Or(in.reader.ReadArguments(args), in.drain())
		if _, statErr := os.Stat(args[0]); in.badLines > 0 && statErr == nil {
			warn("to read the file %s, use ppcdump read or decode -r", args[0])
		}
		return err
	}
}

// reportDecodeErrors raises the exit status if a record has errors. It also prints them on stderr, unless printed says
// that the output has already shown them.
func (r *run) reportDecodeErrors(rec *dissect.Record, printed bool) {
	diagnostics := rec.Unfolded().Diagnostics
	for i := range diagnostics {
		switch d := &diagnostics[i]; {
		case d.Code.Severity != ieformat.Error:
		case printed:
			r.raiseStatus(exitFailure)
		default:
			r.reportError(exitFailure, "frame %d: %s: %s: %s", rec.Frame, rec.Name(), d.Code.Name, d.Message())
		}
	}
}
