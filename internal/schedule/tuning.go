package schedule

import "github.com/qpipe/qpipe/internal/base/tune"

// TurnSteps is the length of a turn.
var TurnSteps = tune.Number[int64]("schedule.turn", 1e6, 1, 1e9, "steps of one turn; a million take some milliseconds")

var (
	usualMemory    = tune.Number[int64]("schedule.memory", 6<<30, 1, 1<<50, "bytes above which tasks are dropped, if the caller sets no bound and the machine has twice as much")
	threadsPerCopy = tune.Number[int64]("schedule.threads-per-copy", 8, 1, 1024, "for each so many threads, spare tasks may take as much memory as the regular ones")
	spareBytes     = tune.Number[int64]("schedule.spare-bytes", 32<<20, 0, 1<<40, "bytes that count as taken by regular tasks, so that small ones get help")
)
