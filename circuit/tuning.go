package circuit

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	baseSteps       = tune.Number[int64]("reconstruct.base-steps", 10_000_000, 0, 1<<50, "the steps that the SAT calls for definitions may take on any formula")
	stepsPerLiteral = tune.Number[int64]("reconstruct.steps-per-literal", 100, 0, 1<<20, "their further steps for each literal")
	maxOptions      = tune.Number("reconstruct.definitions", 4, 1, 1000, "the most definitions of one variable among which a direction is chosen")
	eagerForcing    = tune.Number[int32]("reconstruct.eager-clauses", 32, 0, 1<<20, "the most candidate clauses of a variable on which a SAT call is spent at once")
)
