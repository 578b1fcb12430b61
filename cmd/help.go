package cmd

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
)

// helpWidth is the number of columns that help texts are wrapped to.
const helpWidth = 80

func printHelp(c *cobra.Command, _ []string) {
	var text strings.Builder
	description := c.Long
	if description == "" {
		description = c.Short
	}
	for paragraph := range strings.SplitSeq(strings.TrimSpace(description), "\n\n") {
		text.WriteString(formatHelpParagraph(paragraph) + "\n")
	}
	text.WriteString("Usage:\n")
	if c.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "  %s COMMAND [flags]\n", c.CommandPath())
	}
	if !c.HasParent() {
		fmt.Fprintf(&text, "  %s -r FILE [flags of read]\n", c.Name())
	} else if !c.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "  %s\n", c.UseLine())
	}
	if c.HasExample() {
		text.WriteString("\nExamples:\n" + formatHelpParagraph(c.Example))
	}
	if c.HasAvailableSubCommands() {
		text.WriteString("\nAvailable Commands:\n")
	}
	for _, sub := range c.Commands() {
		if sub.IsAvailableCommand() || sub.Name() == "help" {
			text.WriteString(wrapWords(fmt.Sprintf("  %-*s ", sub.NamePadding(), sub.Name()), sub.Short))
		}
	}
	text.WriteString("\nFlags:\n" + c.LocalFlags().FlagUsagesWrapped(helpWidth))
	if c.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "\nUse \"%s COMMAND --help\" for more about a command.\n", c.CommandPath())
	}
	fmt.Fprint(c.OutOrStdout(), text.String())
}

// formatHelpParagraph wraps a paragraph: as shell commands if it is indented, and otherwise as prose.
func formatHelpParagraph(paragraph string) string {
	if strings.TrimLeft(paragraph, " \t") == paragraph {
		return wrapWords("", paragraph)
	}
	var text strings.Builder
	for line := range strings.Lines(paragraph) {
		text.WriteString(wrapShellCommand(strings.TrimSpace(line)))
	}
	return text.String()
}

// wrapWords wraps text after prefix, and indents the later lines by the prefix's length.
func wrapWords(prefix, text string) string {
	lines := []string{prefix}
	for _, word := range strings.Fields(text) {
		line := &lines[len(lines)-1]
		switch {
		case len(*line) == len(prefix):
			*line += word
		case utf8.RuneCountInString(*line+" "+word) <= helpWidth:
			*line += " " + word
		default:
			lines = append(lines, strings.Repeat(" ", len(prefix))+word)
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

// wrapShellCommand breaks a long command with backslashes, before a flag, a pipe or a redirection.
func wrapShellCommand(command string) string {
	const indent, backslash = "      ", ` \`
	wrapped, line := "", "  "+command
	for len(line) > helpWidth {
		breakAt, quoted := 0, false
		for i := len(indent); i <= helpWidth-len(backslash); i++ {
			quoted = quoted != (line[i] == '\'')
			if !quoted && line[i] == ' ' && strings.IndexByte("-|<>", line[i+1]) >= 0 {
				breakAt = i
			}
		}
		if breakAt == 0 {
			break
		}
		wrapped, line = wrapped+line[:breakAt]+backslash+"\n", indent+line[breakAt+1:]
	}
	return wrapped + line + "\n"
}
