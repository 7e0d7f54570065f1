package pipeline_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

func requireWinning(t *testing.T, f formula.Formula, s *formula.Strategy) {
	t.Helper()
	if c, isCircuit := f.(*formula.Circuit); isCircuit && !c.IsPrenex() {
		prenex, err := circuit.Prenex(t.Context(), c, circuit.PrenexOptions{})
		require.NoError(t, err)
		f = prenex
	}
	require.True(t, brute.Wins(f, s), "%+v\n%v", s, sample.Text{Formula: f})
}

func TestStrategiesAreForTheOriginalFormula(t *testing.T) {
	t.Parallel()
	sample.Each(t, 3000, func(random *rand.Rand) {
		first := sample.Small(random)
		last := first
		for range random.IntN(4) {
			last = pipe(t, last, random)
		}
		options := randomOptions(random)
		options.Solve.Strategy, options.Verify = true, random.IntN(2) == 0
		result, err := pipeline.Solve(t.Context(), last, options)
		require.NoError(t, err)
		requireWinning(t, first, result.Strategy)
		sample.RequireAnswer(t, first, result.Verdict, literals(first, result.Move))
	})
}

func TestAnotherSolversStrategySurvivesAPipe(t *testing.T) {
	t.Parallel()
	sample.Each(t, 2000, func(random *rand.Rand) {
		first := sample.Small(random)
		last := first
		for range 1 + random.IntN(3) {
			last = pipe(t, last, random)
		}
		answer, err := solve.Solve(t.Context(), last, solve.Options{Engine: solve.Abstraction, Strategy: true})
		require.NoError(t, err)
		restored, err := pipeline.RestoreStrategy(t.Context(), last, answer.Strategy)
		require.NoError(t, err)
		requireWinning(t, first, restored)
	})
}

func TestARecordOfVersion1StillLeadsToAStrategy(t *testing.T) {
	for _, name := range []string{"version1.qdimacs", "version1.qcir"} {
		f, err := parse.File(t.Context(), "../internal/record/testdata/"+name, parse.Options{})
		require.NoError(t, err)
		for _, noPreprocess := range []bool{false, true} {
			result, err := pipeline.Solve(t.Context(), f, pipeline.Options{Verify: true, NoPreprocess: noPreprocess})
			require.NoError(t, err)
			assert.Greater(t, len(result.Strategy.Outputs), f.Head().Prefix.Count(formula.Exists), name)
		}
	}
}

func TestARecordThatHasLostItsStrategyStillLeadsToOne(t *testing.T) {
	f, err := parse.File(t.Context(), "../internal/record/testdata/version3-lost.qdimacs", parse.Options{})
	require.NoError(t, err)
	restored, err := pipeline.RestoreStrategy(t.Context(), f, &formula.Strategy{Verdict: formula.False})
	require.NoError(t, err)
	requireWinning(t, instance.QParity(3), restored)
	_, err = pipeline.RestoreStrategy(t.Context(), f, &formula.Strategy{Verdict: formula.True})
	assert.Error(t, err)
}
