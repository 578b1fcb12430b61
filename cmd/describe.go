package cmd

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/output"
)

func init() { register(newDescribeCommand) }

func newDescribeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "describe [NAME]",
		Short: "Explain a PDU, a field, a diagnostic or a term",
		Long: `Show the layout of a PDU, the values of a field, or the meaning of a diagnostic or a term, with
references to the standards. Without a name, it lists everything that can be described. Case,
spaces, dashes and underscores in a name do not matter.`,
		Example: `  ppcdump describe PPC DEFINE
  ppcdump describe cmce.disconnect_cause
  ppcdump describe missing-o-bit
  ppcdump describe SwMI
  ppcdump describe glossary
  ppcdump describe D-SETUP --template > setup.json`,
	}
	formats := []string{"table", "markdown"}
	f := newFlags(c, formats[0], formats)
	template := c.Flags().Bool("template", false, "print a JSON record of the PDU, to edit and encode")
	c.ValidArgsFunction = f.completeTopic
	c.RunE = func(_ *cobra.Command, args []string) error {
		r, err := f.newRun(nil)
		if err != nil {
			return err
		}
		switch name := strings.Join(args, " "); {
		case f.format == "markdown" && name == output.GlossaryTopic:
			err = r.out.Glossary()
		case f.format == "markdown" && (name != "" || *template):
			err = errors.New("-T markdown prints the whole reference, and takes no name")
		case f.format == "markdown":
			err = r.out.Reference(r.catalog)
		case f.format != "table":
			err = output.UnknownFormat(f.format, formats)
		case *template && name == "":
			err = errors.New("--template needs the name of a PDU")
		case *template:
			err = r.out.Template(r.catalog, name, r.options.Dir)
		case name == "":
			err = r.out.Index(r.catalog)
		default:
			err = r.out.Describe(r.catalog, name, r.options.Dir)
		}
		return r.finish(err)
	}
	return c
}
