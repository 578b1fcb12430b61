//go:build unix

package unpack

import "syscall"

// canAllocate reports whether the system would grant size bytes. It maps that much memory and unmaps it untouched.
func canAllocate(size int) bool {
	mapped, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err == nil {
		_ = syscall.Munmap(mapped) // cannot fail for what has just been mapped
	}
	return err != syscall.ENOMEM
}
