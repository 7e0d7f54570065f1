package process

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// PaceCollector lets a small heap grow further between garbage collections than a
// large one, unless the user has set GOGC. Most runs then need only a few.
func PaceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const headroom, mostPercent, leastPercent = 64 << 20, 1600, 100
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(max(100*headroom/(live[0].Value.Uint64()+1), leastPercent), mostPercent)))
	// The next collection finds this object dead, and so calls again.
	runtime.AddCleanup(new([32]byte), func(struct{}) { PaceCollector() }, struct{}{})
}
