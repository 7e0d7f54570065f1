package qpipe

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestIncrementalAgreesWithBruteForce(t *testing.T) {
	verdicts := map[Verdict]int{}
	sample.Each(t, 200, func(random *rand.Rand) {
		g := randomGame(random)
		s, err := g.formula().Incremental()
		require.NoError(t, err)
		var frames []Expr
		shared := randomExpr(random, g.names)
		for range 25 {
			switch action := random.IntN(8); {
			case action < 2:
				s.Push()
				frames = append(frames, g.matrix)
				// The shared part is defined in one frame and needed again in later ones.
				e := Or(Xor(shared, Var(g.names[0])), randomExpr(random, g.names))
				require.NoError(t, s.Assert(e))
				g.matrix = And(g.matrix, e)
			case action < 4 && len(frames) > 0:
				require.NoError(t, s.Pop())
				g.matrix, frames = frames[len(frames)-1], frames[:len(frames)-1]
			case action == 4 && len(g.names) < 7:
				g.addVariable(t, s, random)
			default:
				verdicts[g.requireOutcome(t, s, random)]++
			}
		}
	})
	assert.Greater(t, min(verdicts[True], verdicts[False]), 400)
}

func (g *game) addVariable(t *testing.T, s *Incremental, random *rand.Rand) {
	name, at, universal := fmt.Sprint("v", len(g.names)), len(g.names), false
	var err error
	switch random.IntN(3) {
	case 0:
		_, err = s.Exists(name)
	case 1:
		universal = true
		_, err = s.Forall(name)
	default:
		at = random.IntN(len(g.names))
		universal = g.universal[at]
		_, err = s.Beside(Var(g.names[at]), name)
	}
	require.NoError(t, err)
	g.names, g.universal = slices.Insert(g.names, at, name), slices.Insert(g.universal, at, universal)
}

func (g game) requireOutcome(t *testing.T, s *Incremental, random *rand.Rand) Verdict {
	var assumptions []Expr
	for _, name := range g.outermost() {
		if random.IntN(2) == 0 {
			assumptions = append(assumptions, Expr{Var(name).node, random.IntN(2) == 0})
		}
	}
	under := func(lits []Expr) Verdict {
		given := Assignment{}
		for _, e := range lits {
			given[e.Name()] = !e.negated
		}
		return g.verdict(given)
	}
	outcome, err := s.Solve(t.Context(), assumptions...)
	require.NoError(t, err)
	require.Equal(t, under(assumptions), outcome.Verdict)
	require.Equal(t, under(outcome.Needed), outcome.Verdict)
	require.Subset(t, assumptions, outcome.Needed)
	g.requireMove(t, outcome.Verdict, outcome.Assignment)
	require.True(t, outcome.Assignment == nil || outcome.Assignment.Holds(And(assumptions...)))
	return outcome.Verdict
}

func TestIncrementalSurvivesMisuse(t *testing.T) {
	var s Incremental
	x, err := s.Exists("x")
	require.NoError(t, err)
	u, err := s.Forall("u")
	require.NoError(t, err)
	require.NoError(t, s.Assert(Or(x, u)))

	failure := func(_ Expr, err error) error { return err }
	assuming := func(lits ...Expr) error {
		_, err := s.Solve(t.Context(), lits...)
		return err
	}
	for cause, err := range map[string]error{
		"no Push":                       s.Pop(),
		`"y" is not quantified`:         s.Assert(Not(x), Xor(And(x, u), Var("y"))),
		"the zero Expr":                 s.Assert(Const(false), Expr{}),
		`"x" is quantified twice`:       failure(s.Forall("x")),
		`the name "-" is not`:           failure(s.Beside(x, "-")),
		"(unset) is not a variable":     failure(s.Beside(Expr{}, "z")),
		"or(...) is not a variable":     assuming(Or(x)),
		"u: it is not in the outermost": assuming(u),
		"both x and -x":                 assuming(x, Not(x)),
	} {
		assert.ErrorContains(t, err, cause)
	}
	outcome, err := s.Solve(t.Context())
	require.NoError(t, err)
	assert.Equal(t, Outcome{Verdict: True, Assignment: Assignment{"x": true}}, outcome)
}
