package portfolio

import "github.com/qpipe/qpipe/internal/base/tune"

// Each route's own wait and shares stand in its row.
var (
	formShare         = tune.Number("portfolio.form-share", 48.0, 0.01, 1e6, "share of a route that makes its form or delivers its strategy")
	stepsPerClause    = tune.Number[int64]("portfolio.loading", 150, 0, 1e6, "steps that an engine is expected to take to load a clause or a gate")
	crowding          = tune.Number[int64]("portfolio.crowding", 256<<20, 1, 1<<50, "a route's steps count once more for each so many bytes that it holds")
	leastFading       = tune.Number("portfolio.least-fading", 0.25, 0.001, 1, "the least part of its share that time leaves a route")
	leastHeadStart    = tune.Number[int64]("portfolio.head-start", 1e8, 0, 1e15, "steps that a route with a verdict has to itself, for its strategy")
	headStartPerStep  = tune.Number[int64]("portfolio.head-start-per-step", 4, 0, 1000, "further such steps for each that all routes have taken, if the strategy is compact")
	leastShrinking    = tune.Number[int64]("portfolio.shrinking", 3e6, 0, 1e15, "steps that shrinking a strategy may take")
	shrinkingPerGate  = tune.Number[int64]("portfolio.shrinking-per-gate", 100, 0, 1e6, "further such steps for each of its gates")
	slowCheckWait     = tune.Number("portfolio.slow-check-wait", 32.0, 0, 1e6, "further wait of a route whose strategies are slow to check, under --verify")
	slowCheckShare    = tune.Number("portfolio.slow-check-share", 16.0, 1, 1e6, "the most share of such a route")
	askedWait         = tune.Number("portfolio.asked-wait", 16.0, 0, 1e6, "wait of the simplified formula, if the options name an engine")
	askedShare        = tune.Number("portfolio.asked-share", 2.0, 1, 1e6, "share of a route that only the options ask for")
	pipeHeadStart     = tune.Number("portfolio.pipe-head-start", 4.0, 0, 1e6, "negative wait of the routes on what a pipe has made")
	pipeShare         = tune.Number("portfolio.pipe-share", 12.0, 1, 1e6, "share of a route on what a pipe has simplified")
	shortcutShare     = tune.Number("portfolio.shortcut-share", 40.0, 0.01, 1e6, "share of the routes that run beside the default simplification, which has that of a form")
	shortcutWait      = tune.Number("portfolio.shortcut-wait", 2e6, 0, 1e18, "steps that the default simplification has to itself first")
	shortcutHeadStart = tune.Number[int64]("portfolio.shortcut-head-start", 6, 0, 1000, "steps that those routes then have to themselves, in multiples of loading")

	gameBlocks       = tune.Number("portfolio.game-blocks", 5, 1, 1000, "the fewest blocks of what may be a board game")
	gameVariables    = tune.Number[int]("portfolio.game-variables", 200, 0, 1e9, "the variables above which a game suits clauses better than decision diagrams")
	gameClauses      = tune.Number[int]("portfolio.game-clauses", 32000, 0, 1e9, "the clauses above which a game gets less of its share")
	leastFit         = tune.Number("portfolio.least-fit", 0.02, 0, 1, "the least part of its share with which a route for games runs")
	diagramVariables = tune.Number[int]("portfolio.diagram-variables", 3000, 0, 1e9, "the most variables for which decision diagrams are tried")
	leastCopying     = tune.Number("portfolio.copying", 1.0/48, 0, 2, "twice the least part of the inner variables that must be compared with a signal, for the engine functions")
	instantiation    = tune.Number("portfolio.instantiation", 0.95, 0, 1, "the most variables that solving equations may leave, as a part of those before, for its result to be used")
	comparingShare   = tune.Number("portfolio.comparing", 15.0, 0, 1000, "further shares of the engine abstraction, if all of the second block is compared with the first move")
	shrinkage        = tune.Number("portfolio.shrinkage", 0.95, 0, 1, "the most literals of a simplified circuit that gets a route, as a part of those before")
	collapse         = tune.Number("portfolio.collapse", 0.25, 0, 1, "the same for a second route with decision diagrams")
	fewUniversals    = tune.Number("portfolio.few-universals", 6, 0, 20, "the most universal variables that are all expanded at once")

	symmetrySteps   = tune.Number[int64]("portfolio.symmetry-steps", 3e7, 0, 1e15, "the most steps for finding symmetries")
	symmetryPerGate = tune.Number[int64]("portfolio.symmetry-per-gate", 2000, 0, 1e9, "the most such steps for each clause or gate")
	leastImages     = tune.Number("portfolio.symmetry-images", 3, 1, 1000, "the fewest images of a variable that counts as moved; a mere mirror saves too little")
	leastMoved      = tune.Number("portfolio.symmetry-moved", 0.5, 0, 1, "the least part of the variables that symmetries must move, to be broken")

	leastPart = tune.Number[int]("portfolio.least-part", 200, 1, 1e9, "the fewest literals of an independent part that gets routes of its own")
	openParts = tune.Number("portfolio.open-parts", 4, 1, 1000, "parts that take turns, so that a hard one cannot hide the easy one that decides")

	nestedShare     = tune.Number("dqbf.nested-share", 32.0, 1, 1e6, "share of a route that has found a QBF without any growth")
	expansionLimit  = tune.Number[int64]("dqbf.expansion", 4e6, 0, 1e12, "the most literals of an expansion; a larger one is rarely solved")
	bytesPerLiteral = tune.Number[int64]("dqbf.literal-bytes", 100, 1, 1e6, "memory that each literal of an expansion is expected to take")
	exactSteps      = tune.Number[int64]("dqbf.exact-steps", 1e8, 0, 1e15, "steps for finding a QBF of the same value, before the routes begin")
	exactPerClause  = tune.Number[int64]("dqbf.exact-per-clause", 200, 0, 1e6, "further such steps for each clause or gate")
)
