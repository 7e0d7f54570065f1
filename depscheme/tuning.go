package depscheme

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	leastRemembered = tune.Number[int32]("deps.remembered-subtree", 64, 1, 1<<30, "the fewest universal variables in a subtree whose unions with others are kept while pairs are counted")
)
