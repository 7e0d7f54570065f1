package logic_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestSweepingLeavesOneNodeForEachFunction(t *testing.T) {
	// More inputs than a word of plays can cover, so that SAT calls must tell some apart.
	const inputs = 10
	sample.Each(t, 200, func(random *rand.Rand) {
		c := instance.RandomCircuit(random, instance.Shape{Vars: inputs, Blocks: 1, Size: 80, Width: 3})
		g, _ := logic.Load(logic.Basis(random.IntN(3)), c, effort.Allow(t.Context(), effort.Unlimited))
		swept, images := logic.Sweep(g)

		tables, before, after := make([][1 << (inputs - logic.TableSize)]uint64, g.Len()), make(logic.Simulation, g.Len()), make(logic.Simulation, swept.Len())
		for row := range len(tables[0]) {
			for i, v := range before.Enumerate(c.Prefix[0].Vars) {
				before[v] = -uint64(row >> i & 1)
			}
			copy(after, before[:c.MaxVar+1])
			before.Run(g)
			after.Run(swept)
			for v := range g.Len() {
				require.Equal(t, before[v], after.Of(images[v]))
				tables[v][row] = before[v]
			}
		}
		for v := c.MaxVar + 1; v < g.Len(); v++ {
			require.Equal(t, images[slices.Index(tables, tables[v])], images[v])
		}
	})
}

// dense is a circuit of constraints, so that its output is rarely true, and often never.
func dense(random *rand.Rand, g *logic.Graph, inputs int) formula.Lit {
	pick := func() formula.Lit {
		return formula.Var(1 + random.IntN(int(g.Len())-1)).Pos().NotIf(random.IntN(2) == 0)
	}
	for range 4 * inputs {
		g.Gate([...]formula.Op{formula.And, formula.Xor, formula.Xor}[random.IntN(3)], pick(), pick())
	}
	goal := logic.True
	for range 3 * inputs / 2 {
		goal = g.And(goal, g.Or(pick(), pick()))
	}
	return goal
}

func TestTheProverAgreesWithASATSolver(t *testing.T) {
	check := func(t *testing.T) {
		verdicts := map[formula.Verdict]int{}
		sample.Each(t, 100, func(random *rand.Rand) {
			inputs, meter := 8+random.IntN(20), effort.Allow(t.Context(), effort.Unlimited)
			prover := logic.NewProver(formula.Var(inputs), meter)
			for range 3 {
				var g *logic.Graph
				var goal formula.Lit
				prover.Begin(func(to *logic.Graph) formula.Lit {
					g, goal = to, dense(random, to, inputs)
					return goal
				})
				verdict := formula.Unknown
				for verdict == formula.Unknown {
					verdict = prover.Run(1 + random.Int64N(5000))
				}
				verdicts[verdict]++
				require.Equal(t, logic.NewEncoder(g, meter).Solve(effort.Unlimited, goal), verdict)
				if verdict == formula.True {
					plays := make(logic.Simulation, g.Len())
					for v := formula.Var(1); int(v) <= inputs; v++ {
						plays[v] = uint64(logic.Constant(prover.Holds(v)))
					}
					plays.Run(g)
					require.EqualValues(t, 1, plays.Of(goal)&1)
				}
			}
		})
		require.Greater(t, min(verdicts[formula.True], verdicts[formula.False]), 60)
	}
	t.Run("tuned", check)
	t.Run("frantic", func(t *testing.T) {
		sample.Frantic(t, "sweep")
		check(t)
	})
}

// multiply adds up partial products by full adders, which it spells in one of two ways.
func multiply(g *logic.Graph, width int, byMultiplexers bool) (product []formula.Lit) {
	product = make([]formula.Lit, 2*width)
	for i := range width {
		carry := logic.False
		for j := range width {
			a, b := product[i+j], g.And(formula.Var(1+i).Pos(), formula.Var(1+width+j).Pos())
			if byMultiplexers {
				product[i+j], carry = g.Xor(a, g.Xor(b, carry)), g.Ite(g.Xor(b, carry), a, b)
			} else {
				product[i+j], carry = g.Xor(g.Xor(a, b), carry), g.Or(g.And(a, b), g.And(carry, g.Or(a, b)))
			}
		}
		product[i+width] = carry
	}
	return product
}

func TestTheProverSeesThatTwoMultipliersAreEqual(t *testing.T) {
	const width = 24
	prover := logic.NewProver(2*width, effort.Allow(t.Context(), effort.Unlimited))
	prover.Begin(func(g *logic.Graph) (differ formula.Lit) {
		other := multiply(g, width, true)
		for i, bit := range multiply(g, width, false) {
			differ = g.Or(differ, g.Xor(bit, other[i]))
		}
		return differ
	})
	require.Equal(t, formula.False, prover.Run(20_000_000))
}
