package cmd

import "syscall"

// endWithParent has the command told to end if ppcdump is killed. SIGTERM lets it stop what it has started.
func endWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGTERM }
