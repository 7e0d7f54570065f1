package logic

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
)

var (
	eliminationNodes      = tune.Number[formula.Var]("elimination.nodes", 10_000_000, 1<<16, 1<<29, "the nodes at which elimination by cofactors gives up")
	eliminationSweepSteps = tune.Number[int64]("elimination.sweep-steps", 1000, 0, 1<<20, "the steps that sweeping may take for each node")
	firstAffordable       = tune.Number("elimination.first-cost", 8, 1, 1<<20, "the most gates that the first variables to go may copy")

	sweepRounds            = tune.Number("sweep.rounds", 12, 1, 1000, "words of random plays that sort the nodes into classes")
	sweepConflicts         = tune.Number("sweep.conflicts", 30, 0, 1<<20, "conflicts for proving two nodes equal, in the first pass")
	keyFactor              = tune.Number("sweep.key-factor", 10, 1, 1000, "the factor by which the first of a run of hard equivalences gets more, and the others less")
	keptLiterals           = tune.Number("sweep.kept-literals", 100_000, 0, 1<<28, "words of learned clauses above which the next proof starts without them")
	simulationShare        = tune.Number("sweep.simulation-share", 1.0, 0, 100, "steps of random simulation for each step of a proof that fails")
	futileWords            = tune.Number("sweep.futile-words", 100, 1, 1<<20, "words in a row that split no class, after which that is halved")
	conflictGrowth         = tune.Number("sweep.conflict-growth", 10, 2, 1000, "the factor by which each further pass raises that")
	mostConflicts          = tune.Number("sweep.most-conflicts", 3000, 0, 1<<20, "the most conflicts for two nodes in any pass")
	justifyRestart         = tune.Number("sweep.restart", 50, 1, 1<<20, "conflicts before the first restart of such a proof")
	nodesPerCounterexample = tune.Number("sweep.nodes-per-counterexample", 32768, 1, 1<<30, "for each so many nodes, one more counterexample shares a simulation")
	keptValues             = tune.Number("sweep.kept-values", 1<<21, 0, 1<<30, "the most words of counterexamples that later passes simulate again")
	proverGrowth           = tune.Number[formula.Var]("sweep.growth", 20, 1, 100, "proven equivalences are forgotten once their graph is so many times as large as a goal")
)
