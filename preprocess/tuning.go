package preprocess

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	baseSteps         = tune.Number[int64]("preprocess.base-steps", 400_000_000, 0, 1<<50, "the steps that a default run may take on any formula")
	stepsPerLiteral   = tune.Number[int64]("preprocess.steps-per-literal", 200, 0, 1<<20, "the further steps of a default run for each literal")
	minSize           = tune.Number("preprocess.least-size", 50_000, 0, 1<<30, "the fewest literals that a formula counts as in the budget of a pass")
	firstRounds       = tune.Number("preprocess.rounds", 2, 1, 100, "the most rounds of the costly passes before expansion")
	worthwhilePercent = tune.Number("preprocess.round-percent", 97, 0, 100, "the share of the literals that a round may leave for another to follow")
	cheapRounds       = tune.Number("preprocess.cheap-rounds", 30, 1, 1000, "the most times in a row that the cheap passes run")
	literalsPerChange = tune.Number("preprocess.literals-per-change", 5000, 1, 1<<20, "the cheap passes repeat while they make a change for each so many literals")

	// These are the budgets of one run of a pass.
	equivalencesSteps = tune.Number[int64]("preprocess.equivalences-steps", 300, 1, 1<<20, "the steps for each literal of the pass equivalences")
	congruenceSteps   = tune.Number[int64]("preprocess.congruence-steps", 100, 1, 1<<20, "the steps for each literal of the pass congruence")
	hoistSteps        = tune.Number[int64]("preprocess.hoist-steps", 100, 1, 1<<20, "the steps for each literal of the pass hoist")
	equationsSteps    = tune.Number[int64]("preprocess.equations-steps", 2000, 1, 1<<20, "the steps for each literal of the pass equations")
	subsumeSteps      = tune.Number[int64]("preprocess.subsume-steps", 200, 1, 1<<20, "the steps for each literal of the pass subsume")
	qbceSteps         = tune.Number[int64]("preprocess.qbce-steps", 200, 1, 1<<20, "the steps for each literal of the pass qbce")
	bleSteps          = tune.Number[int64]("preprocess.ble-steps", 100, 1, 1<<20, "the steps for each literal of the pass ble")
	eliminateSteps    = tune.Number[int64]("preprocess.eliminate-steps", 300, 1, 1<<20, "the steps for each literal of the pass eliminate")
	schemeSteps       = tune.Number[int64]("preprocess.scheme-steps", 200, 1, 1<<20, "the steps for each literal of the passes that reduce by a dependency scheme")
	probeSteps        = tune.Number[int64]("preprocess.probe-steps", 200, 1, 1<<20, "the steps for each literal of the pass probe")
	hiddenSteps       = tune.Number[int64]("preprocess.hidden-steps", 300, 1, 1<<20, "the steps for each literal of the pass hidden")
	coveredSteps      = tune.Number[int64]("preprocess.covered-steps", 300, 1, 1<<20, "the steps for each literal of the pass covered")
	vivifySteps       = tune.Number[int64]("preprocess.vivify-steps", 200, 1, 1<<20, "the steps for each literal of the pass vivify")
	trivialSteps      = tune.Number[int64]("preprocess.trivial-steps", 300, 1, 1<<20, "the steps for each literal of the pass trivial")
	backboneSteps     = tune.Number[int64]("preprocess.backbone-steps", 200, 1, 1<<20, "the steps for each literal of the pass backbone")
	sweepSteps        = tune.Number[int64]("preprocess.sweep-steps", 200, 1, 1<<20, "the steps for each literal of the pass sweep")
)
