package cmd

import (
	"slices"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/dissect/users"
	"ppcdump/output"
)

func init() { register(newUsers) }

func newUsers() *cobra.Command {
	c := &cobra.Command{
		Use:   "users [FILE...]",
		Short: "Say who is registered, in which groups, and with what priority",
		Long: `List each SSI that the inputs show: whether it is registered, or was rejected
and why; its groups; the SS-PPC and SS-PC priorities that it was last defined or
assigned; its emergency alarms; and its calls and pre-emptions.`,
		Example: `  ppcdump users samples/unregistered.pcap
  ppcdump users samples/provisioning.pcap --user 1001 -T json`,
	}
	f := newFlags(c, "table", output.UserFormats()).captures().living()
	only := f.numbers("user", "list only this `SSI` (repeatable)")
	c.RunE = func(_ *cobra.Command, args []string) error { return listUsers(f, *only, args) }
	return c
}

func listUsers(f *flags, only []uint, files []string) error {
	if !slices.Contains(output.UserFormats(), f.format) {
		return output.UnknownFormat(f.format, output.UserFormats())
	}
	ssis, err := identities("--user", only, ssiBits)
	if err != nil {
		return err
	}
	r, err := f.start(files)
	if err != nil {
		return err
	}
	var unread unreadable
	records := r.take(captures, r.everything())
	register := users.NewRegister(&records.stream.Seen, ssis...)
	err = records.each(func(rec *dissect.Record) error {
		unread.add(rec)
		register.Add(rec)
		return nil
	})
	if err != nil || r.nothingRead() {
		return r.finish(err)
	}
	err = r.out.Users(f.format, register.Close())
	if register.LeftOut > 0 {
		r.complain(0, "only the first %d SSIs are listed; ask for others with --user", users.MaxUsers)
	}
	unread.report(r, "users")
	r.closingLine(false)
	return r.finish(err)
}
