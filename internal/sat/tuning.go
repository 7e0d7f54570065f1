package sat

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	firstStretch      = tune.Number[int64]("sat.first-stretch", 1000, 10, 1<<30, "the conflicts of a call before it first switches to the stable mode")
	stablePerFocused  = tune.Number[int64]("sat.stable-per-focused", 8, 1, 16, "how many times longer a stable stretch is than the next focused one")
	stableRestartUnit = tune.Number[int64]("sat.stable-restart-unit", 1000, 1, 1<<30, "the conflicts that Luby's sequence counts in")
	minRestartGap     = tune.Number[int64]("sat.restart-gap", 10, 1, 1<<30, "the fewest conflicts between focused restarts")
	restartMargin     = tune.Number("sat.restart-margin", 1.1, 0.5, 100, "the ratio of recent to usual glue that causes a focused restart")
	recentWindow      = tune.Number("sat.recent-window", 33.0, 1, 1e9, "the conflicts over which recent glue is averaged")
	usualWindow       = tune.Number("sat.usual-window", 10_000.0, 1, 1e9, "the conflicts over which usual glue is averaged")
	scoreDecay        = tune.Number("sat.score-decay", 0.95, 0.5, 1, "the share of its score that a variable keeps at each conflict")
	farthestJump      = tune.Number[level]("sat.farthest-jump", 100, 0, 1<<30, "the most levels that a new clause undoes before backtracking turns chronological")

	coreGlue           = tune.Number("sat.core-glue", 2, 1, 100, "the highest glue of a learned clause that is kept for good")
	middleGlue         = tune.Number("sat.middle-glue", 6, 1, 1000, "the highest glue of a clause that survives two reductions after a use")
	assumptionsPerGlue = tune.Number("sat.assumptions-per-glue", 16, 1, 1<<20, "how many levels of assumptions add one to a clause's glue")
	reductionInterval  = tune.Number[int64]("sat.reduction-interval", 300, 1, 1<<30, "the conflicts before the first reduction; later gaps grow with the square root")
	wordsPerConflict   = tune.Number("sat.reduction-words", 2000, 1, 1<<30, "the words of clauses that put off a reduction by one conflict")
	reducedPercent     = tune.Number("sat.reduced-percent", 75, 10, 100, "the share of the unprotected clauses that a reduction deletes")

	simplifyInterval        = tune.Number[int64]("sat.simplify-interval", 1000, 1, 1<<40, "the conflicts before the first simplification, by which each later gap grows")
	hardConflicts           = tune.Number[int64]("sat.hard-conflicts", 100, 0, 1<<40, "the conflicts of one call before it may simplify")
	stepsPerWord            = tune.Number[int64]("sat.simplify-steps-per-word", 100, 0, 1<<20, "the steps of search, for each word of the clauses, between simplifications")
	searchPerSimplification = tune.Number[int64]("sat.search-per-simplification", 4, 1, 1<<20, "the steps of search that pay for one of simplification")
	maxResolventSize        = tune.Number("sat.resolvent-size", 100, 2, 1<<20, "the most literals of a resolvent in variable elimination")
	maxResolutions          = tune.Number[int64]("sat.resolutions", 2000, 1, 1<<30, "the most pairs of clauses that are resolved to eliminate a variable")
	maxGrowth               = tune.Number("sat.growth", 16, 0, 1<<10, "how many clauses the elimination of a variable may add in the end")
	maxComparisons          = tune.Number("sat.subsume-occurrences", 1000, 1, 1<<30, "the most occurrences of its rarest variable with which a clause is tried for subsuming")

	conflictsPerPoll = tune.Number[int64]("sat.poll", 100, 1, 1<<30, "the conflicts after which a solver asks its peers for imports")
)
