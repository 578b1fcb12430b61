//go:build !unix

package unpack

// canAllocate takes the memory for granted where there is no ulimit.
func canAllocate(int) bool { return true }
