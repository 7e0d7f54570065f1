package bench

import "github.com/qpipe/qpipe/internal/base/tune"

var memoryPoll = tune.Number("bench.memory-poll", 50, 1, 10_000, "the milliseconds between two looks at the memory of a run")
