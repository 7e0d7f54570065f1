package preprocess_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// requireSound simplifies f, solves the result and restores the answer. It
// returns what each pass did.
func requireSound(t *testing.T, f formula.Formula, options preprocess.Options) []preprocess.Count {
	t.Helper()
	before := sample.Text{Formula: f}.String()
	result, err := preprocess.Run(t.Context(), f, options)
	require.NoError(t, err)
	require.NoError(t, result.Formula.Validate())
	require.Equal(t, before, sample.Text{Formula: f}.String(), "the argument changed")

	answer, err := solve.Solve(t.Context(), result.Formula, solve.Options{})
	require.NoError(t, err)
	sample.RequireAnswer(t, f, answer.Verdict, result.Record.Restore(answer.Verdict, answer.Assignment))
	return result.Counts
}

func takes(p preprocess.Pass, f formula.Formula) bool {
	_, isCNF := f.(*formula.CNF)
	return isCNF && p.CNF || !isCNF && p.Circuit
}

var passes = preprocess.Passes()

func sampleFor(p preprocess.Pass, random *rand.Rand) formula.Formula {
	for {
		if f := sample.Small(random); takes(p, f) {
			return f
		}
	}
}

func TestEachPassAlone(t *testing.T) {
	for _, p := range passes {
		t.Run(p.Name, func(t *testing.T) {
			t.Parallel()
			changes := 0
			sample.Each(t, 1500, func(random *rand.Rand) {
				for _, count := range requireSound(t, sampleFor(p, random), preprocess.Options{Passes: []string{p.Name}}) {
					if count.Pass == p.Name {
						changes += count.Changes
					}
				}
			})
			assert.Positive(t, changes, "the samples never trigger the pass")
		})
	}
}

func TestRandomSequencesOfPasses(t *testing.T) {
	t.Parallel()
	sample.Each(t, 6000, func(random *rand.Rand) {
		f := sample.Small(random)
		var names []string
		for length := 2 + random.IntN(6); len(names) < length; {
			if p := passes[random.IntN(len(passes))]; takes(p, f) {
				names = append(names, p.Name)
			}
		}
		requireSound(t, f, preprocess.Options{Passes: names})
	})
}

func TestDefaultSimplification(t *testing.T) {
	t.Parallel()
	sample.Each(t, 6000, func(random *rand.Rand) { requireSound(t, sample.Small(random), preprocess.Options{}) })
}

func TestCompactGivesUpAnExpansionThatGrows(t *testing.T) {
	f := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 300, Blocks: 3, Size: 900, Width: 5})
	f.Prefix = formula.Prefix{}.Append(formula.Forall, f.Prefix[0].Vars[:3]...).
		Append(formula.Exists, slices.Concat(f.Prefix[0].Vars[3:], f.Prefix[1].Vars, f.Prefix[2].Vars)...)
	size := func(options preprocess.Options) int {
		options.PartialMove, options.Without = true, []string{"trivial"}
		result, err := preprocess.Run(t.Context(), f, options)
		require.NoError(t, err)
		return result.Formula.Size()
	}
	assert.Greater(t, size(preprocess.Options{}), 2*f.Size())
	assert.LessOrEqual(t, size(preprocess.Options{Compact: true}), f.Size()+f.Size()/10)
}

func TestPhiHasNoBlockedClause(t *testing.T) {
	result, err := preprocess.Run(t.Context(), instance.Phi(3), preprocess.Options{Passes: []string{"qbce"}})
	require.NoError(t, err)
	assert.Equal(t, 18, result.Formula.Size())
}

func TestPassNamesAreChecked(t *testing.T) {
	_, err := preprocess.Run(t.Context(), instance.CR(2), preprocess.Options{Passes: []string{"magic"}})
	require.ErrorContains(t, err, `unknown pass "magic"`)
	_, err = preprocess.Run(t.Context(), instance.CR(2), preprocess.Options{Passes: []string{"hash"}})
	require.ErrorContains(t, err, "not for this input's format")
}

func TestMidSizedFormulasKeepTheirValue(t *testing.T) {
	t.Parallel()
	sample.Each(t, 200, func(random *rand.Rand) {
		f := sample.MidSized(random)
		options := preprocess.Options{PartialMove: random.IntN(2) == 0}
		for _, p := range passes {
			if random.IntN(4) == 0 {
				options.Without = append(options.Without, p.Name)
			}
		}
		result, err := preprocess.Run(t.Context(), f, options)
		require.NoError(t, err)
		want, err := solve.Solve(t.Context(), f, solve.Options{})
		require.NoError(t, err)
		got, err := solve.Solve(t.Context(), result.Formula, solve.Options{})
		require.NoError(t, err)
		require.Equal(t, want.Verdict, got.Verdict, "%v", sample.Text{Formula: f})
	})
}

func TestAPartialMoveCanBeCompleted(t *testing.T) {
	t.Parallel()
	incomplete := 0
	sample.Each(t, 4000, func(random *rand.Rand) {
		f := sample.CNF(random)
		names := []string{"reduce", "ble", "expand", "ble", "pure", "expand"}
		result, err := preprocess.Run(t.Context(), f, preprocess.Options{Passes: names[random.IntN(3):], PartialMove: true})
		require.NoError(t, err)
		answer, err := solve.Solve(t.Context(), result.Formula, solve.Options{})
		require.NoError(t, err)
		move := result.Record.Restore(answer.Verdict, answer.Assignment)
		require.Equal(t, brute.Verdict(f), answer.Verdict, "%v", sample.Text{Formula: f})
		require.Equal(t, answer.Verdict, brute.Verdict(f, move...), "%v", sample.Text{Formula: f})
		if outermost := f.Prefix.Outermost(); answer.Verdict == outermost.Quantifier.Win() && len(move) < len(outermost.Vars) {
			incomplete++
		}
	})
	assert.Positive(t, incomplete)
}

func TestFrozenVariablesKeepTheirMeaning(t *testing.T) {
	t.Parallel()
	sample.Each(t, 3000, func(random *rand.Rand) {
		var f formula.Formula = sample.CNF(random)
		if random.IntN(4) == 0 {
			f = sample.Circuit(random)
		}
		frozen := f.Head().Prefix.Outermost().Vars
		frozen = frozen[random.IntN(len(frozen)):]
		result, err := preprocess.Run(t.Context(), f, preprocess.Options{Freeze: frozen, PartialMove: true})
		require.NoError(t, err)
		require.Subset(t, result.Formula.Head().Prefix.Outermost().Vars, frozen)
		if head := result.Formula.Head(); head.Prefix.Count(formula.Exists) > 14 {
			return
		}
		for range 4 {
			var given []formula.Lit
			for _, v := range frozen {
				given = append(given, v.Pos().NotIf(random.IntN(2) == 0))
			}
			require.Equal(t, brute.Verdict(f, given...), brute.Verdict(result.Formula, given...), "under %v\n%v", given, sample.Text{Formula: f})
		}
	})
}

func TestReconstructionKeepsValueAndMove(t *testing.T) {
	t.Parallel()
	found := map[string]int{}
	sample.Each(t, 10000, func(random *rand.Rand) {
		f := sample.CNF(random)
		result, err := preprocess.Reconstruct(t.Context(), f)
		require.NoError(t, err)
		answer, err := solve.Solve(t.Context(), result.Formula, solve.Options{})
		require.NoError(t, err)
		sample.RequireAnswer(t, f, answer.Verdict, result.Record.Restore(answer.Verdict, answer.Assignment))
		for _, count := range result.Counts {
			found[count.Pass] += count.Changes
		}
	})
	for kind, count := range found {
		assert.Positive(t, count, kind)
	}
}
