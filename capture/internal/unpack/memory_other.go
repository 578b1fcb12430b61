//go:build !unix

package unpack

// canAllocate always reports true on systems that have no ulimit.
func canAllocate(int) bool { return true }
