package symmetry_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/symmetry"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/preprocess"
)

func TestBreakingKeepsTheVerdictAndAddsNoWinningMove(t *testing.T) {
	symmetric, forbidden := map[formula.Verdict]int{}, 0
	sample.Each(t, 1000, func(random *rand.Rand) {
		f := sample.Symmetric(random)
		// Some searches run out of steps.
		group := symmetry.Find(f, effort.Allow(t.Context(), 1000<<random.IntN(16)))
		broken, verdict := group.Break(f), brute.Verdict(f)
		require.NoError(t, broken.Validate())
		require.Equal(t, verdict, brute.Verdict(broken), "%v", sample.Text{Formula: f})
		if group.Moved(2) > 0 {
			symmetric[verdict]++
		}
		first := f.Head().Prefix.Outermost()
		var move []formula.Lit
		for _, v := range first.Vars {
			move = append(move, v.Pos().NotIf(random.IntN(2) == 0))
		}
		if before := brute.Verdict(f, move...); before != brute.Verdict(broken, move...) {
			require.Equal(t, first.Quantifier.Win(), before, "%v after %v", sample.Text{Formula: f}, move)
			forbidden++
		}
	})
	assert.Greater(t, min(symmetric[formula.True], symmetric[formula.False], forbidden), 50)
}

func TestFactoringKeepsTheVerdict(t *testing.T) {
	factored := 0
	sample.Each(t, 500, func(random *rand.Rand) {
		// Two or three literals join the same clauses.
		plain := sample.CNF(random)
		f := &formula.CNF{Header: plain.Header}
		var twins []formula.Lit
		for range 2 + random.IntN(2) {
			f.MaxVar++
			block := formula.Prefix{}.Append(formula.Quantifier(random.IntN(2)), f.MaxVar)
			f.Prefix, twins = [...]formula.Prefix{block.Concat(f.Prefix), f.Prefix.Concat(block)}[random.IntN(2)], append(twins, f.MaxVar.Pos())
		}
		f.Names = formula.Names{}
		for clause := range plain.Clauses.All() {
			f.Clauses.Add(append(append([]formula.Lit{}, clause...), twins[:len(twins)*random.IntN(2)]...)...)
		}
		made := symmetry.Factor(f, effort.Allow(t.Context(), effort.Unlimited))
		require.NoError(t, made.Validate())
		require.Equal(t, brute.Verdict(f), brute.Verdict(made), "%v", sample.Text{Formula: f})
		factored += min(int(made.MaxVar-f.MaxVar), 1)
	})
	assert.Greater(t, factored, 250)
}

func TestPigeonsTakeFewConflictsEvenAfterElimination(t *testing.T) {
	sample.Each(t, 5, func(random *rand.Rand) {
		meter := effort.Allow(t.Context(), effort.Unlimited)
		made, err := preprocess.Run(t.Context(), sample.Pigeons(random, 14), preprocess.Options{Passes: []string{"eliminate"}})
		require.NoError(t, err)
		require.Less(t, made.Formula.Head().Prefix.Count(formula.Exists), 14*15)
		f := symmetry.Factor(made.Formula.(*formula.CNF), meter)
		group := symmetry.Find(f, meter)
		assert.InDelta(t, 1, group.Moved(14*15), 0)
		g, output := logic.Load(logic.AllGates, group.Break(f), meter)
		assert.Equal(t, formula.False, logic.NewEncoder(g, meter).Solve(1000, output))
	})
}
