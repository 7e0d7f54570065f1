package logic_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// ring has each existential variable say whether two neighbouring universal ones differ.
func ring(n formula.Var) *formula.DQBF {
	f := &formula.CNF{Header: formula.Header{MaxVar: 2 * n, Prefix: formula.Prefix{{Quantifier: formula.Forall}, {Quantifier: formula.Exists}}}}
	d := &formula.DQBF{Relaxation: f}
	for a := formula.Var(1); a <= n; a++ {
		b, y := a%n+1, n+a
		f.Prefix[0].Vars, f.Prefix[1].Vars = append(f.Prefix[0].Vars, a), append(f.Prefix[1].Vars, y)
		d.Dependencies = append(d.Dependencies, formula.Dependency{Var: y, On: []formula.Var{a, b}})
		for _, l := range []formula.Lit{a.Pos(), a.Neg()} {
			f.Clauses.Add(l, b.Pos(), y.Neg().NotIf(l.Negated()))
			f.Clauses.Add(l, b.Neg(), y.Pos().NotIf(l.Negated()))
		}
	}
	return d
}

func TestARingTakesLinearSteps(t *testing.T) {
	steps := func(n formula.Var) int64 {
		d, meter := ring(n), effort.Allow(t.Context(), effort.Unlimited)
		sets := henkin.Of(d)
		made, err := logic.ExpandDQBF(d.Relaxation, sets, sets.Blocking(meter), effort.Unlimited, meter)
		require.NoError(t, err)
		assert.Empty(t, made.Formula.Dependencies)
		assert.Equal(t, d.Relaxation.Size(), made.Formula.Relaxation.Size())
		return meter.Steps
	}
	assert.Less(t, steps(3000), 11*steps(300))
}
