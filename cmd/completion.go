package cmd

import (
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/dissect/filter"
	"ppcdump/output"
)

func (f *flags) setCompletion(name string, fn cobra.CompletionFunc) {
	// This fails only for an unknown flag, or one that has a completion already. The tests would show either.
	_ = f.command.RegisterFlagCompletionFunc(name, fn)
}

// completeField returns a function that completes the last word of a flag's value as a field name plus suffix.
func (f *flags) completeField(suffix string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		catalog, err := f.loadCatalog()
		if err != nil {
			return nil, cobra.ShellCompDirectiveError
		}
		start := strings.LastIndexAny(typed, " (!") + 1
		var completions []string
		names := catalog.Names()
		if f.allowCallFields {
			names = append(names, filter.CallNames()...)
		}
		for _, n := range names {
			if strings.HasPrefix(n.Name, typed[start:]) {
				completions = append(completions, cobra.CompletionWithDesc(typed[:start]+n.Name+suffix, n.Title))
			}
		}
		if suffix != "" {
			return completions, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		}
		return completions, cobra.ShellCompDirectiveNoFileComp
	}
}

// completeTopic completes a name for describe. Spaces become dashes, so that the shell sees one word.
func (f *flags) completeTopic(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	catalog, err := f.loadCatalog()
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	prefix := strings.Join(append(args, ""), "-")
	var completions []string
	for _, topic := range output.Topics(catalog) {
		if topic = strings.ReplaceAll(topic, " ", "-"); strings.HasPrefix(strings.ToLower(topic), strings.ToLower(prefix+typed)) {
			completions = append(completions, topic[len(prefix):])
		}
	}
	return completions, cobra.ShellCompDirectiveNoFileComp
}
