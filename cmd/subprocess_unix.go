//go:build unix

package cmd

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
)

// setNewSession starts a command in a new session, so that it and its descendants can be signalled together. A new
// process group would not do: it could no longer read a terminal on its standard input.
func setNewSession(c *exec.Cmd) {
	c.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	setParentDeathSignal(c.SysProcAttr)
	// ppcdump ignores SIGPIPE, and a child would inherit that. Catching it gives the child the default action.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
}

// signalGroup signals the subprocess and its descendants, and reports whether any of them still existed.
func (p *subprocess) signalGroup(s os.Signal) bool {
	return syscall.Kill(-p.command.Process.Pid, s.(syscall.Signal)) == nil
}
