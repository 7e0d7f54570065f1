package certify

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"sync/atomic"

	"github.com/qpipe/qpipe/formula"
)

// find reports whether the goal is true in some play, and makes that the first.
func (s *search) find() bool {
	s.plays.Run(s.Graph)
	s.meter.Spend(len(s.plays) / 2)
	hits := s.plays.Of(s.goal)
	for v := 0; v < len(s.plays) && hits != 0; v++ {
		s.plays[v] >>= bits.TrailingZeros64(hits)
	}
	return hits != 0
}

// sample looks for the goal in random plays, which expose most wrong strategies at once.
func (s *search) sample() bool {
	random := rand.NewPCG(1, 2)
	for range *sampleRounds {
		for _, v := range s.inputs {
			s.plays[v] = random.Uint64()
		}
		if s.find() {
			return true
		}
	}
	return false
}

// exhaust looks for the goal under all values of the inputs, if that takes seconds
// at most. Where the opponent has few bits to choose, it is far quicker than a search.
func (s *search) exhaust(ctx context.Context) formula.Verdict {
	counted := s.plays.Enumerate(s.inputs)
	if int64(s.Len()) > *exhaustiveSteps>>len(counted) {
		return formula.Unknown
	}
	var next atomic.Uint64
	verdict := s.inParallel(ctx, func(own *search) formula.Verdict {
		own.plays.Enumerate(s.inputs)
		for count := next.Add(1) - 1; count>>len(counted) == 0 && !own.meter.Spent(); count = next.Add(1) - 1 {
			for i, v := range counted {
				own.plays[v] = -(count >> i & 1)
			}
			if own.find() {
				return formula.True
			}
		}
		return formula.Unknown
	})
	if verdict == formula.Unknown && ctx.Err() == nil && !s.meter.Spent() {
		return formula.False
	}
	return verdict
}
