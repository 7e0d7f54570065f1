package main

import (
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe"
)

func TestStrategyBeatsEveryOpponent(t *testing.T) {
	for heap := 1; heap <= 10; heap++ {
		g := newGame(heap)
		result, err := g.Solve(t.Context(), qpipe.Options{Strategy: true})
		require.NoError(t, err)
		require.Equal(t, heap%4 != 0, result.Verdict == qpipe.True, "heap %d", heap)
		// The opponent has at most five turns, which are the digits of a number in base 3.
		for plan := range 3 * 3 * 3 * 3 * 3 {
			rest := plan
			won := g.play(io.Discard, result.Strategy, func() (matches int) {
				matches, rest = 1+rest%3, rest/3
				return matches
			})
			require.True(t, won, "heap %d, plan %d", heap, plan)
		}
	}
}
