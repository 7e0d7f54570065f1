package pipeline_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/pipeline"
)

func TestQuantifierGatesAddNothingToTheMove(t *testing.T) {
	sample.Each(t, 300, func(random *rand.Rand) {
		c := sample.NonPrenex(random)
		block := scoping.Prefix(c).Outermost()
		if len(block.Vars) == 0 {
			return
		}
		wins := func(move []formula.Lit) bool { return brute.Verdict(c, move...) == block.Quantifier.Win() }
		var want int64
		for values := range 1 << len(block.Vars) {
			var move []formula.Lit
			for i, v := range block.Vars {
				move = append(move, v.Pos().NotIf(values>>i&1 == 1))
			}
			if wins(move) {
				want++
			}
		}
		tally, err := pipeline.Count(t.Context(), c, pipeline.Options{})
		require.NoError(t, err)
		require.Equal(t, want, tally.Moves.Int64(), "%v", sample.Text{Formula: c})

		result, err := pipeline.Solve(t.Context(), c, pipeline.Options{})
		require.NoError(t, err)
		if want > 0 {
			require.Len(t, result.Move, len(block.Vars), "%v", sample.Text{Formula: c})
			require.True(t, wins(result.Assignment), "%v", sample.Text{Formula: c})
		}
	})
}
