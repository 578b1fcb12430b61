package cmd

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/output"
)

func init() { register(newDescribe) }

func newDescribe() *cobra.Command {
	c := &cobra.Command{
		Use:   "describe [NAME]",
		Short: "Explain a PDU, a field, a diagnostic or a term",
		Long: `Show the layout of a PDU, the values of a field or the meaning of a diagnostic, with clauses.
With no name, list them all. Case, spaces, dashes and underscores in a name do not matter.`,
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
		r, err := f.start(nil)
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

// completeTopic offers names with dashes for their spaces, so that each is one word to the shell.
func (f *flags) completeTopic(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	catalog, err := f.catalog()
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	before := strings.Join(append(args, ""), "-")
	var offers []string
	for _, topic := range output.Topics(catalog) {
		if topic = strings.ReplaceAll(topic, " ", "-"); strings.HasPrefix(strings.ToLower(topic), strings.ToLower(before+typed)) {
			offers = append(offers, topic[len(before):])
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp
}
