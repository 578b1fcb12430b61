package unpack

import (
	"fmt"
	"sync/atomic"

	"ppcdump/capture/internal/input"
)

// A memoryBudget is how much the decompressor of one input may allocate. A failed allocation is fatal in Go, so grow first
// checks that the system would grant the memory.
type memoryBudget struct{ size int64 }

// totalBudget is the sum of all budgets. A merge has many at once.
var totalBudget atomic.Int64

// grow raises the budget to size, or refuses the input.
func (c *memoryBudget) grow(compression string, size int) error {
	const (
		alwaysGranted = 24 << 20
		arena         = 64 << 20 // Go's heap grows in steps of this size, and the rest of the run may need one more
	)
	if int64(size) <= c.size {
		return nil
	}
	total := totalBudget.Add(int64(size) - c.size)
	c.size = int64(size)
	if total <= alwaysGranted || canAllocate(size+2*arena) {
		return nil
	}
	return &input.FormatError{Cause: fmt.Sprintf("unpacking the %s data needs %d MiB of memory, which the system does not grant; unpack it with %[1]s -d first",
		compression, (size+1<<20-1)>>20)}
}

func (c *memoryBudget) release() { totalBudget.Add(-c.size) }
