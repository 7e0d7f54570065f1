package positions

import (
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

// checkPosition asserts that what the moves have kept up to date agrees with the conjuncts.
func (s *search) checkPosition() {
	var sum key
	open := 0
	for _, f := range s.current {
		tune.Assert(f != diagrams.False, "a position that is searched has no false conjunct")
		sum.add(s.hashes.of(f))
		if f != diagrams.True {
			open++
		}
	}
	tune.Assert(sum == s.key && open == s.open, "the key and the count of open conjuncts are those of the position")
}
