package cluster

import (
	"time"

	"github.com/qpipe/qpipe/internal/base/tune"
)

// A join repeats the look-ahead for a strategy. If its numbers differ from those of the
// split, it arrives at other parts, and solves the formula again.
var (
	probeSteps           = tune.Number("cluster.probe-steps", 2_000_000, 0, 1<<30, "the steps of propagation that one look-ahead may take on any formula")
	probeStepsPerLiteral = tune.Number("cluster.probe-steps-per-literal", 4, 0, 1000, "the further steps of a look-ahead for each literal of the clauses")
	splitsPerPart        = tune.Number("cluster.splits-per-part", 4, 1, 1<<20, "the leaves that look-ahead may split for each part that is wanted")
	spareSplits          = tune.Number("cluster.spare-splits", 64, 0, 1<<20, "the leaves that look-ahead may split beyond those")
	blocksPerSplit       = tune.Number("cluster.blocks-per-split", 64, 1, 1<<20, "the most quantifier blocks that look-ahead uses up to find one branch")
	mostWriters          = tune.Number("cluster.writers", 4, 1, 1024, "the most parts that are written at once, each from a copy of the formula")

	shortestPause = tune.Number("cluster.shortest-pause", 50, 1, 60_000, "the fewest milliseconds between two readings of the directory")
	longestPause  = tune.Number("cluster.longest-pause", 5000, 1, 600_000, "the most milliseconds between two readings of the directory")
	pausePerCost  = tune.Number[time.Duration]("cluster.pause-per-cost", 20, 0, 1000, "how many times longer a pause is than the last reading has taken")
)
