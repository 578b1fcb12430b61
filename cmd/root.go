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

	"ppcdump/output"
)

// The exit statuses.
const (
	exitFault   = 1 // a PDU had an error, or a check failed
	exitUsage   = 2 // also for input that cannot be opened or recognised, and for a failed write
	exitDamaged = 3
)

// status is an exit status whose cause has been reported already.
type status int

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// Execute runs the command line, and returns the exit status.
func Execute() int {
	// A closed pipe then shows as an error from Write, which ends the run quietly.
	signal.Ignore(syscall.SIGPIPE)
	root := New()
	out := &stdout{}
	root.SetOut(out)
	root.SetArgs(withRead(root, os.Args[1:]))
	err := root.Execute()
	if err == nil {
		err = out.err
	}
	var s status
	switch {
	case err == nil, closedPipe(err):
		return 0
	case errors.As(err, &s):
		return int(s)
	}
	warn("%v", err)
	return exitUsage
}

var commands []func() *cobra.Command

// register adds a command, from its own file. The help lists them by name.
func register(newCommand func() *cobra.Command) { commands = append(commands, newCommand) }

// New returns the tree of commands.
func New() *cobra.Command {
	root := &cobra.Command{
		Use:   "ppcdump",
		Short: "Dissect TETRA priority signalling: SS-PPC, SS-PC and SS-CRT",
		Long: `ppcdump decodes, encodes and judges the signalling of TETRA's priority services
(Pre-emptive Priority Call, Priority Call and Call Retention) and the layers that carry them.

Exit status: 0 done; 1 a PDU had an error, or the check failed; 2 wrong usage, unusable input
or a failed write; 3 the capture is cut short or damaged.`,
		Example: `  ppcdump decode 41FA80
  ppcdump read capture.pcap -Y 'cmce.call_priority >= 12'
  ppcdump calls capture.pcap
  ppcdump check capture.pcap`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetHelpFunc(help)
	root.SetFlagErrorFunc(flagAdvice)
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	root.DisableSuggestions, root.SuggestionsMinimumDistance = true, 2
	root.Args, root.RunE = noCommand, func(c *cobra.Command, _ []string) error { return c.Help() }
	return root
}

func noCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := root.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %.40q; did you mean %q?", args[0], near[0])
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

// warn writes a line to stderr.
func warn(format string, args ...any) {
	fmt.Fprintln(os.Stderr, "ppcdump: "+output.Printable(fmt.Sprintf(format, args...)))
}
