package sat_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/sat"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// client uses a solver as the engines do, and keeps a copy of its clauses.
type client struct {
	random *rand.Rand
	solver *sat.Solver
	formula.CNF
}

func newClient(meter *effort.Meter, random *rand.Rand, inputs int) *client {
	c := &client{random: random, solver: sat.New(meter)}
	c.Prefix = formula.Prefix{{Quantifier: formula.Exists}}
	c.solver.BeFrantic(random.IntN(4))
	for range inputs {
		c.newVar()
	}
	return c
}

func (c *client) newVar() formula.Lit {
	c.MaxVar = c.solver.NewVar()
	c.Prefix[0].Vars = append(c.Prefix[0].Vars, c.MaxVar)
	return c.MaxVar.Pos()
}

func (c *client) pick(count int) (lits []formula.Lit) {
	for _, v := range c.random.Perm(int(c.MaxVar))[:count] {
		lits = append(lits, formula.Var(v+1).Pos().NotIf(c.random.IntN(2) == 0))
	}
	return lits
}

func (c *client) add(clause ...formula.Lit) {
	c.Clauses.Add(clause...)
	c.solver.Add(clause...)
}

// addGate defines a new variable as a conjunction or a parity.
func (c *client) addGate() {
	in := c.pick(2)
	a, b, own := in[0], in[1], c.newVar()
	c.add(own, a.Not(), b.Not())
	if c.random.IntN(2) == 0 {
		c.add(own.Not(), a)
		c.add(own.Not(), b)
		return
	}
	c.add(own, a, b)
	c.add(own.Not(), a.Not(), b)
	c.add(own.Not(), a, b.Not())
}

// play grows the formula until it is false, and holds each call against an oracle.
// It returns how many calls have brought an eliminated variable back.
func (c *client) play(t *testing.T, maxVar formula.Var, batch int, oracle func(*formula.CNF, ...formula.Lit) formula.Verdict) (restorations int) {
	t.Helper()
	for {
		eliminated := c.solver.Eliminated()
		for range 1 + c.random.IntN(batch) {
			if c.MaxVar < maxVar && c.random.IntN(4) == 0 {
				c.addGate()
			} else {
				c.add(c.pick([]int{2, 3, 3, 3, 3, 3, 4, 4}[c.random.IntN(8)])...)
			}
		}
		assumptions := c.pick(c.random.IntN(4))
		want := oracle(&c.CNF, assumptions...)
		if c.solver.Eliminated() < eliminated {
			restorations++
		}
		switch c.random.IntN(4) {
		case 0:
			_, consistent := c.solver.Probe(assumptions...)
			require.True(t, consistent || want == formula.False)
		case 1:
			require.Contains(t, []formula.Verdict{want, formula.Unknown}, c.solver.SolveWithin(2, assumptions...))
		default:
			c.solver.Grant()
		}
		require.Equal(t, want, c.solver.Solve(assumptions...))
		if l := c.pick(1)[0]; c.solver.Fixed(l) {
			require.Equal(t, formula.False, oracle(&c.CNF, l.Not()))
		}
		if want == formula.True {
			requireModel(t, c.solver, &c.CNF)
			require.False(t, slices.ContainsFunc(assumptions, func(l formula.Lit) bool { return !c.solver.Holds(l) }))
			for v := formula.Var(1); v <= c.MaxVar; v++ {
				require.NotEqual(t, c.solver.Holds(v.Pos()), c.solver.Holds(v.Neg()))
			}
			continue
		}
		require.Subset(t, assumptions, c.solver.Failed())
		require.Equal(t, formula.False, oracle(&c.CNF, c.solver.Failed()...))
		if len(c.solver.Failed()) == 0 {
			return restorations
		}
	}
}

func TestAFranticSolverAgreesWithBruteForce(t *testing.T) {
	restorations := 0
	sample.Each(t, 300, func(random *rand.Rand) {
		oracle := func(f *formula.CNF, assumptions ...formula.Lit) formula.Verdict {
			return brute.Verdict(f, assumptions...)
		}
		restorations += newClient(unlimited(t), random, 7).play(t, 11, 20, oracle)
	})
	assert.Greater(t, restorations, 100)
}

// A solver that records a proof neither simplifies nor assigns out of order.
func TestAFranticSolverAgreesWithPlainSearch(t *testing.T) {
	oracle := func(f *formula.CNF, assumptions ...formula.Lit) formula.Verdict {
		s := sat.New(unlimited(t))
		s.Prove()
		s.Reserve(f.MaxVar)
		for clause := range f.Clauses.All() {
			s.Add(clause...)
		}
		for _, l := range assumptions {
			s.Add(l)
		}
		return s.Solve()
	}
	restorations := 0
	sample.Each(t, 40, func(random *rand.Rand) {
		restorations += newClient(unlimited(t), random, 30+random.IntN(90)).play(t, 300, 100, oracle)
	})
	assert.Greater(t, restorations, 100)
}

func TestEasyCallsMeetNoSimplification(t *testing.T) {
	s := load(unlimited(t), pigeons(8))
	for s.Conflicts < 3000 {
		require.Equal(t, formula.Unknown, s.SolveWithin(20))
	}
	assert.Zero(t, s.Eliminated())
	s.SolveWithin(500)
	assert.Positive(t, s.Eliminated())
}

func TestSimplificationStopsWithTheMeter(t *testing.T) {
	eliminatedWithin := func(steps int64) int {
		meter := effort.Allow(t.Context(), steps)
		s := load(meter, pigeons(20))
		s.BeFrantic(0)
		s.Grant()
		require.Equal(t, formula.Unknown, s.SolveWithin(0))
		return s.Eliminated()
	}
	all, wasCutShort := eliminatedWithin(1<<30), false
	for steps := int64(100_000); steps < 1<<24 && !wasCutShort; steps += steps / 20 {
		some := eliminatedWithin(steps)
		wasCutShort = 0 < some && some < all
	}
	assert.True(t, wasCutShort)
}
