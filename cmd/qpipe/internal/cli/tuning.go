package cli

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	searchMemoryShare = tune.Number("limits.search-memory", 0.5, 0.01, 1, "the share of --memory that the searches may use")
	searchTimeShare   = tune.Number("limits.search-time", 0.9, 0.01, 1, "the share of --timeout in which deps learns dependencies; the rest is for writing them")
	collectionShare   = tune.Number("limits.collection", 0.9, 0.1, 1, "the share of the memory limit at which garbage is collected at the latest")
	memoryPoll        = tune.Number("limits.memory-poll", 5, 1, 10_000, "the milliseconds between two looks at the memory in use")
	lingerTime        = tune.Number("limits.linger", 300, 10, 60_000, "the milliseconds that are left for writing an answer after a signal")
	redrawInterval    = tune.Number("progress.redraw", 200, 1, 60_000, "the fewest milliseconds between two drawings of the progress line")
)
