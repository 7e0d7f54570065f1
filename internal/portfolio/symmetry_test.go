package portfolio

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/solve"
)

func TestBreakingSymmetriesLeadsAMoveBack(t *testing.T) {
	t.Parallel()
	broken := 0
	sample.Each(t, 500, func(random *rand.Rand) {
		f := sample.Symmetric(random)
		_, err := breakSymmetries(t.Context(), f, solve.Options{Strategy: true})
		require.ErrorIs(t, err, errUnfit)
		made, err := breakSymmetries(t.Context(), f, solve.Options{})
		if err != nil {
			require.ErrorIs(t, err, errUnfit)
			return
		}
		found, err := solve.Solve(t.Context(), made.Formula, Abstraction)
		require.NoError(t, err)
		result, err := made.Back(t.Context(), Result{Verdict: found.Verdict, Assignment: found.Assignment})
		require.NoError(t, err)
		requireRight(t, f, solve.Options{}, result)
		broken++
	})
	assert.Greater(t, broken, 100)
}

func TestTheRoutesDecideAPigeonholeFormula(t *testing.T) {
	result, err := Solve(t.Context(), sample.Pigeons(rand.New(rand.NewPCG(1, 1)), 14), Options{Threads: 1})
	require.NoError(t, err)
	assert.Equal(t, formula.False, result.Verdict)
	assert.Contains(t, result.Winner.Route, "with symmetries broken")
}
