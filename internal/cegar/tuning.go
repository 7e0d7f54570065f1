package cegar

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	sharedGlue      = tune.Number("cegar.shared-glue", 8, 0, 1000, "the highest glue of a learned clause that a worker exports")
	sharedSize      = tune.Number("cegar.shared-size", 50, 0, 10_000, "the most literals of a learned clause that a worker exports")
	sharedBacklog   = tune.Number("cegar.shared-backlog", 1<<15, 1, 1<<24, "how many exported clauses wait for a slow importer")
	randomDoublings = tune.Number("cegar.random-doublings", 12, 1, 24, "a later worker starts with fewer than 2^this random values")
)
