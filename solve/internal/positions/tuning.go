package positions

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
)

var (
	tableBits        = tune.Number("positions.table-bits", 24, 7, 34, "the table holds at most 2^this positions, of 16 bytes each")
	historyBits      = tune.Number("positions.history-bits", 17, 1, 28, "the history holds at most twice 2^this scores")
	inertia          = tune.Number[int32]("positions.inertia", 16, 1, 1<<20, "the most wins that it takes to change which value is tried first")
	firstCollection  = tune.Number("positions.first-collection", 1<<22, 1, 1<<25, "the nodes before the search first collects its garbage")
	positionsPerPoll = tune.Number[int64]("positions.poll", 256, 1, 1<<30, "the positions after which a worker asks whether another has solved one of its turns")
	fewCuts          = tune.Number("positions.few-cuts", 4, 1, 1<<20, "the gates with large diagrams above which the elimination is in doubt")
	positionsPerHit  = tune.Number[int64]("positions.per-hit", 32, 1, 1e6, "the most positions for each one met again, at which the search has no doubt")
	firstPositions   = tune.Number[int64]("positions.first", 1000, 1, 1e9, "the positions that it takes for doubt to arise")
	fewVariables     = tune.Number[formula.Var]("positions.few-variables", 200, 0, 1<<30, "the most variables of clauses that are played on diagrams, if a strategy is wanted")
	hopefulDepth     = tune.Number("positions.hopeful-depth", 26.0, 1, 1000, "a search on clauses has no doubt once it has decided 2^-this of its tree")
	firstSteps       = tune.Number[int64]("positions.first-steps", 2e6, 1, 1e12, "the steps that it takes for that doubt to arise")
	maxWitnesses     = tune.Number("positions.witnesses", 100, 0, 1<<20, "the most clauses with the negation of a literal that may block")
	goalNodes        = tune.Number("positions.goal-nodes", 200_000, 0, 1<<22, "the nodes that conjuncts may make when they join the goal")
	lookBits         = tune.Number("positions.look-bits", 6, 1, 16, "the most variables of a move that is rated as a whole")
)
