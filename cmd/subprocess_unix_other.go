//go:build unix && !linux

package cmd

import "syscall"

func setParentDeathSignal(*syscall.SysProcAttr) {}
