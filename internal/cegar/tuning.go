package cegar

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	sharedGlue      = tune.Number("cegar.shared-glue", 8, 0, 1000, "the highest glue of a learned clause that a worker exports")
	sharedSize      = tune.Number("cegar.shared-size", 50, 0, 10_000, "the most literals of a learned clause that a worker exports")
	sharedBacklog   = tune.Number("cegar.shared-backlog", 1<<15, 1, 1<<24, "how many exported clauses wait for a slow importer")
	randomDoublings = tune.Number("cegar.random-doublings", 12, 1, 24, "a later worker starts with fewer than 2^this random values")

	leastTerms    = tune.Number[int32]("cegar.least-terms", 2, 1, 1<<30, "the fewest bits of an equality for which a reply copies signals")
	leastCompared = tune.Number("cegar.least-compared", 0.125, 0, 1, "the least part of a block that must be compared with earlier signals for that")

	sampleRounds  = tune.Number("cegar.sample-rounds", 3, 0, 16, "words of random plays that are tried before a SAT call")
	costlySearch  = tune.Number[int64]("cegar.costly-search", 30, 0, 1<<20, "steps for each node that the last SAT call must have taken for that")
	leastSampled  = tune.Number("cegar.least-sampled", 200, 0, 1<<30, "the fewest nodes of a goal for which that is done")
	firstPatience = tune.Number[int64]("cegar.patience", 400, 2, 1<<40, "steps for each node that a SAT call may take before its goal is cofactored and swept")
	leastPatience = tune.Number[int64]("cegar.least-patience", 50, 2, 1<<40, "what that falls to while sweeping has the answers")
	leastCall     = tune.Number[int64]("cegar.least-call", 100_000, 40, 1<<40, "steps that any SAT call may take before that")
	leastPromise  = tune.Number("cegar.least-promise", 0.05, 0, 1, "the least part of a goal's gates with a twin, for which it is swept")
	fullPromise   = tune.Number("cegar.full-promise", 0.25, 0.01, 1, "the part at which sweeping has its full share, and after which the swept goal keeps a SAT solver of its own")
	proverShare   = tune.Number("cegar.prover-share", 4.0, 1, 1000, "steps of sweeping for each step of the SAT call, while sweeping has the answers")
)
