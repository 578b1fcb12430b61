package cmd_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"ppcdump/cmd"
	"ppcdump/dissect"
	"ppcdump/output"
)

var colourCodes = regexp.MustCompile("\x1b\\[[0-9;]*m")

func expectWidth(t *testing.T, what, text string, columns int) {
	t.Helper()
	for line := range strings.SplitSeq(text, "\n") {
		line = colourCodes.ReplaceAllString(line, "")
		if strings.Contains(line, "\t") || utf8.RuneCountInString(line) > columns {
			t.Errorf("%s is wider than %d columns: %s", what, columns, line)
			return
		}
	}
}

func TestHelpFits80Columns(t *testing.T) {
	root := cmd.New()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	var visit func(*cobra.Command)
	visit = func(c *cobra.Command) {
		var text strings.Builder
		c.SetOut(&text)
		c.InitDefaultHelpFlag()
		if err := c.Help(); err != nil || !strings.Contains(text.String(), "--help") {
			t.Errorf("%s: %v: %s", c.CommandPath(), err, &text)
		}
		expectWidth(t, c.CommandPath(), text.String(), 80)
		for _, sub := range c.Commands() {
			visit(sub)
		}
	}
	visit(root)
}

var (
	widths = []int{60, 80, 100, 160}
	// wrapsAnywhere matches bits, hex, and the rules and arrows that are drawn to a width.
	wrapsAnywhere = regexp.MustCompile(`^([01]+|[0-9A-F]{50,}|[-|<>]+)$`)
)

func wordSet(text string) map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(text) {
		if word = strings.TrimRight(word, ",;:."); !wrapsAnywhere.MatchString(word) {
			words[word] = true
		}
	}
	return words
}

// expectWholeWords checks that the text fits each width, and has no word that the
// unwrapped text lacks, as a split word would.
func expectWholeWords(t *testing.T, what string, draw func(columns int) string) {
	t.Helper()
	unwrapped := wordSet(draw(1000) + " Clauses of in")
	if len(unwrapped) < 10 {
		t.Fatalf("%s has only the words %v", what, unwrapped)
	}
	for _, columns := range widths {
		text := draw(columns)
		expectWidth(t, what, text, columns)
		for word := range wordSet(text) {
			if !unwrapped[word] && strings.Trim(word, "0123456789ABCDEF") != "" {
				t.Errorf("%s at %d columns splits a word into %q", what, columns, word)
			}
		}
	}
}

func TestSamplesFitThePage(t *testing.T) {
	_, run := shellWithSamples(t)
	for _, command := range []string{"read --all -T table", "calls --policy samples/policy.yaml", "calls --user 1099", "calls -T flow", "users", "stats"} {
		expectWholeWords(t, command, func(columns int) string {
			return run(fmt.Sprintf("COLUMNS=%d ppcdump %s samples/*.pcap samples/ss-pdus.txt 2>/dev/null", columns, command))
		})
		expectWidth(t, command+" in colour", run("COLUMNS=80 ppcdump "+command+" --color always samples/*.pcap 2>/dev/null"), 80)
	}
}

func TestEveryPDUFitsThePage(t *testing.T) {
	catalog := dissect.NewCatalog()
	render := func(columns int, write func(*output.Out) error) string {
		var text strings.Builder
		out := output.New(&text, false)
		out.SetWidth(columns)
		if err := write(out); err != nil || out.Flush() != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	expectWholeWords(t, "the index", func(columns int) string {
		return render(columns, func(o *output.Out) error { return o.Index(catalog) })
	})
	var records strings.Builder
	for _, p := range catalog.PDUs() {
		if dissect.Generic(p) && p.Service != "PPC" {
			continue
		}
		expectWholeWords(t, p.Head.Title, func(columns int) string {
			return render(columns, func(o *output.Out) error { return o.Describe(catalog, p.Head.Title, p.Dir) })
		})
		records.WriteString(render(100, func(o *output.Out) error { return o.Template(catalog, p.Head.Title, p.Dir) }))
	}
	dir, run := shellWithSamples(t)
	if err := os.WriteFile(filepath.Join(dir, "all.json"), []byte(records.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	expectWholeWords(t, "every PDU's table", func(columns int) string {
		return run(fmt.Sprintf("COLUMNS=%d ppcdump encode -T table all.json", columns))
	})
}
