package solve

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	maxShelved      = tune.Number("incremental.shelved-terms", 1<<14, 0, 1<<24, "the most terms that wait for the end of one frame")
	stepsPerLiteral = tune.Number[int64]("incremental.steps-per-literal", 200, 1, 1<<30, "the steps of recent search that pay for carrying over one learned literal")
)
