package logic

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
)

var (
	eliminationNodes      = tune.Number[formula.Var]("elimination.nodes", 10_000_000, 1<<16, 1<<29, "the nodes at which elimination by cofactors gives up")
	eliminationSweepSteps = tune.Number[int64]("elimination.sweep-steps", 1000, 0, 1<<20, "the steps that sweeping may take for each node")
	firstAffordable       = tune.Number("elimination.first-cost", 8, 1, 1<<20, "the most gates that the first variables to go may copy")
)
