package abstraction

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/cegar"
)

var (
	maxOptimism      = tune.Number("abstraction.optimistic-nodes", 2_000_000, 0, 1<<30, "the most nodes, over all levels, that are visited to give each level a first goal")
	maxExpandedNodes = tune.Number[formula.Var]("abstraction.expanded-nodes", 300_000, 0, 1<<28, "the nodes after which expansion refinement stops")
	termGrowth       = tune.Number("abstraction.term-growth", 6.0, 1, 1e9, "how many times the new nodes of a refinement with constants one with terms may take")
	freeTermNodes    = tune.Number[formula.Var]("abstraction.term-nodes", 30, 0, 1<<28, "the new nodes that it may take in any case")
	replyShare       = tune.Number[int64]("abstraction.reply-share", 4, 0, 1000, "steps of looking for further replies with terms, for each step that the refuted first move took")
	// Strategies take expansions into account only at level 0 or 1.
	maxExpandedLevel = tune.Number[cegar.Level]("abstraction.expanded-level", 3, 0, 3, "the last level of the deepest prefix that gets expansion refinement")
)
