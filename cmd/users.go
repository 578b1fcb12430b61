package cmd

import (
	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/dissect/users"
	"ppcdump/output"
)

func init() { register(newUsersCommand) }

func newUsersCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "users [FILE...]",
		Short: "Show who is registered, in which groups, and with what priority",
		Long: `List each SSI that appears in the inputs. For each one, it shows whether it is registered or why it
was rejected, its groups, the SS-PPC and SS-PC priorities that were last defined for it or assigned
to it, its emergency alarms, and its numbers of calls and pre-emptions.`,
		Example: `  ppcdump users samples/unregistered.pcap
  ppcdump users samples/provisioning.pcap --user 1001 -T json`,
	}
	f := newFlags(c, "table", output.UserFormats()).withCaptureInput().withLiveInput()
	userIDs := f.uintListFlag("user", "list only this `SSI` (repeatable)")
	c.RunE = func(_ *cobra.Command, args []string) error { return runUsers(f, *userIDs, args) }
	return c
}

func runUsers(f *flags, userIDs []uint, files []string) error {
	if err := f.checkFormat(output.UserFormats()); err != nil {
		return err
	}
	ssis, err := validateIDs("--user", userIDs, ssiBits)
	if err != nil {
		return err
	}
	r, err := f.newRun(files)
	if err != nil {
		return err
	}
	var unreadable unreadablePDUs
	records := r.newPipeline(captureInput, r.selectAll())
	registry := users.NewRegister(&records.stream.Seen, ssis...)
	err = records.forEach(func(rec *dissect.Record) error {
		unreadable.add(rec)
		registry.Add(rec)
		return nil
	})
	if err != nil || r.nothingRead() {
		return r.finish(err)
	}
	err = r.out.Users(f.format, registry.Close())
	if registry.LeftOut > 0 {
		r.warn("only the first %d SSIs are listed; ask for others with --user", users.MaxUsers)
	}
	unreadable.warn(r, "users")
	r.printTotals(false)
	return r.finish(err)
}
