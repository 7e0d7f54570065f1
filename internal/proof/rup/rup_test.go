package rup_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/proof/rup"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// follows is reverse unit propagation, done the slow and obvious way.
func follows(clauses [][]formula.Lit, lemma []formula.Lit) bool {
	isFalse := map[formula.Lit]bool{}
	for _, l := range lemma {
		isFalse[l] = true
	}
	for known := -1; known < len(isFalse); {
		known = len(isFalse)
		for _, clause := range clauses {
			open, _ := formula.Normalize(slices.DeleteFunc(slices.Clone(clause), func(l formula.Lit) bool { return isFalse[l] }))
			if len(open) == 0 {
				return true
			}
			if len(open) == 1 {
				isFalse[open[0].Not()] = true
			}
		}
	}
	return slices.ContainsFunc(lemma, func(l formula.Lit) bool { return isFalse[l.Not()] })
}

func checkerOf(maxVar formula.Var, clauses [][]formula.Lit) *rup.Checker {
	checker := rup.New(maxVar)
	for _, clause := range clauses {
		checker.Assume(clause...)
	}
	return checker
}

func TestAddAgreesWithPlainPropagation(t *testing.T) {
	var accepted, refused int
	sample.Each(t, 150, func(random *rand.Rand) {
		maxVar := formula.Var(12)
		clause := func(least, most int) (lits []formula.Lit) {
			for range least + random.IntN(most-least+1) {
				lits = append(lits, formula.Lit(2+random.IntN(2*int(maxVar))))
			}
			return lits
		}
		var clauses [][]formula.Lit
		for range 60 {
			clauses = append(clauses, clause(2, 6))
		}
		checker := checkerOf(maxVar, clauses)
		for range 8 {
			own, in := checker.MaxVar().Pos()+2, clause(2, 2)
			checker.Define(in[0], in[1])
			clauses = append(clauses, []formula.Lit{own, in[0].Not(), in[1].Not()}, []formula.Lit{own.Not(), in[0]}, []formula.Lit{own.Not(), in[1]})
			maxVar++
		}
		for range 40 {
			lemma := clause(1, 4)
			want := follows(clauses, lemma)
			require.Equal(t, want, checker.Add(lemma), "%v from %v", lemma, clauses)
			if want {
				accepted++
				clauses = append(clauses, lemma)
			} else {
				refused++
			}
		}
	})
	assert.Greater(t, min(accepted, refused), 1000)
}

func TestDeleteTakesOneCopy(t *testing.T) {
	const a, b, c, d formula.Lit = 2, 4, 6, 8
	checker := checkerOf(4, [][]formula.Lit{{a, b, c}, {a, b, c.Not()}, {a, b.Not(), d}, {a, b.Not(), d.Not()}})
	require.True(t, checker.Add([]formula.Lit{a, b}))
	checker.Delete([]formula.Lit{b, a})
	require.False(t, checker.Add([]formula.Lit{a}))
	require.True(t, checker.Add([]formula.Lit{a, b}) && checker.Add([]formula.Lit{b, a}))
	checker.Delete([]formula.Lit{a, b})
	require.True(t, checker.Add([]formula.Lit{a}))
}
