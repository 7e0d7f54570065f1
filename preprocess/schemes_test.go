package preprocess_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/preprocess"
)

func TestEachSchemeReducesItsOwnFamily(t *testing.T) {
	const n = 20
	// These are the clauses that keep a universal literal.
	for pass, want := range map[string][3]int{"scheme": {0, 4 * n, 8*n - 4}, "scheme-tf": {0, 0, 8*n - 4}, "scheme-pure": {0, 4 * n, 2}} {
		var got [3]int
		for i, f := range []*formula.CNF{instance.Equality(n), instance.TwinEquality(n), instance.BridgedParity(n)} {
			result, err := preprocess.Run(t.Context(), f, preprocess.Options{Passes: []string{pass}})
			require.NoError(t, err)
			depths := f.Prefix.Depths(f.MaxVar)
			for _, l := range result.Formula.(*formula.CNF).Clauses.Lits() {
				if depths[l.Var()].Quantifier() == formula.Forall {
					got[i]++
				}
			}
		}
		assert.Equal(t, want, got, pass)
	}
}

// Sparse clauses are where resolution paths leave out most.
func TestStepsBySchemesKeepVerdictMoveAndStrategy(t *testing.T) {
	t.Parallel()
	names, verdicts := []string{"scheme", "scheme-tf", "scheme-pure"}, map[formula.Verdict]int{}
	sample.Each(t, 600, func(random *rand.Rand) {
		vars := 8 + random.IntN(6)
		f := instance.RandomCNF(random, instance.Shape{Vars: vars, Blocks: 2 + random.IntN(4), Size: 3*vars/2 + random.IntN(vars), Width: 3})
		options := preprocess.Options{Passes: []string{names[random.IntN(len(names))], names[random.IntN(len(names))]}}
		requireSound(t, f, options)
		options.Strategy, options.PartialMove = true, true
		result, err := preprocess.Run(t.Context(), f, options)
		require.NoError(t, err)
		requireStrategy(t, f, result)
		verdicts[brute.Verdict(f)]++
	})
	assert.Greater(t, min(verdicts[formula.True], verdicts[formula.False]), 80)
}
