package logic

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	maxTernaries        = tune.Number("definitions.ternaries", 48, 0, 1<<20, "the most ternary clauses of a variable in the quadratic search for an if-then-else")
	maxForcingClauses   = tune.Number("definitions.clauses", 100, 0, 1<<20, "the most clauses of a variable among which a SAT call looks for a definition")
	maxForcingSize      = tune.Number("definitions.clause-size", 64, 0, 1<<20, "the most literals of a clause in such a definition")
	maxForcingConflicts = tune.Number[int64]("definitions.conflicts", 100, 0, 1<<30, "the conflicts of such a SAT call")

	maxParts      = tune.Number("components.parts", 1000, 2, 1<<30, "about the most parts that a formula is cut into")
	mostOfOnePart = tune.Number("components.largest-share", 0.75, 0.5, 1, "the share of the literals in one component above which a formula stays whole")

	hopelessGrowth = tune.Number("dqbf-expand.hopeless-growth", 1.6, 1, 2, "the growth in one step above which the final size of an expansion is estimated")
	hopelessMargin = tune.Number[int64]("dqbf-expand.hopeless-margin", 64, 1, 1<<20, "how many times that estimate must exceed the limit for the expansion to give up")

	windowGates   = tune.Number("window.gates", 24, 1, 1000, "the most gates whose truth tables are built around one gate")
	windowBorder  = tune.Number("window.border", 12, 1, 1000, "the most leaves that such a window may have while it grows")
	mostTries     = tune.Number("rewrite.tries", 2000, 0, 1<<30, "the most gates in a row that rewriting tries without a gain")
	triesPerGain  = tune.Number("rewrite.tries-per-gain", 20, 0, 1<<20, "the further tries that each gain earns")
	rewriteStride = tune.Number("rewrite.stride", 16, 1, 1<<20, "once the tries are used up, rewriting takes one in so many gates")

	shrinkRounds      = tune.Number("shrink.rounds", 3, 0, 100, "the most rounds of rewriting and sweeping on a strategy")
	gatesPerGain      = tune.Number("shrink.gates-per-gain", 25, 1, 1<<20, "another round follows if one in so many gates has gone")
	sweepStepsPerGate = tune.Number[int64]("shrink.sweep-steps", 100, 0, 1<<30, "the steps for each gate that must be left for sweeping to start")
	mostShrunkGates   = tune.Number("shrink.gates", 1<<20, 0, 1<<30, "the most gates of a strategy that is shrunk, as steps get slow far beyond the caches")
)
