package abstraction

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// addWords appends blocks of alternating players to a prefix, and returns their variables.
func addWords(n *logic.Netlist, head *formula.Header, first formula.Quantifier, sizes ...int) (words [][]formula.Lit) {
	for _, size := range sizes {
		word := make([]formula.Lit, size)
		for i := range word {
			word[i] = n.NewVar().Pos()
			head.Prefix = head.Prefix.Append(first, word[i].Var())
		}
		words, first = append(words, word), first.Opponent()
	}
	return words
}

func equal(n *logic.Netlist, one, other []formula.Lit) formula.Lit {
	bits := make([]formula.Lit, len(one))
	for i := range bits {
		bits[i] = n.Add(0, formula.Xor, one[i], other[i]).Not()
	}
	return n.Add(0, formula.And, bits...)
}

// guardedByEqualities returns constraints that hold only where two bits of the second
// player equal signals of earlier blocks.
func guardedByEqualities(random *rand.Rand) formula.Formula {
	n, head, first := logic.NewNetlist(0), formula.Header{}, formula.Quantifier(random.IntN(2))
	words := addWords(n, &head, first, []int{3, 2, 2, 2, 1}[:2+random.IntN(4)]...)
	anyBefore := func(end int) formula.Lit {
		word := words[random.IntN(end)]
		return word[random.IntN(len(word))].NotIf(random.IntN(2) == 0)
	}
	constraints := make([]formula.Lit, 2+random.IntN(4*len(words)))
	for i := range constraints {
		level := 1 + 2*random.IntN(len(words)/2)
		signals := []formula.Lit{anyBefore(level), n.Add(0, formula.Or, anyBefore(level), anyBefore(level))}
		guard := equal(n, words[level], signals)
		constraints[i] = n.Add(0, formula.Or, guard.Not(), anyBefore(len(words)), n.Add(0, formula.And, anyBefore(len(words)), anyBefore(len(words))))
	}
	return n.Circuit(head, n.Add(0, formula.And, constraints...).NotIf(first == formula.Forall))
}

func TestRepliesWithTermsAgreeWithBruteForce(t *testing.T) {
	var formulas, withTerms int
	var last *solver
	start := func(ctx context.Context, f formula.Formula, config engine.Config) (engine.Engine, error) {
		e, err := New(ctx, f, config)
		if config.Team == nil {
			if formulas++; last != nil && last.further.end > 0 {
				withTerms++
			}
			last = e.(*solver)
		}
		return e, err
	}
	sample.CheckEngineOn(t, start, engine.Mode{}, 500, guardedByEqualities)
	require.Greater(t, 2*withTerms, formulas)
}

// The formula is ∃x ∀u ∃y. (u = x → y) ∧ (u = x → ¬y). Constants would refute one x at a time.
func TestOneReplyWithTermsRefutesEveryValueOfAWord(t *testing.T) {
	n, head := logic.NewNetlist(0), formula.Header{}
	words := addWords(n, &head, formula.Exists, 40, 40, 1)
	differ, y := equal(n, words[0], words[1]).Not(), words[2][0]
	f := n.Circuit(head, n.Add(0, formula.And, n.Add(0, formula.Or, differ, y), n.Add(0, formula.Or, differ, y.Not())))
	e, err := New(t.Context(), f, engine.Config{})
	require.NoError(t, err)
	defer e.Close()
	require.Equal(t, formula.False, e.Search(t.Context(), 1_000_000))
	require.Less(t, e.Stats().Refinements, int64(5))
}
