package session

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	portfolioShare   = tune.Number("session.portfolio-share", 16.0, 1, 1e6, "the least share of the portfolio")
	searchShare      = tune.Number("session.search-share", 2.0, 1, 1e6, "the least share of the search that outlasts changes of the formula")
	abstractionShare = tune.Number("session.abstraction-share", 6.0, 1, 1e6, "the least share of abstraction on the circuit")
	expansionShare   = tune.Number("session.expansion-share", 3.0, 1, 1e6, "the least share of expansion on the circuit")
	orderedShare     = tune.Number("session.ordered-share", 1.0, 1, 1e6, "the least share of qcdcl on the circuit")
	simplifiedShare  = tune.Number("session.simplified-share", 2.0, 1, 1e6, "the least share of abstraction on the simplified formula")
	firstBonus       = tune.Number("session.first-bonus", 3.0, 0, 1000, "an engine's first bonus, in multiples of its least share")
	fullBonus        = tune.Number("session.bonus", 64.0, 0, 1e6, "the further share of a method that wins each query")
	fading           = tune.Number("session.fading", 0.125, 0, 1, "the part of all bonuses that each query moves to its winner")
	engineTurn       = tune.Number[int64]("session.turn", 250_000, 1, 1e9, "steps of a turn of an engine that keeps what it learns")
	engineMemory     = tune.Number[int64]("session.engine-memory", 512<<20, 1, 1<<50, "bytes at which such an engine drops out, or an eighth of the bound on memory")
	leastLoading     = tune.Number[int64]("session.loading", 100_000, 0, 1e9, "steps that any engine is expected to take to get going")
	freeItems        = tune.Number("session.free-items", 3000, 0, 1<<30, "clauses and gates that the incremental search loads without waiting for its turn")
	stepsPerItem     = tune.Number[int64]("session.item-steps", 100, 0, 1e6, "steps that it takes to load one")
	mostSatisfied    = tune.Number("session.satisfied", 0.125, 0, 1, "the part of its clauses that units may satisfy, before it starts anew without them")

	firstWidenings = tune.Number[int64]("enumerate.first-credit", 4, 0, 1000, "first credit for widening cubes, in multiples of the steps for the verdict")
	workPerCredit  = tune.Number[int64]("enumerate.work-per-credit", 4, 1, 1000, "steps of other work that earn one of credit")
	rewardPerCost  = tune.Number[int64]("enumerate.reward", 3, 0, 1000, "credit for each step of a widening that succeeds")
	mostSorted     = tune.Number("optimize.most-sorted", 3000, 0, 1<<30, "the most weight bits that are sorted, not added; sorting shortens proofs, but takes n log² n gates")
	firstLeap      = tune.Number[int64]("optimize.first-leap", 4, 0, 1000, "steps for a leap below the best move, in multiples of loading")
	valuesPerGain  = tune.Number("optimize.values-per-gain", 500, 1, 1<<30, "with independent parts, a better move is reported after one gain for each so many of its variables")

	eliminationShare = tune.Number("functions.elimination-share", 3.0, 1, 1e6, "share of elimination on the circuit")
	gameShare        = tune.Number("functions.game-share", 2.0, 1, 1e6, "share of the portfolio on the game for the best functions")
	smallerShare     = tune.Number("functions.simplified-share", 1.0, 1, 1e6, "share of elimination on the simplified formula")
)
