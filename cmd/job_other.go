//go:build !unix

package cmd

import (
	"os"
	"os/exec"
)

func isolate(*exec.Cmd) {}

// signalAll can only end the command itself. Ctrl-C reaches it through the console.
func (j *job) signalAll(s os.Signal) bool {
	if s != os.Interrupt {
		_ = j.command.Process.Kill() // it fails for one that has ended
	}
	return false
}
