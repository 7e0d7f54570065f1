package depscheme

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// meetings reads the definition off the gates: two literals meet if, with the
// negations pushed inwards, a disjunction has them below different inputs.
type meetings struct {
	gates map[formula.Var]formula.Gate
	meet  map[[2]formula.Lit]bool
	below map[formula.Lit][]formula.Lit
}

// disjunctions spells a literal of a gate as a conjunction of disjunctions.
func disjunctions(gate formula.Gate, negated bool) (all [][]formula.Lit) {
	in := gate.Inputs
	switch gate.Op {
	case formula.Xor:
		return [][]formula.Lit{{in[0], in[1].NotIf(negated)}, {in[0].Not(), in[1].NotIf(!negated)}}
	case formula.Ite:
		return [][]formula.Lit{{in[0].Not(), in[1].NotIf(negated)}, {in[0], in[2].NotIf(negated)}}
	}
	for _, l := range in {
		all = append(all, []formula.Lit{l.NotIf(negated)})
	}
	if (gate.Op == formula.Or) != negated {
		return [][]formula.Lit{slices.Concat(all...)}
	}
	return all
}

func (m meetings) visit(l formula.Lit) []formula.Lit {
	gate, isGate := m.gates[l.Var()]
	if !isGate {
		return []formula.Lit{l}
	}
	if below, isKnown := m.below[l]; isKnown {
		return below
	}
	var below []formula.Lit
	for _, inputs := range disjunctions(gate, l.Negated()) {
		var earlier []formula.Lit
		for _, input := range inputs {
			for _, a := range m.visit(input) {
				for _, b := range earlier {
					m.meet[[2]formula.Lit{a, b}], m.meet[[2]formula.Lit{b, a}] = true, true
				}
			}
			earlier = append(earlier, m.visit(input)...)
		}
		below = append(below, earlier...)
	}
	m.below[l], _ = formula.Normalize(below)
	return m.below[l]
}

func (m meetings) reached(n naive, from formula.Lit, rule Rule) map[formula.Lit]bool {
	ends := map[formula.Lit]bool{}
	for entries := []formula.Lit{from}; len(entries) > 0; entries = entries[1:] {
		for l := range formula.Lit(2 * len(n.depth)) {
			if ends[l] || !m.meet[[2]formula.Lit{entries[0], l}] {
				continue
			}
			if ends[l] = true; n.links(from.Var(), l) {
				if entries = append(entries, l.Not()); rule == AnyPolarity {
					entries = append(entries, l)
				}
			}
		}
	}
	return ends
}

func sparseCircuit(t *testing.T, random *rand.Rand) *formula.Circuit {
	t.Helper()
	vars := 4 + random.IntN(7)
	c := instance.RandomCircuit(random, instance.Shape{Vars: vars, Blocks: 2 + random.IntN(4), Size: 3 + random.IntN(vars), Width: 3})
	c.Output = c.Output.NotIf(random.IntN(2) == 0)
	c, err := circuit.Prenex(t.Context(), c, circuit.PrenexOptions{})
	require.NoError(t, err)
	return c
}

func TestGatePathsFollowTheirDefinition(t *testing.T) {
	stronger := 0
	sample.Each(t, 300, func(random *rand.Rand) {
		c := sparseCircuit(t, random)
		m := meetings{map[formula.Var]formula.Gate{}, map[[2]formula.Lit]bool{}, map[formula.Lit][]formula.Lit{}}
		var gates []formula.Var
		for _, gate := range c.Gates {
			m.gates[gate.Var], gates = gate, append(gates, gate.Var)
		}
		m.visit(c.Output)
		n, encoded := naive{depth: c.Prefix.Depths(c.MaxVar)}, logic.EncodeNNF(c).CNF
		for _, rule := range rules {
			want := func(x, y formula.Var) bool {
				if n.depth[x] == 0 || !n.trivial(x, y) {
					return false
				}
				if rule.isForUniversals() {
					return newNaive(encoded).by(rule)(x, y)
				}
				pos, neg := m.reached(n, x.Pos(), rule), m.reached(n, x.Neg(), rule)
				if rule == AnyPolarity {
					return pos[y.Pos()] || pos[y.Neg()] || neg[y.Pos()] || neg[y.Neg()]
				}
				return pos[y.Pos()] && neg[y.Neg()] || pos[y.Neg()] && neg[y.Pos()]
			}
			requireEqual(t, encoded, NewGatePaths(c, rule), func(x, y formula.Var) bool { return max(x, y) <= c.MaxVar && want(x, y) })
		}

		tseitin, err := circuit.ToCNF(t.Context(), c, circuit.PrenexOptions{})
		require.NoError(t, err)
		onGates, onClauses := count(t, NewGatePaths(c, Reflexive)), count(t, NewResolutionPaths(tseitin, Options{Hidden: gates}))
		require.LessOrEqual(t, onGates, onClauses)
		if onGates < onClauses {
			stronger++
		}
	})
	assert.Greater(t, stronger, 50)
}

func TestSkolemFunctionsNeedOnlyThePairsOnGates(t *testing.T) {
	sample.Each(t, 1000, func(random *rand.Rand) {
		c := sparseCircuit(t, random)
		encoding, want := logic.EncodeNNF(c), brute.Verdict(c)
		require.NoError(t, encoding.Validate())
		isGate := func(v formula.Var) bool { return slices.Contains(encoding.Gates, v) }
		for _, rule := range rules {
			require.Equal(t, want, verdictUnder(encoding.CNF, NewGatePaths(c, rule), isGate), "rule %d\n%v", rule, sample.Text{Formula: c})
		}
	})
}

func TestClausesSpelledAsGatesKeepTheirRelations(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		f := tangled(random)
		for _, rule := range rules {
			requireEqual(t, f, NewGatePaths(circuit.FromCNF(f), rule), NewPaths(f, rule, Options{}).Depends)
		}
	})
}
