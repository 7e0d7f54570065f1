package session

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// winningMoves spells all of them, by brute force.
func winningMoves(f formula.Formula) (moves []string) {
	block := f.Head().Prefix.Outermost()
	for bits := range 1 << len(block.Vars) {
		move := make([]formula.Lit, len(block.Vars))
		for i, v := range block.Vars {
			move[i] = v.Pos().NotIf(bits>>i&1 == 1)
		}
		if brute.Verdict(f, move...) == block.Quantifier.Win() {
			moves = append(moves, strings.Join(portfolio.Spell(f, move), " "))
		}
	}
	return moves
}

func readText(t *testing.T, text string) formula.Formula {
	t.Helper()
	f, err := parse.Read(t.Context(), strings.NewReader(text), parse.Options{})
	require.NoError(t, err)
	return f
}

func TestEnumerationAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	var several [2]int
	sample.Each(t, 600, func(random *rand.Rand) {
		f, err := circuit.EnsurePrenex(t.Context(), sample.Small(random), solve.Options{}.Prenex)
		require.NoError(t, err)
		want, text := winningMoves(f), sample.Text{Formula: f}
		if len(want) > 2 {
			several[f.Head().Prefix.Outermost().Quantifier]++
		}
		for _, hasNoSearch := range []bool{false, true} {
			var got []string
			lister := enumeration{hasNoSearch: hasNoSearch, yield: func(result portfolio.Result) bool {
				require.Equal(t, portfolio.Spell(f, result.Assignment), append([]string(nil), result.Move...))
				got = append(got, strings.Join(result.Move, " "))
				return true
			}}
			for _, c := range []enumeration{lister, {hasNoSearch: hasNoSearch}} {
				tally, err := c.run(t.Context(), f, portfolio.Options{})
				require.NoError(t, err)
				require.True(t, tally.IsComplete)
				require.Equal(t, brute.Verdict(f), tally.Verdict, "%v", text)
				require.EqualValues(t, len(want), tally.Moves.Int64(), "%v", text)
			}
			require.ElementsMatch(t, want, got, "%v", text)
		}
	})
	assert.Greater(t, min(several[0], several[1]), 20)
}

func TestEnumerationBehindAPipeIsForItsFirstFormula(t *testing.T) {
	f := readText(t, "p cnf 9 3\ne 3 5 9 0\na 1 0\ne 2 0\n3 5 0\n3 1 2 0\n-3 -1 -2 0\n")
	simplified, err := preprocess.Run(t.Context(), f, preprocess.Options{Passes: []string{"reduce"}})
	require.NoError(t, err)
	written, err := simplified.ForPipe(t.Context())
	require.NoError(t, err)
	var got []string
	_, err = Enumerate(t.Context(), readText(t, sample.Text{Formula: written}.String()), portfolio.Options{}, func(result portfolio.Result) bool {
		got = append(got, strings.Join(result.Move, " "))
		return true
	})
	require.NoError(t, err)
	assert.ElementsMatch(t, winningMoves(f), got)
}

// The clause is encoded through a chain of gates, so a model needs each variable.
func TestCountDoesNotVisitEachMove(t *testing.T) {
	const n = 80
	var text strings.Builder
	text.WriteString("e")
	for v := range n {
		fmt.Fprint(&text, " ", v+1)
	}
	fmt.Fprintf(&text, " 0\na %d 0\n", n+1)
	for v := 1; v <= n; v++ {
		fmt.Fprintf(&text, "e %d 0\n", n+1+v)
	}
	for v := 1; v <= n; v++ {
		fmt.Fprintf(&text, "%[1]d -%[2]d 0 %[1]d -%[3]d 0 -%[1]d %[2]d %[3]d 0\n", n+1+v, n+v, v)
	}
	fmt.Fprintf(&text, "%d 0\n", 2*n+1)
	tally, err := Enumerate(t.Context(), readText(t, text.String()), portfolio.Options{}, nil)
	require.NoError(t, err)
	assert.Equal(t, new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), n), big.NewInt(1)), tally.Moves)
}

func TestCountsOfIndependentPartsAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	apart := map[[2]formula.Quantifier]int{}
	sample.Each(t, 1000, func(random *rand.Rand) {
		f := withWideMove(random, sample.SideBySide(random))
		tally, err := Enumerate(t.Context(), f, portfolio.Options{}, nil)
		require.NoError(t, err)
		require.EqualValues(t, len(winningMoves(f)), tally.Moves.Int64(), "%v", sample.Text{Formula: f})
		if parts := independentMoves(t.Context(), f); parts != nil && tally.Moves.Sign() > 0 {
			apart[[...]formula.Quantifier{parts.player, parts.Player}]++
		}
	})
	assert.Len(t, apart, 4)
}

// disjointClauses has so many clauses of two variables each, and as many unread variables.
func disjointClauses(n formula.Var) *formula.CNF {
	f := &formula.CNF{Header: formula.Header{MaxVar: 3 * n}}
	for v := formula.Var(1); v <= 3*n; v += 3 {
		f.Prefix = f.Prefix.Append(formula.Exists, v, v+1, v+2)
		f.Clauses.Add(v.Pos(), (v + 1).Pos())
	}
	return f
}

func TestIndependentPartsMultiply(t *testing.T) {
	tally, err := Enumerate(t.Context(), disjointClauses(100), portfolio.Options{}, nil)
	require.NoError(t, err)
	assert.Equal(t, new(big.Int).Exp(big.NewInt(6), big.NewInt(100), nil), tally.Moves)
}

func TestEnumerationStopsWhenAsked(t *testing.T) {
	f := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 90, Blocks: 1, Size: 20, Width: 3})
	seen := 0
	tally, err := Enumerate(t.Context(), f, portfolio.Options{}, func(portfolio.Result) bool { seen++; return seen < 5 })
	require.NoError(t, err)
	assert.Equal(t, 5, seen)
	assert.EqualValues(t, 5, tally.Moves.Int64())
	assert.False(t, tally.IsComplete)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	tally, err = Enumerate(ctx, f, portfolio.Options{}, func(portfolio.Result) bool { cancel(); return true })
	require.NoError(t, err)
	assert.Equal(t, formula.True, tally.Verdict)
	assert.False(t, tally.IsComplete)

	_, err = Enumerate(t.Context(), f, portfolio.Options{Solve: solve.Options{Strategy: true}}, nil)
	require.ErrorContains(t, err, "neither a strategy nor a proof")
}
