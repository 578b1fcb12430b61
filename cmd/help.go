package cmd

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
)

// helpWidth is what every help fits in, however its texts are written.
const helpWidth = 80

func help(c *cobra.Command, _ []string) {
	var text strings.Builder
	about := c.Long
	if about == "" {
		about = c.Short
	}
	for paragraph := range strings.SplitSeq(strings.TrimSpace(about), "\n\n") {
		text.WriteString(helpParagraph(paragraph) + "\n")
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
		text.WriteString("\nExamples:\n" + helpParagraph(c.Example))
	}
	if c.HasAvailableSubCommands() {
		text.WriteString("\nAvailable Commands:\n")
	}
	for _, sub := range c.Commands() {
		if sub.IsAvailableCommand() || sub.Name() == "help" {
			text.WriteString(fill(fmt.Sprintf("  %-*s ", sub.NamePadding(), sub.Name()), sub.Short))
		}
	}
	text.WriteString("\nFlags:\n" + c.LocalFlags().FlagUsagesWrapped(helpWidth))
	if c.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "\nUse \"%s COMMAND --help\" for more about a command.\n", c.CommandPath())
	}
	fmt.Fprint(c.OutOrStdout(), text.String())
}

// helpParagraph fills prose. A paragraph that is indented holds shell commands.
func helpParagraph(paragraph string) string {
	if strings.TrimLeft(paragraph, " \t") == paragraph {
		return fill("", paragraph)
	}
	var text strings.Builder
	for line := range strings.Lines(paragraph) {
		text.WriteString(continued(strings.TrimSpace(line)))
	}
	return text.String()
}

// fill sets the words of a text after lead, and under each other.
func fill(lead, text string) string {
	lines := []string{lead}
	for _, word := range strings.Fields(text) {
		line := &lines[len(lines)-1]
		switch {
		case len(*line) == len(lead):
			*line += word
		case utf8.RuneCountInString(*line+" "+word) <= helpWidth:
			*line += " " + word
		default:
			lines = append(lines, strings.Repeat(" ", len(lead))+word)
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

// continued breaks a shell command with backslashes, before a flag, a pipe or a redirection.
func continued(command string) string {
	const indent, backslash = "      ", ` \`
	done, line := "", "  "+command
	for len(line) > helpWidth {
		at, quoted := 0, false
		for i := len(indent); i <= helpWidth-len(backslash); i++ {
			quoted = quoted != (line[i] == '\'')
			if !quoted && line[i] == ' ' && strings.IndexByte("-|<>", line[i+1]) >= 0 {
				at = i
			}
		}
		if at == 0 {
			break
		}
		done, line = done+line[:at]+backslash+"\n", indent+line[at+1:]
	}
	return done + line + "\n"
}
