package certify

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
)

var (
	plainConflicts  = tune.Number[int64]("check.plain-conflicts", 3000, 0, 1<<30, "the conflicts of a plain search, before the shape of a strategy is studied")
	sampleRounds    = tune.Number("check.sample-rounds", 4, 0, 1<<20, "the words of random plays that are tried first")
	exhaustiveSteps = tune.Number[int64]("check.exhaustive-steps", 4<<30, 0, 1<<50, "the most steps for simulating all plays")

	caseConflicts  = tune.Number[int64]("check.case-conflicts", 30, 0, 1<<30, "the conflicts that each case of a disjunction gets on its own")
	mostHardCases  = tune.Number("check.hard-cases", 10, 0, 1<<30, "the cases that may outlast those conflicts, before the others get only propagation")
	casesPerThread = tune.Number("check.cases-per-thread", 20_000, 1, 1<<30, "the cases that are worth another thread for their truth tables")

	signatureRounds = tune.Number("check.signature-rounds", 4, 1, 1000, "the words of random plays that pair the formula's gates with the strategy's")
	pairConflicts   = tune.Number[int64]("check.pair-conflicts", 10, 0, 1<<30, "the conflicts for proving one direction of such a pair")
	sweepPatience   = tune.Number("check.pair-patience", 50, 0, 1<<30, "by how many the pairs that were tried may outnumber the implications that were proven")
	mostHarmNodes   = tune.Number("check.definition-nodes", 1<<24, 0, 1<<30, "the most nodes for showing that reconstructed gates may replace their variables")

	shortestList   = tune.Number[int32]("check.shortest-list", 24, 1, 1<<30, "the fewest entries of a decision list, which keeps wide gates from passing for one")
	entryConflicts = tune.Number[int64]("check.entry-conflicts", 10, 1, 1<<30, "the fewest conflicts that an entry of a decision list gets")
	entriesPerJob  = tune.Number("check.job-entries", 64, 1, 1<<30, "the entries of a decision list that another thread takes at once")
	jobConflicts   = tune.Number[int64]("check.job-conflicts", 1000, 0, 1<<30, "the conflicts that such a thread spends on an entry or a cube")

	leastTwins       = tune.Number("check.least-twins", 0.2, 0, 1, "the least part of the gates with a twin, for which the whole goal is swept")
	equivalenceSteps = tune.Number[int64]("check.equivalence-steps", 40_000, 0, 1<<30, "the steps for each node that this may take")
	equivalenceNodes = tune.Number[formula.Var]("check.equivalence-nodes", 500_000, 0, 1<<30, "the most nodes for which it is tried")
)
