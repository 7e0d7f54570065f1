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

	hardCall        = tune.Number[int64]("walk.hard-call", 50, 0, 1<<40, "the fewest conflicts of a SAT call that earns local search some credit")
	walkShare       = tune.Number("walk.share", 0.5, 0, 1e6, "that credit, as a part of the call's steps")
	leastCredit     = tune.Number[int64]("walk.least-credit", 100, 0, 1<<20, "the credit, for each word of simulation, with which a walk may start")
	mostCredit      = tune.Number("walk.most-credit", 2.0, 0, 1000, "the most credit, as a part of all steps so far")
	mostWalkWords   = tune.Number[int64]("walk.words", 1<<21, 0, 1<<30, "the most words of simulation that a walk holds")
	temperature     = tune.Number("walk.temperature", 0.2, 0.01, 100, "the rise in lost plays that a walk accepts with chance 1/e")
	focus           = tune.Number("walk.focus", 0.6, 0, 1, "the part of a walk's flips that aim at a lost play")
	flipsPerRaise   = tune.Number("walk.flips-per-raise", 2, 1, 1000, "flips for each input before the lost plays gain weight")
	weightDecay     = tune.Number("walk.weight-decay", 0.96, 0, 1, "the part of its gains that a play then keeps")
	shorteningSteps = tune.Number[int64]("walk.shortening", 50, 0, 1<<20, "steps for each wire of the goal that shortening a reply may take")
)
