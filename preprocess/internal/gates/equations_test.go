package gates_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/preprocess/internal/gates"
	"github.com/qpipe/qpipe/solve"
)

// drawer makes nested goals that are rich in equations.
type drawer struct {
	*logic.Graph
	random *rand.Rand
}

func (d drawer) pick(pool []formula.Lit) formula.Lit {
	return pool[d.random.IntN(len(pool))].NotIf(d.random.IntN(2) == 0)
}

// goal reads the pool, and some of the spare variables. The others are left to a goal of the opponent.
func (d drawer) goal(pool, spare []formula.Lit) formula.Lit {
	taken := min(len(spare), 2+d.random.IntN(6))
	pool, spare = append(pool[:len(pool):len(pool)], spare[:taken]...), spare[taken:]
	for range d.random.IntN(5) {
		pool = append(pool, d.Gate(formula.Op(min(d.random.IntN(4), 2)), d.pick(pool), d.pick(pool)))
	}
	var conjuncts []formula.Lit
	for range 1 + d.random.IntN(4) {
		switch a, b, c := d.pick(pool), d.pick(pool), d.pick(pool); d.random.IntN(7) {
		case 0:
			conjuncts = append(conjuncts, d.Or(a, b, c))
		case 1:
			conjuncts = append(conjuncts, d.Or(a, b.Not()), d.Or(a.Not(), b))
		case 2:
			conjuncts = append(conjuncts, d.Or(a, b.Not(), c.Not()), d.Or(a.Not(), b), d.Or(a.Not(), c))
		case 3:
			conjuncts = append(conjuncts, d.Xor(a, b))
		default:
			conjuncts = append(conjuncts, d.Xor(a, d.Xor(b, c)))
		}
	}
	if len(spare) > 0 && d.random.IntN(3) == 0 {
		conjuncts = append(conjuncts, d.Or(d.goal(pool, spare), d.goal(pool, spare)))
	} else if len(spare) > 0 {
		conjuncts = append(conjuncts, d.goal(pool, spare).Not())
	}
	return d.And(conjuncts...)
}

func drawEquations(random *rand.Rand) *formula.Circuit {
	head := formula.Header{MaxVar: formula.Var(3 + random.IntN(7))}
	var vars []formula.Lit
	for v, q := formula.Var(1), formula.Quantifier(random.IntN(2)); v <= head.MaxVar; v++ {
		if random.IntN(4) == 0 {
			q = q.Opponent()
		}
		head.Prefix, vars = head.Prefix.Append(q, v), append(vars, v.Pos())
	}
	d := drawer{logic.New(logic.Basis(random.IntN(3)), head.MaxVar), random}
	return gates.CircuitOf(d.Graph, head, d.goal(nil, vars).NotIf(random.IntN(2) == 0))
}

func solveEquations(t *testing.T, c *formula.Circuit, frozen ...formula.Var) (formula.Formula, record.Stage, int) {
	t.Helper()
	n := gates.NewNetwork(c, frozen, true)
	n.Meter = effort.Allow(t.Context(), effort.Unlimited)
	changes := gates.SolveEquations(n)
	solved, stage := n.Finish()
	require.NoError(t, solved.Validate())
	return solved, stage, changes
}

func TestSolvingEquationsKeepsMovesAndStrategies(t *testing.T) {
	changed := map[formula.Verdict]int{}
	sample.Each(t, 4000, func(random *rand.Rand) {
		sample.Tune(t, fmt.Sprint("equations.sparse-rounds=", random.IntN(3)), "equations.case-terms=1")
		c := drawEquations(random)
		solved, stage, changes := solveEquations(t, c)
		answer, err := solve.Solve(t.Context(), solved, solve.Options{Engine: solve.Abstraction, Strategy: true})
		require.NoError(t, err)
		var move []formula.Lit
		if answer.Verdict == stage.Outermost.Quantifier.Win() {
			move, _ = stage.Restore(answer.Assignment, nil)
		}
		sample.RequireAnswer(t, c, answer.Verdict, move)
		strategy, err := stage.RestoreStrategy(t.Context(), c, solved, answer.Strategy)
		require.NoError(t, err)
		require.True(t, brute.Wins(c, strategy), "%v", sample.Text{Formula: c})
		changed[answer.Verdict] += min(changes, 1)
	})
	assert.Greater(t, min(changed[formula.True], changed[formula.False]), 500)
}

func TestSolvingEquationsSparesFrozenVariables(t *testing.T) {
	sample.Each(t, 1000, func(random *rand.Rand) {
		c := drawEquations(random)
		given := drawer{random: random}.pick([]formula.Lit{c.Prefix[0].Vars[0].Pos()})
		solved, _, _ := solveEquations(t, c, given.Var())
		require.Equal(t, brute.Verdict(c, given), brute.Verdict(solved, given), "%v", sample.Text{Formula: c})
	})
}

// onto returns ∀x ∀z ∃y. f(y, z) = x, for words of some width.
func onto(basis logic.Basis, width int, f func(g *logic.Graph, y, z []formula.Lit) []formula.Lit) *formula.Circuit {
	head := formula.Header{MaxVar: formula.Var(3 * width)}
	var words [3][]formula.Lit
	for v := range head.MaxVar {
		word := int(v) / width
		words[word] = append(words[word], (v + 1).Pos())
		head.Prefix = head.Prefix.Append([...]formula.Quantifier{formula.Forall, formula.Forall, formula.Exists}[word], v+1)
	}
	g, goal := logic.New(basis, head.MaxVar), logic.True
	for i, bit := range f(g, words[2], words[1]) {
		goal = g.And(goal, g.Xor(bit, words[0][i]).Not())
	}
	return gates.CircuitOf(g, head, goal)
}

func add(g *logic.Graph, a, b []formula.Lit) (sum []formula.Lit) {
	carry := logic.False
	for i := range a {
		half := g.Xor(a[i], b[i])
		sum, carry = append(sum, g.Xor(half, carry)), g.Or(g.And(a[i], b[i]), g.And(half, carry))
	}
	return sum
}

// rotations returns the exclusive or of some rotations of y. If the width is a power of
// two, that is one to one just for an odd number of them.
func rotations(by ...int) func(g *logic.Graph, y, _ []formula.Lit) []formula.Lit {
	return func(g *logic.Graph, y, _ []formula.Lit) []formula.Lit {
		image := make([]formula.Lit, len(y))
		for i := range y {
			for _, places := range by {
				image[i] = g.Xor(image[i], y[(i+places)%len(y)])
			}
		}
		return image
	}
}

func TestInversesNeedNoSearch(t *testing.T) {
	const width = 64
	for name, f := range map[string]func(g *logic.Graph, y, z []formula.Lit) []formula.Lit{
		"sum": add,
		"triple": func(g *logic.Graph, y, _ []formula.Lit) []formula.Lit {
			return add(g, y, append([]formula.Lit{logic.False}, y...))
		},
		"rotations": rotations(0, 1, 7),
	} {
		for _, basis := range []logic.Basis{logic.BinaryAnds, logic.AllGates} {
			solved, _, changes := solveEquations(t, onto(basis, width, f))
			assert.Equal(t, formula.True, solved.Settled(), name)
			assert.Equal(t, width, changes, name)
		}
	}
}

func TestASingularMapLeavesAConditionOnItsImage(t *testing.T) {
	solved, _, _ := solveEquations(t, onto(logic.BinaryAnds, 64, rotations(0, 1, 7, 20)))
	require.Equal(t, formula.Unknown, solved.Settled())
	assert.Zero(t, solved.Head().Prefix.Count(formula.Exists))
}

func TestEachCaseIsSolvedOnItsOwn(t *testing.T) {
	c := onto(logic.BinaryAnds, 32, add)
	g, first := logic.Load(logic.BinaryAnds, c, new(effort.Meter))
	other, images := onto(logic.BinaryAnds, 32, func(g *logic.Graph, y, z []formula.Lit) []formula.Lit { return add(g, add(g, y, z), z) }), logic.Identity(1<<12)
	g.AddGates(other.Gates, images)
	choice := formula.Var(33).Pos()
	solved, _, _ := solveEquations(t, gates.CircuitOf(g, c.Header, g.Ite(choice, first, images.Of(other.Output))))
	assert.Zero(t, solved.Head().Prefix.Count(formula.Exists))
}
