//go:build unix && !linux

package cmd

import "syscall"

func endWithParent(*syscall.SysProcAttr) {}
