//go:build !unix

package capture

// canAllocate takes the memory for granted where there is no ulimit.
func canAllocate(int) bool { return true }
