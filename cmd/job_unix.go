//go:build unix

package cmd

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
)

// isolate gives a command a session of its own, so that all that it starts can be signalled together.
// Unlike a mere process group, a session can still read the terminal that is its standard input.
func isolate(c *exec.Cmd) {
	c.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	endWithParent(c.SysProcAttr)
	// An ignored signal would stay ignored in the command. A caught one does not.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
}

// signalAll tells whether any process was left to get the signal.
func (j *job) signalAll(s os.Signal) bool {
	return syscall.Kill(-j.command.Process.Pid, s.(syscall.Signal)) == nil
}
