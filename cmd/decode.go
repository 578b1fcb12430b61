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

func init() { register(newDecode) }

func newDecode() *cobra.Command {
	c := &cobra.Command{
		Use:   "decode [PDU...]",
		Short: "Decode PDUs that are typed or pasted",
		Long: `Decode PDUs given as hex or bits: one an argument or, with no argument or "-", one a line from stdin.

Hex may have 0x, spaces, colons, dashes and commas, and zeros after the PDU.
41FA80/18 gives the exact number of bits. 0b0100..., or 12 or more bare 0 and 1, is a bit string.
Hex dumps, arrays and strings from source code, lines of a log and whole packets can be pasted as they are.
A PDU may start with "up" or "down". Without --layer and --dir, the best reading is taken and named.`,
		Example: `  ppcdump decode 41FA80
  ppcdump decode --layer cmce --dir down -T tree 2800C400981241FA80
  ppcdump decode --set ppc.time_to_preemption=10 -T hex 41FA80
  ppcdump decode -T json < samples/ss-pdus.txt`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	f := newFlags(c, "table", output.RecordFormats()).filtering().counting().typed().fromFiles().printing().showAll()
	c.Flags().Lookup("all").Hidden = true // decode shows all anyway
	c.RunE = func(_ *cobra.Command, args []string) error { return decode(f, args) }
	return c
}

func decode(f *flags, args []string) error {
	var files []string
	if slices.Equal(args, []string{stdio}) {
		files, args = args, nil
	}
	if len(args) > 0 && (f.files != nil || slices.Contains(args, stdio)) {
		return errors.New("give PDUs as arguments or in a file, not both")
	}
	r, err := f.start(files)
	if err != nil {
		return err
	}
	p, err := r.newPrinter(false)
	if err != nil {
		return err
	}
	// A PDU that -Y leaves out is taken too, as its errors still count.
	s := selection{takes: unmatched, filter: r.filter, all: true, idle: true, noNull: p.shown().noNull, limit: f.count}
	err = p.take(typed(args), s).each(func(rec *dissect.Record) (err error) {
		prints := s.grade(rec) == shown
		if prints {
			err = p.print(rec)
		}
		r.noteErrors(rec, prints && p.opt.ShowsDiagnostics())
		return err
	})
	if p.close(); r.badLines > 0 {
		r.raise(exitFault)
	}
	return r.finish(err)
}

// typed reads PDUs from the arguments or, with none, from lists.
func typed(args []string) input {
	return func(in *reading) error {
		if len(args) == 0 {
			return in.eachFile(in.reader.ReadList)
		}
		err := cmp.Or(in.reader.ReadArguments(args), in.catchUp())
		if _, missing := os.Stat(args[0]); in.badLines > 0 && missing == nil {
			warn("to read the file %s, use ppcdump read or decode -r", args[0])
		}
		return err
	}
}

// noteErrors raises the exit status for a record's errors, and reports those that the output did not show.
func (r *run) noteErrors(rec *dissect.Record, printed bool) {
	diagnostics := rec.Unfolded().Diagnostics
	for i := range diagnostics {
		switch d := &diagnostics[i]; {
		case d.Code.Severity != ieformat.Error:
		case printed:
			r.raise(exitFault)
		default:
			r.complain(exitFault, "frame %d: %s: %s: %s", rec.Frame, rec.Name(), d.Code.Name, d.Message())
		}
	}
}
