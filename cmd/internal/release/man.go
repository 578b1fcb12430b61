package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"ppcdump/cmd"
)

// writeManPages writes a page for each command.
func writeManPages(dir string) error {
	root := cmd.New()
	root.DisableAutoGenTag = true
	for _, c := range root.Commands() {
		showValueNames(c)
	}
	if err := doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "ppcdump", Manual: "ppcdump manual"}, dir); err != nil {
		return err
	}
	pages, err := filepath.Glob(filepath.Join(dir, "*.1"))
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err == nil {
			err = os.WriteFile(page, cobraFlagDecoration.ReplaceAll(text, []byte(`\fP$1$2`)), 0o644)
		}
		if err != nil {
			return err
		}
	}
	return err
}

// cobraFlagDecoration matches the quotes that cobra puts around a value's name, and the "[=false]" after a boolean
// flag.
var cobraFlagDecoration = regexp.MustCompile(`\\fP(?:\[=false\]|(=)"([A-Z=]+)")`)

// showValueNames makes each flag show the name of its value, such as FILE, where cobra would show its default.
func showValueNames(c *cobra.Command) {
	c.Flags().VisitAll(func(f *pflag.Flag) {
		if f.NoOptDefVal != "" {
			return
		}
		name, usage := pflag.UnquoteUsage(f)
		if f.Value.Type() == "string" && f.DefValue != "" {
			usage += " (default " + f.DefValue + ")"
		}
		f.DefValue, f.Usage = strings.ToUpper(name), usage
	})
}
