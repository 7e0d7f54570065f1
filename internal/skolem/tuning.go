package skolem

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	definingSteps        = tune.Number[int64]("skolem.defining-steps", 20_000_000, 0, 1<<50, "the steps that the search for definitions may take")
	definingStepsPerNode = tune.Number[int64]("skolem.defining-steps-per-node", 2000, 0, 1<<20, "the steps that it may take on top, for each node")
	definingConflicts    = tune.Number[int64]("skolem.defining-conflicts", 1000, 0, 1<<40, "the conflicts of one question whether a variable is defined or unate")
	shrinkingConflicts   = tune.Number[int64]("skolem.shrinking-conflicts", 100, 0, 1<<40, "the conflicts of a SAT call that only makes a forcing clause shorter")
	verifierGrowth       = tune.Number[int64]("skolem.verifier-growth", 3, 1, 1000, "the factor by which the verifier's SAT solver grows before it starts afresh")
)
