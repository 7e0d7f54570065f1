package clauses

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	maxPartners      = tune.Number[int32]("preprocess.partners", 200, 0, 1<<30, "the most resolution partners of a blocked literal, and occurrences of one that is propagated")
	maxCoverPartners = tune.Number[int32]("preprocess.cover-partners", 50, 0, 1<<30, "the most resolution partners of a literal that covers others")
	maxExtended      = tune.Number("preprocess.extended-size", 200, 0, 1<<20, "the most literals of an extended clause that are examined")
	maxSubsumed      = tune.Number("preprocess.subsume-occurrences", 3000, 0, 1<<30, "the most clauses that one clause is compared with")
	maxVivified      = tune.Number("preprocess.vivify-size", 100, 0, 1<<20, "the most literals of a clause that is vivified, as the work grows with their square")

	maxEliminatedPairs = tune.Number("preprocess.resolutions", 5000, 0, 1<<30, "the most pairs of clauses that are resolved to eliminate a variable")
	maxResolventSize   = tune.Number("preprocess.resolvent-size", 64, 0, 1<<20, "the most literals of a resolvent in variable elimination")
	spareClauses       = tune.Number("preprocess.spare-clauses", 4, 0, 1000, "how many clauses the elimination of a variable may add")

	trivialConflicts  = tune.Number[int64]("preprocess.sat-conflicts", 2000, 0, 1<<30, "the conflicts of a SAT call on the whole matrix")
	falsityAttempts   = tune.Number("preprocess.falsity-attempts", 20, 0, 1<<20, "the assignments of the universal variables that are tried for trivial falsity")
	backboneConflicts = tune.Number[int64]("preprocess.backbone-conflicts", 50, 0, 1<<30, "the conflicts for showing that one literal is in the backbone")

	harmlessSize   = tune.Number("preprocess.expand-size", 40_000, 0, 1<<30, "the literals up to which expansion always goes on, if that is more than twice the start")
	blockWorth     = tune.Number("preprocess.expand-block-size", 200_000, 0, 1<<30, "the literals that are accepted for a formula with one universal block fewer")
	affordableSize = tune.Number("preprocess.expand-final-size", 1.5e6, 0, 1<<30, "the literals that are accepted for a formula without universal variables")
)
