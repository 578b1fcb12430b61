package cmd

import (
	"runtime"
	"runtime/debug"
)

// tuneGCForMemory makes the garbage collector run more often, which keeps a run that tracks thousands of calls under
// 30 MB. It costs little time, because call tracking leaves a core idle.
func tuneGCForMemory() (restore func()) {
	percent := debug.SetGCPercent(50)
	endDelay := delayFirstGC()
	return func() {
		endDelay()
		debug.SetGCPercent(percent)
	}
}

// delayFirstGC makes the first collection wait for a heap of 8 MB, so that a run that allocates little has none. From then
// on the collector runs as it was set before, which may be by the user's GOGC.
func delayFirstGC() (restore func()) {
	percent := debug.SetGCPercent(200)
	afterFirst := runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, percent)
	return func() {
		afterFirst.Stop()
		debug.SetGCPercent(percent)
	}
}

// tuneGCForSpeed makes the garbage collector run less often, which saves a fifth of encode's time. The live heap is so
// small that it would otherwise run every few hundred records. The memory limit covers a huge record.
func tuneGCForSpeed() (restore func()) {
	percent, limit := debug.SetGCPercent(400), debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(limit, 48<<20))
	return func() {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}
}
