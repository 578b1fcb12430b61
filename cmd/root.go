// Package cmd holds ppcdump's commands: their flags, and the wiring of capture, dissect and output.
package cmd

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"
)

// Execute runs the command line, and returns the exit status.
func Execute() int {
	// With SIGPIPE ignored, writing to a closed pipe returns an error, and the run can end quietly.
	signal.Ignore(syscall.SIGPIPE)
	root := New()
	out := &stdoutWriter{}
	root.SetOut(out)
	root.SetArgs(insertReadCommand(root, os.Args[1:]))
	err := root.Execute()
	if err == nil {
		err = out.err
	}
	var s exitStatus
	switch {
	case err == nil, isBrokenPipe(err):
		return 0
	case errors.As(err, &s):
		return int(s)
	}
	warn("%v", err)
	return exitUsage
}

var commands []func() *cobra.Command

// register adds a command. Each command's file calls it from init.
func register(newCommand func() *cobra.Command) { commands = append(commands, newCommand) }

// New returns the tree of commands.
func New() *cobra.Command {
	root := &cobra.Command{
		Use:   "ppcdump",
		Short: "Dissect TETRA priority signalling: SS-PPC, SS-PC and SS-CRT",
		Long: `ppcdump decodes, encodes and checks the signalling of TETRA's priority services (Pre-emptive
Priority Call, Priority Call and Call Retention) and the layers that carry them.

The exit status is 0 for success, and 1 if a PDU had an error or a check failed. It is 2 for wrong
usage, an input that cannot be used or a failed write, and 3 if a capture is cut short or damaged.`,
		Example: `  ppcdump decode 41FA80
  ppcdump read capture.pcap -Y 'cmce.call_priority >= 12'
  ppcdump calls capture.pcap
  ppcdump check capture.pcap`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetHelpFunc(printHelp)
	root.SetFlagErrorFunc(explainFlagError)
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	root.DisableSuggestions, root.SuggestionsMinimumDistance = true, 2
	root.Args, root.RunE = rejectUnknownCommand, func(c *cobra.Command, _ []string) error { return c.Help() }
	return root
}

func rejectUnknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if suggestions := root.SuggestionsFor(args[0]); len(suggestions) > 0 {
		return fmt.Errorf("unknown command %.40q; did you mean %q?", args[0], suggestions[0])
	}
	return fmt.Errorf("unknown command %.40q; use ppcdump decode for a PDU, ppcdump read for a file, or see ppcdump --help", args[0])
}

func version() string {
	text := "(unknown)"
	if info, ok := debug.ReadBuildInfo(); ok {
		text = info.Main.Version
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				text += fmt.Sprintf(", commit %.12s", s.Value)
			}
		}
	}
	return fmt.Sprintf("%s, %s %s/%s", text, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
