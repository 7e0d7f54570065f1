package certify

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// anyHerbrand returns functions that each copy or negate an earlier variable.
func anyHerbrand(random *rand.Rand, f *formula.CNF) *formula.Strategy {
	fs, earlier := logic.NewFunctions(formula.Forall, f.MaxVar), []formula.Lit{logic.False}
	for _, block := range f.Prefix {
		for _, v := range block.Vars {
			if block.Quantifier == formula.Exists {
				earlier = append(earlier, v.Pos())
			} else {
				fs.Of[v] = earlier[random.IntN(len(earlier))].NotIf(random.IntN(2) == 0)
			}
		}
	}
	return fs.Export(f)
}

// The check must not rest on reconstruction, so half of the proposals are damaged.
func TestAcceptedDefinitionsKeepEveryDefeat(t *testing.T) {
	var lost, refused int
	sample.Each(t, 1500, func(random *rand.Rand) {
		f := sample.CNF(random)
		found, err := circuit.Reconstruct(t.Context(), f)
		require.NoError(t, err)
		lits := found.Definitions.Lits()
		if len(lits) == 0 {
			return
		}
		isDamaged := random.IntN(2) == 0
		if isDamaged {
			lits[random.IntN(len(lits))] = lits[random.IntN(len(lits))].NotIf(random.IntN(2) == 0)
		}
		m, err := matchPrenex(f, anyHerbrand(random, f))
		require.NoError(t, err)
		canLose := func() formula.Verdict {
			return newSearch(t.Context(), m.graph, m.lost(t.Context())).tryQuickly(t.Context())
		}
		want, g := canLose(), logic.New(logic.BinaryAnds, f.MaxVar)
		definitions := m.definitionsOf(g, &found.Definitions)
		if !areHarmless(t.Context(), g, f, definitions) {
			refused++
			require.True(t, isDamaged, "%v", sample.Text{Formula: f})
			return
		}
		m.values = m.valuesUnder(g, definitions)
		require.Equal(t, want, canLose(), "%v", sample.Text{Formula: f})
		if want == formula.True {
			lost++
		}
	})
	assert.Greater(t, min(lost, refused), 50)
}

// The variable u wins by copying the last bit of a computation, which the clauses
// and the strategy each spell out.
func TestRestatedGatesAreMerged(t *testing.T) {
	const inputs, gates = 16, 100
	random := instance.Source(1)
	f := &formula.CNF{Header: formula.Header{MaxVar: inputs + gates + 1}}
	fs, u := logic.NewFunctions(formula.Forall, f.MaxVar), f.MaxVar
	values := []formula.Lit{logic.False}
	for v := formula.Var(1); v <= inputs; v++ {
		f.Prefix, values = f.Prefix.Append(formula.Exists, v), append(values, v.Pos())
	}
	f.Prefix = f.Prefix.Append(formula.Forall, u)
	for v := formula.Var(inputs + 1); v < u; v++ {
		a, b := v-1, v-2-formula.Var(random.IntN(inputs-1))
		f.Prefix = f.Prefix.Append(formula.Exists, v)
		if v%3 == 0 {
			values = append(values, fs.Graph.And(values[a], values[b]))
			f.Clauses.Add(v.Pos(), a.Neg(), b.Neg())
			f.Clauses.Add(v.Neg(), a.Pos())
			f.Clauses.Add(v.Neg(), b.Pos())
			continue
		}
		values = append(values, fs.Graph.Xor(values[a], values[b]))
		for _, isNegated := range []bool{false, true} {
			f.Clauses.Add(v.Pos(), a.Neg().NotIf(isNegated), b.Pos().NotIf(isNegated))
			f.Clauses.Add(v.Neg(), a.Pos().NotIf(isNegated), b.Pos().NotIf(isNegated))
		}
	}
	f.Clauses.Add(u.Pos(), (u - 1).Pos())
	f.Clauses.Add(u.Neg(), (u - 1).Neg())
	fs.Of[u] = values[u-1]

	m, err := matchPrenex(f, fs.Export(f))
	require.NoError(t, err)
	strategyNodes := m.graph.Len()
	require.True(t, m.substituteGates(t.Context(), m.propose(t.Context()), strategyNodes))
	for v := formula.Var(inputs + 1); v < u; v++ {
		require.NotEqual(t, v.Pos(), m.values[v])
		require.Less(t, m.values[v].Var(), strategyNodes)
	}
}
