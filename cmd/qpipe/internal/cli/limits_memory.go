package cli

import (
	"context"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/qpipe/qpipe/internal/base/process"
)

// systemLimit stays below what the system allows, so that the kernel does not kill the process.
// The margin is for the program's code, and for what it takes before it has stopped.
func systemLimit(usable int64) int64 { return usable - min(usable/3, 128<<20+usable/10) }

// watchMemory ends ctx above the wanted limit, or without one above that of the system.
func watchMemory(ctx context.Context, wanted int64, cancel context.CancelCauseFunc) {
	limit := wanted
	if wanted == 0 {
		limit = systemLimit(process.UsableMemory())
	}
	// Garbage must not count, so it is collected before the limit is near. A lower GOMEMLIMIT stays.
	debug.SetMemoryLimit(min(int64(float64(limit)**collectionShare), debug.SetMemoryLimit(-1)))
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	inUse := func() int64 {
		metrics.Read(samples)
		return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
	}
	for ticks := time.Tick(time.Duration(*memoryPoll) * time.Millisecond); ctx.Err() == nil; <-ticks {
		if inUse() <= limit {
			continue
		}
		debug.FreeOSMemory()
		if inUse() <= limit {
			continue
		}
		if wanted == 0 {
			Warn("memory is running out: the system allows this process %d MiB", process.UsableMemory()>>20)
		}
		cancel(ErrMemory)
	}
}
