//go:build !unix

package cmd

import (
	"os"
	"os/exec"
)

func setNewSession(*exec.Cmd) {}

// signalGroup kills only the subprocess itself, as there are no process groups here. An interrupt is not forwarded,
// because the console delivers Ctrl-C directly.
func (p *subprocess) signalGroup(s os.Signal) bool {
	if s != os.Interrupt {
		_ = p.command.Process.Kill() // fails only if it has exited already
	}
	return false
}
