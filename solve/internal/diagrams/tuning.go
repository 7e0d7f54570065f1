package diagrams

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	cutNodes         = tune.Number("diagrams.cut-nodes", 1000, 3, 1<<25, "the nodes above which a gate's diagram gets a variable of its own")
	leastDistributed = tune.Number[uint32]("diagrams.distributed-height", 2, 0, 1<<20, "the height above which a disjunction is distributed over a conjunction")
	firstCapacity    = tune.Number("diagrams.first-capacity", 20_000, 8, 1<<24, "the nodes before the first garbage collection")
	manyBlocks       = tune.Number("diagrams.many-blocks", 5, 3, 1<<20, "the fewest blocks for which the first order follows the play")
	maxSplitBlock    = tune.Number("diagrams.split-block", 10, 0, 20, "the largest block of the opponent whose every move may get a conjunct of its own")
	witnessSlack     = tune.Number("diagrams.witness-slack", 16, 1, 1<<10, "how many times the nodes of a step the functions of several variables may take")

	firstSift        = tune.Number("diagrams.first-sift", 4000, 1, 1<<25, "the nodes before the first sifting")
	siftHeadStart    = tune.Number[int64]("diagrams.sift-steps", 10_000_000, 0, 1<<40, "the steps that sifting may take before any other work")
	siftRatio        = tune.Number[int64]("diagrams.sift-ratio", 10, 0, 1000, "the steps that sifting may take for each step of other work")
	siftStepsPerNode = tune.Number[int64]("diagrams.sift-steps-per-node", 300, 0, 1<<20, "the allowance for each node below which sifting does not start")

	stepNodes      = tune.Number("diagrams.step-nodes", 5000, 1, 1<<22, "the nodes that one operation of a partial elimination may make")
	innerStepNodes = tune.Number("diagrams.inner-step-nodes", 1<<20, 1, 1<<24, "the same, for a variable of the innermost block")
	patience       = tune.Number("diagrams.patience", 3, 1, 1<<20, "the results that are too large before a partial elimination stops")
)
