package qcdcl

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	firstRestart     = tune.Number("qcdcl.first-restart", 100.0, 1, 1e9, "the conflicts before the first restart of each inner round")
	restartGrowth    = tune.Number("qcdcl.restart-growth", 1.1, 1.01, 10, "the factor by which the distance between restarts grows")
	restartsPerStyle = tune.Number[int64]("qcdcl.restarts-per-style", 5, 1, 1<<30, "how long dependency learning stays with one style of deciding")
	firstClimb       = tune.Number[int64]("qcdcl.first-climb", 32, 1, 1<<40, "the restarts before the first try in prefix order")

	firstLimit     = tune.Number("qcdcl.first-limit", 2000, 2, 1<<30, "the learned clauses, or terms, before the first cleaning")
	limitIncrement = tune.Number("qcdcl.limit-increment", 300, 1, 1<<20, "how many more each cleaning allows")
	lastingGlue    = tune.Number("qcdcl.lasting-glue", 2, 0, 100, "the highest glue of a constraint that is kept for good")
	activityDecay  = tune.Number[float32]("qcdcl.activity-decay", 0.99, 0.5, 1, "the share of its activity that a constraint keeps at each conflict")
	maxConclusions = tune.Number("qcdcl.conclusions", 512, 2, 1<<20, "how many final constraints of earlier calls are kept")

	termsPerComparison = tune.Number("qcdcl.terms-per-comparison", 16, 1, 1<<20, "the terms by QBCE between two comparisons with a plain term")
	comparisonsPerWin  = tune.Number("qcdcl.comparisons-per-win", 8, 1, 1<<20, "the further comparisons after a plain term was shorter")
	maxBlockedSize     = tune.Number("qcdcl.blocked-size", 50, 0, 1<<20, "the most literals of a clause that QBCE checks")
	maxWitnesses       = tune.Number("qcdcl.blocked-witnesses", 50, 0, 1<<20, "the most resolution partners of a literal that QBCE checks")

	firstSweep  = tune.Number("qcdcl.first-sweep", 1<<22, 0, 1<<30, "the words of a kept proof before its unused steps are first dropped")
	sweepGrowth = tune.Number("qcdcl.sweep-growth", 2, 0, 100, "the factor by which a kept proof grows before they are dropped again")

	sharedGlue    = tune.Number("qcdcl.shared-glue", 12, 0, 1000, "the highest glue of a constraint that a worker exports")
	sharedBacklog = tune.Number("qcdcl.shared-backlog", 1<<14, 1, 1<<24, "how many exported constraints wait for a slow importer")
)
