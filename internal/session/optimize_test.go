package session

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/preprocess"
)

// withWideMove moves more variables into the first block, which goes to either player.
func withWideMove(random *rand.Rand, f formula.Formula) formula.Formula {
	head := f.Head()
	var first []formula.Var
	rest := head.Prefix.Filter(func(v formula.Var) bool {
		if len(first) < 5 && (len(first) < 2 || random.IntN(2) == 0) {
			first = append(first, v)
			return false
		}
		return true
	})
	head.Prefix = formula.Prefix{{Quantifier: formula.Quantifier(random.IntN(2)), Vars: first}}.Concat(rest)
	return f
}

// randomObjective counts, weighs, or reads a binary number. It may repeat variables.
func randomObjective(random *rand.Rand, f formula.Formula) Objective {
	o, vars, style := Objective{Maximize: random.IntN(2) == 0}, f.Head().Prefix.Outermost().Vars, random.IntN(4)
	for i := range len(vars) + min(len(vars), style) {
		weight := [...]*big.Int{
			new(big.Int).Lsh(big.NewInt(1), uint(30*i)), big.NewInt(3), big.NewInt(random.Int64N(15) - 5), big.NewInt(random.Int64N(3000)),
		}[style]
		o.Terms = append(o.Terms, Term{f.LitName(vars[i%len(vars)].Pos().NotIf(random.IntN(2) == 0)), weight})
	}
	return o
}

func (o Objective) valueOf(move []string) *big.Int {
	value := new(big.Int)
	for _, term := range o.Terms {
		if slices.Contains(move, term.Lit) {
			value.Add(value, term.Weight)
		}
	}
	return value
}

func (o Objective) isBetter(a, b *big.Int) bool { return a.Cmp(b) != 0 && a.Cmp(b) > 0 == o.Maximize }

func always(Best) bool { return true }

func (b Best) isOptimal() bool { return b.Value != nil && b.Value.Cmp(b.Bound) == 0 }

// sortOrAdd picks the encoding of the cost.
func sortOrAdd(t *testing.T, isSorted bool) {
	sample.Tune(t, map[bool]string{true: "optimize.most-sorted=3000", false: "optimize.most-sorted=0"}[isSorted])
}

func TestOptimaAgreeWithBruteForce(t *testing.T) {
	var improvements [2]int
	sample.Each(t, 2000, func(random *rand.Rand) {
		f := smallPrenex(t, random)
		if random.IntN(4) == 0 {
			f = sample.SideBySide(random)
		}
		f = withWideMove(random, f)
		sortOrAdd(t, random.IntN(2) == 0)
		o, moves, text := randomObjective(random, f), winningMoves(f), sample.Text{Formula: f}
		var latest *big.Int
		best, err := Optimize(t.Context(), f, o, portfolio.Options{}, func(b Best) bool {
			require.Contains(t, moves, strings.Join(b.Move, " "), "%v", text)
			require.Equal(t, portfolio.Spell(f, b.Assignment), b.Move)
			require.Zero(t, o.valueOf(b.Move).Cmp(b.Value))
			if latest != nil {
				require.True(t, o.isBetter(b.Value, latest))
				improvements[f.Head().Prefix[0].Quantifier]++
			}
			for _, move := range moves {
				require.False(t, o.isBetter(o.valueOf(strings.Fields(move)), b.Bound), "%v\n%v", o, text)
			}
			latest = b.Value
			return true
		})
		require.NoError(t, err)
		require.Equal(t, len(moves) > 0, best.Verdict == f.Head().Prefix.Outermost().Quantifier.Win())
		require.Equal(t, len(moves) > 0, best.isOptimal())
		require.Equal(t, latest, best.Value)
		for _, move := range moves {
			require.False(t, o.isBetter(o.valueOf(strings.Fields(move)), best.Value), "%v\n%v", o, text)
		}
	})
	assert.Greater(t, min(improvements[0], improvements[1]), 300)
}

func TestIndependentPartsAndUnreadVariablesAreOptimisedApart(t *testing.T) {
	f := disjointClauses(700)
	for maximize, want := range map[bool]int64{false: 700, true: 2100} {
		o := Objective{Maximize: maximize}
		for _, v := range f.Prefix[0].Vars {
			o.Terms = append(o.Terms, Term{f.LitName(v.Pos()), big.NewInt(1)})
		}
		best, err := Optimize(t.Context(), f, o, portfolio.Options{}, always)
		require.NoError(t, err)
		assert.True(t, best.isOptimal())
		assert.Equal(t, want, best.Value.Int64())
		assert.Equal(t, best.Value, o.valueOf(best.Move))
	}
}

func TestOptimizeKeepsTheBestSoFar(t *testing.T) {
	f := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 90, Blocks: 1, Size: 200, Width: 3})
	o := Objective{Maximize: true}
	for _, v := range f.Prefix[0].Vars {
		o.Terms = append(o.Terms, Term{f.LitName(v.Pos()), big.NewInt(1)})
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, stop := range []func(Best) bool{func(Best) bool { return false }, func(Best) bool { cancel(); return true }} {
		best, err := Optimize(ctx, f, o, portfolio.Options{}, stop)
		require.NoError(t, err)
		assert.Equal(t, formula.True, best.Verdict)
		assert.Equal(t, o.valueOf(best.Move), best.Value)
		assert.EqualValues(t, 90, best.Bound.Int64())
		assert.False(t, best.isOptimal())
	}
}

func TestOptimizeBehindAPipeIsForItsFirstFormula(t *testing.T) {
	simplified, err := preprocess.Run(t.Context(), readText(t, "p cnf 9 2\ne 3 5 9 0\na 1 0\n3 5 1 0\n9 5 0\n"), preprocess.Options{})
	require.NoError(t, err)
	written, err := simplified.ForPipe(t.Context())
	require.NoError(t, err)
	piped := readText(t, sample.Text{Formula: written}.String())
	best, err := Optimize(t.Context(), piped, Objective{Terms: []Term{{"3", big.NewInt(2)}, {"5", big.NewInt(5)}, {"9", big.NewInt(2)}}}, portfolio.Options{}, always)
	require.NoError(t, err)
	assert.Equal(t, []string{"3", "-5", "9"}, best.Move)

	_, err = Optimize(t.Context(), piped, Objective{Terms: []Term{{"-1", big.NewInt(1)}}}, portfolio.Options{}, always)
	require.ErrorContains(t, err, `"1", which is no variable of the outermost block`)
}

// Here the engines that keep what they learn have many of the answers.
func TestSortersAndAddersAgreeOnMidSizedFormulas(t *testing.T) {
	compared := 0
	sample.Each(t, 40, func(random *rand.Rand) {
		f := sample.MidSized(random)
		o := randomObjective(random, f)
		sortOrAdd(t, true)
		sorted, err := Optimize(t.Context(), f, o, portfolio.Options{}, always)
		require.NoError(t, err)
		sortOrAdd(t, false)
		added, err := Optimize(t.Context(), f, o, portfolio.Options{Threads: 3}, always)
		require.NoError(t, err)
		require.Equal(t, sorted.Value.String(), added.Value.String())
		if sorted.Value != nil {
			compared++
			played, err := portfolio.Solve(t.Context(), logic.Cofactor(f, added.Assignment...), portfolio.Options{})
			require.NoError(t, err)
			require.Equal(t, sorted.Verdict, played.Verdict)
		}
	})
	assert.Greater(t, compared, 8)
}
