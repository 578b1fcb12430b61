package unpack

import (
	"fmt"
	"sync/atomic"

	"ppcdump/capture/internal/input"
)

// A memoryClaim is what the decompressor of one input may allocate. Go ends a program whose allocation
// fails, so the system is asked first.
type memoryClaim struct{ size int64 }

// claimed is the sum of all claims. A merge has many at once.
var claimed atomic.Int64

// grow raises the claim to size, or refuses the input.
func (c *memoryClaim) grow(compression string, size int) error {
	const (
		alwaysGranted = 24 << 20
		arena         = 64 << 20 // Go's heap grows by these, and the rest of the run may need one more
	)
	if int64(size) <= c.size {
		return nil
	}
	total := claimed.Add(int64(size) - c.size)
	if c.size = int64(size); total <= alwaysGranted || canAllocate(size+2*arena) {
		return nil
	}
	return &input.FormatError{Cause: fmt.Sprintf("unpacking the %s data needs %d MiB of memory, which the system does not grant; unpack it with %[1]s -d first",
		compression, (size+1<<20-1)>>20)}
}

func (c *memoryClaim) release() { claimed.Add(-c.size) }
