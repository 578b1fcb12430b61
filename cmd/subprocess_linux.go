package cmd

import "syscall"

// setParentDeathSignal makes the subprocess get SIGTERM if ppcdump is killed, so that it can stop its own children.
func setParentDeathSignal(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGTERM }
