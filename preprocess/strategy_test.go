package preprocess_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// requireStrategy solves a simplified formula and checks the restored strategy.
func requireStrategy(t *testing.T, f formula.Formula, result preprocess.Result) {
	t.Helper()
	answer, err := solve.Solve(t.Context(), result.Formula, solve.Options{Engine: solve.Abstraction, Strategy: true})
	require.NoError(t, err)
	restored, err := result.Record.RestoreStrategy(t.Context(), answer.Strategy)
	require.NoError(t, err)
	require.NoError(t, certify.Check(t.Context(), f, restored, certify.Options{}), "%v\n%v", result.Counts, sample.Text{Formula: f})
}

func TestStrategiesSurviveRandomSequencesOfPasses(t *testing.T) {
	t.Parallel()
	sample.Each(t, 10000, func(random *rand.Rand) {
		f, options := sample.Small(random), preprocess.Options{Strategy: true, PartialMove: true}
		for length := random.IntN(6); len(options.Passes) < length; {
			if p := passes[random.IntN(len(passes))]; takes(p, f) {
				options.Passes = append(options.Passes, p.Name)
			}
		}
		if cnf, isCNF := f.(*formula.CNF); isCNF && random.IntN(8) == 0 {
			options.Freeze = cnf.Prefix[0].Vars[:1]
		}
		result, err := preprocess.Run(t.Context(), f, options)
		require.NoError(t, err)
		requireStrategy(t, f, result)
	})
}

func TestHerbrandFunctionsSurviveThePassesWithoutRepairs(t *testing.T) {
	t.Parallel()
	names, changed := []string{"hoist", "scheme", "expand", "ble", "qbce", "reduce"}, map[string]int{}
	sample.Each(t, 5000, func(random *rand.Rand) {
		f, options := sample.CNF(random), preprocess.Options{Strategy: true, PartialMove: true}
		if brute.Verdict(f) == formula.True {
			return
		}
		for range 1 + random.IntN(4) {
			options.Passes = append(options.Passes, names[random.IntN(len(names))])
		}
		result, err := preprocess.Run(t.Context(), f, options)
		require.NoError(t, err)
		requireStrategy(t, f, result)
		for _, count := range result.Counts {
			changed[count.Pass] += min(count.Changes, 1)
		}
	})
	assert.Greater(t, min(changed["hoist"], changed["scheme"], changed["expand"]), 30)
}

func TestStrategiesOfMidSizedFormulasSurvive(t *testing.T) {
	t.Parallel()
	sample.Each(t, 300, func(random *rand.Rand) {
		// Expansion makes a table of all plays, which is slow to check.
		f, options := sample.MidSized(random), preprocess.Options{Strategy: true, Without: []string{"expand"}}
		for _, p := range passes {
			if random.IntN(3) == 0 {
				options.Without = append(options.Without, p.Name)
			}
		}
		result, err := preprocess.Run(t.Context(), f, options)
		require.NoError(t, err)
		requireStrategy(t, f, result)
	})
}

func TestStrategiesSurviveReconstruction(t *testing.T) {
	t.Parallel()
	sample.Each(t, 4000, func(random *rand.Rand) {
		f := sample.CNF(random)
		result, err := preprocess.Reconstruct(t.Context(), f)
		require.NoError(t, err)
		requireStrategy(t, f, result)
	})
}

func TestAStrategyMustBeAskedFor(t *testing.T) {
	result, err := preprocess.Run(t.Context(), instance.Phi(2), preprocess.Options{})
	require.NoError(t, err)
	_, err = result.Record.RestoreStrategy(t.Context(), &formula.Strategy{Verdict: formula.True})
	assert.ErrorIs(t, err, preprocess.ErrStrategyLost)
}
