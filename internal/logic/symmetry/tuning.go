package symmetry

import "github.com/qpipe/qpipe/internal/base/tune"

var comparedPairs = tune.Number("symmetry.compared", 50, 1, 1<<20, "the most variables at which a move is compared with its image under a symmetry")
