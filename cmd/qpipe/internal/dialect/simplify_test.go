package dialect

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/dqbf"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/pipeline"
)

func TestSplitClausesKeepTheValue(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		given := instance.RandomCNF(random, instance.Shape{Vars: 10, Blocks: 3, Size: 5 + random.IntN(60), Width: 6})
		f, longest := *given, shortestSplit+random.IntN(3)
		splitClauses(&f, longest)
		for clause := range f.Clauses.All() {
			require.LessOrEqual(t, len(clause), longest)
		}
		result, err := pipeline.Solve(t.Context(), &f, pipeline.Options{})
		require.NoError(t, err)
		require.Equal(t, brute.Verdict(given), result.Verdict)
	})
}

func TestToQBFLeavesNoDependencySet(t *testing.T) {
	expanded := 0
	sample.Each(t, 10, func(random *rand.Rand) {
		// Each existential variable sees all universal ones but one.
		f := instance.RandomCNF(random, instance.Shape{Vars: 40, Blocks: 1, Size: 100 + random.IntN(200), Width: 4})
		vars := f.Prefix[0].Vars
		universal, existential := vars[:3], vars[3:]
		f.Prefix = formula.Prefix{{Quantifier: formula.Forall, Vars: universal}, {Quantifier: formula.Exists, Vars: existential}}
		d := &formula.DQBF{Relaxation: f}
		for i, v := range existential {
			d.Dependencies = append(d.Dependencies, formula.Dependency{Var: v, On: slices.Delete(slices.Clone(universal), i%3, i%3+1)})
		}
		plain, err := Plan{}.simplify(t.Context(), d, circuit.PrenexOptions{})
		require.NoError(t, err)
		expanded += min(len(plain.Dependencies), 1)
		linear, err := Plan{needsQBF: true}.simplify(t.Context(), d, circuit.PrenexOptions{})
		require.NoError(t, err)
		require.Empty(t, linear.Dependencies)
		want, err := dqbf.Solve(t.Context(), d, pipeline.Options{})
		require.NoError(t, err)
		got, err := pipeline.Solve(t.Context(), linear.Relaxation, pipeline.Options{})
		require.NoError(t, err)
		require.Equal(t, want.Verdict, got.Verdict)
	})
	assert.Positive(t, expanded)
}
