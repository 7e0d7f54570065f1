package certify_test

import (
	"bytes"
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/solve"
)

func read(t testing.TB, text string) formula.Formula {
	f, err := parse.Read(t.Context(), strings.NewReader(text), parse.Options{})
	require.NoError(t, err)
	return f
}

func readAIGER(t testing.TB, text string) *formula.Strategy {
	s, err := parse.AIGER(t.Context(), strings.NewReader(text), parse.Options{})
	require.NoError(t, err)
	return s
}

func strategyOf(t testing.TB, f formula.Formula) *formula.Strategy {
	result, err := solve.Solve(t.Context(), f, solve.Options{Engine: solve.QCDCL, Strategy: true})
	require.NoError(t, err)
	return result.Strategy
}

// smallPrenex returns a formula whose plays can all be tried.
func smallPrenex(t *testing.T, random *rand.Rand) formula.Formula {
	for {
		f := sample.Small(random)
		if c, isCircuit := f.(*formula.Circuit); isCircuit {
			var err error
			f, err = circuit.Prenex(t.Context(), c, circuit.PrenexOptions{})
			require.NoError(t, err)
		}
		if prefix := f.Head().Prefix; max(prefix.Count(formula.Exists), prefix.Count(formula.Forall)) <= 8 {
			return f
		}
	}
}

// outcome plays s against moves, which also cover the variables that s leaves out.
func outcome(f formula.Formula, s *formula.Strategy, moves map[string]bool) formula.Verdict {
	values := maps.Clone(moves)
	maps.Copy(values, s.Answer(moves))
	var lits []formula.Lit
	for _, block := range f.Head().Prefix {
		for _, v := range block.Vars {
			lits = append(lits, v.Pos().NotIf(!values[f.LitName(v.Pos())]))
		}
	}
	return brute.Verdict(f, lits...)
}

// winsEveryPlay is the reference for strategies that do not look ahead.
func winsEveryPlay(f formula.Formula, s *formula.Strategy) bool {
	var free []string
	for _, block := range f.Head().Prefix {
		for _, v := range block.Vars {
			if name := f.LitName(v.Pos()); !slices.ContainsFunc(s.Outputs, func(o formula.Function) bool { return o.Name == name }) {
				free = append(free, name)
			}
		}
	}
	for bits := range 1 << len(free) {
		moves := map[string]bool{}
		for i, name := range free {
			moves[name] = bits>>i&1 == 1
		}
		if outcome(f, s, moves) != s.Verdict {
			return false
		}
	}
	return true
}

func looksAhead(f formula.Formula, s *formula.Strategy) bool {
	blockOf := map[string]int{}
	for i, block := range f.Head().Prefix {
		for _, v := range block.Vars {
			blockOf[f.LitName(v.Pos())] = i
		}
	}
	latest := []int{0}
	for _, name := range s.Inputs {
		latest = append(latest, blockOf[name])
	}
	for _, gate := range s.Gates {
		latest = append(latest, max(latest[gate[0].Node()], latest[gate[1].Node()]))
	}
	return slices.ContainsFunc(s.Outputs, func(o formula.Function) bool { return latest[o.Signal.Node()] > blockOf[o.Name] })
}

// mutated flips, rewires or drops one part of s.
func mutated(random *rand.Rand, s *formula.Strategy) *formula.Strategy {
	m := &formula.Strategy{Verdict: s.Verdict, Inputs: s.Inputs, Gates: slices.Clone(s.Gates), Outputs: slices.Clone(s.Outputs)}
	before := func(node int) formula.Signal { return formula.Signal(random.IntN(2 * node)) }
	if len(m.Gates) > 0 && random.IntN(2) == 0 {
		i := random.IntN(len(m.Gates))
		m.Gates[i][random.IntN(2)] = before(1 + len(m.Inputs) + i)
	} else if len(m.Outputs) > 0 {
		switch i := random.IntN(len(m.Outputs)); random.IntN(3) {
		case 0:
			m.Outputs[i].Signal ^= 1
		case 1:
			m.Outputs[i].Signal = before(1 + len(m.Inputs) + len(m.Gates))
		default:
			m.Outputs = slices.Delete(m.Outputs, i, i+1)
		}
	}
	return m
}

func movesOf(lits []string) map[string]bool {
	moves := map[string]bool{}
	for _, l := range lits {
		name, isNegated := strings.CutPrefix(l, "-")
		moves[name] = !isNegated
	}
	return moves
}

func isSatisfiable(t *testing.T, dimacs string) bool {
	result, err := solve.Solve(t.Context(), read(t, dimacs), solve.Options{Engine: solve.QCDCL})
	require.NoError(t, err)
	return result.Verdict == formula.True
}

func TestMutatedStrategiesAreRefusedExactlyWhenWrong(t *testing.T) {
	var won, lost, early int
	sample.Each(t, 400, func(random *rand.Rand) {
		f := smallPrenex(t, random)
		right := strategyOf(t, f)
		require.NoError(t, certify.Check(t.Context(), f, right, certify.Options{}))
		for range 4 {
			s := mutated(random, right)
			err := certify.Check(t.Context(), f, s, certify.Options{})
			if looksAhead(f, s) {
				early++
				require.ErrorIs(t, err, certify.ErrOrder, "%v", sample.Text{Formula: f})
				continue
			}
			var dimacs bytes.Buffer
			require.NoError(t, certify.WriteValidation(t.Context(), &dimacs, f, s, certify.Options{}))
			require.Equal(t, err != nil, isSatisfiable(t, dimacs.String()), "%v", sample.Text{Formula: f})
			if winsEveryPlay(f, s) {
				won++
				require.NoError(t, err, "%v", sample.Text{Formula: f})
				continue
			}
			lost++
			var flaw *certify.Error
			require.ErrorAs(t, err, &flaw, "%v", sample.Text{Formula: f})
			require.ErrorIs(t, err, certify.ErrLoses)
			require.NotEqual(t, s.Verdict, outcome(f, s, movesOf(flaw.Counterexample)), "%v", sample.Text{Formula: f})
		}
	})
	assert.Greater(t, min(won, lost, early), 30)
}

// Random plays cannot find these: each strategy is wrong in one play of 2^40.
func TestCheckFindsTheOnlyLostPlay(t *testing.T) {
	sample.Each(t, 40, func(random *rand.Rand) {
		const inputs = 40
		c := instance.RandomCircuit(random, instance.Shape{Vars: inputs, Blocks: 1, Size: 60, Width: 3})
		c.Prefix[0].Quantifier = formula.Forall
		f, right := definitions(t, c)
		if len(right.Gates) == 0 {
			return // the circuit has folded away
		}
		require.NoError(t, certify.Check(t.Context(), f, right, certify.Options{}))

		fs, err := logic.Import(right, f)
		require.NoError(t, err)
		needle, moves := logic.True, []string(nil)
		for _, v := range f.Prefix[0].Vars {
			l := v.Pos().NotIf(random.IntN(2) == 0)
			needle, moves = fs.Graph.And(needle, l), append(moves, f.LitName(l))
		}
		gate := f.Prefix[1].Vars[random.IntN(len(f.Prefix[1].Vars))]
		fs.Of[gate] = fs.Graph.Xor(fs.Of[gate], needle)
		var flaw *certify.Error
		require.ErrorAs(t, certify.Check(t.Context(), f, fs.Export(f), certify.Options{}), &flaw)
		require.Equal(t, moves, flaw.Counterexample)
	})
}

// definitions returns the clauses that define the gates of c, and the strategy
// that restates these gates.
func definitions(t testing.TB, c *formula.Circuit) (*formula.CNF, *formula.Strategy) {
	c, err := circuit.Prenex(t.Context(), c, circuit.PrenexOptions{})
	require.NoError(t, err)
	encoded, err := circuit.ToCNF(t.Context(), c, circuit.PrenexOptions{})
	require.NoError(t, err)
	f := &formula.CNF{Header: encoded.Header}
	for i := range encoded.Size() - 1 {
		f.Clauses.Add(encoded.Clauses.At(i)...)
	}
	fs := logic.NewFunctions(formula.Exists, f.MaxVar)
	for _, gate := range c.Gates {
		fs.Of[gate.Var] = fs.Graph.Gate(gate.Op, gate.Inputs...)
	}
	return f, fs.Closed(f).Export(f)
}

func TestCheckTakesQuantifierGates(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		f := sample.NonPrenex(random)
		prenex := circuit.PrenexOptions{Strategy: circuit.Strategies()[random.IntN(4)]}
		result, err := solve.Solve(t.Context(), f, solve.Options{Engine: solve.QCDCL, Strategy: true, Prenex: prenex})
		require.NoError(t, err)
		require.Equal(t, brute.Verdict(f), result.Strategy.Verdict)
		require.NoError(t, certify.Check(t.Context(), f, result.Strategy, certify.Options{Prenex: prenex}))
	})
}

func TestCheckNamesTheCause(t *testing.T) {
	const copying = "p cnf 5 2\na 1 0\ne 2 3 0\n1 -2 0\n-1 2 0\n"
	for name, c := range map[string]struct{ aiger, want string }{
		"right":                 {"aag 1 1 0 3 0\n2\n2\n0\n1\ni0 1\no0 2\no1 3\no2 result\n", ""},
		"no verdict":            {"aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\n", ""},
		"no symbols":            {"aag 2 1 0 1 1\n2\n4\n4 2 1\n", ""},
		"the same twice":        {"aag 1 1 0 2 0\n2\n2\n2\ni0 1\no0 2\no1 2\n", ""},
		"only in the header":    {"aag 2 2 0 2 0\n2\n4\n2\n1\ni0 1\ni1 4\no0 2\no1 5\n", ""},
		"two functions":         {"aag 1 1 0 2 0\n2\n2\n3\ni0 1\no0 2\no1 2\n", "variable 2 has two functions"},
		"no function":           {"aag 1 1 0 1 0\n2\n1\ni0 1\no0 result\n", "there is no function for 2 3"},
		"unknown name":          {"aag 1 1 0 1 0\n2\n2\ni0 6\no0 2\n", "input 6 is none of its variables"},
		"wrong verdict":         {"aag 1 1 0 2 0\n2\n2\n0\ni0 1\no0 2\no1 result\n", "claims the verdict false, but its input 1 is universal"},
		"sets the opponent":     {"aag 0 0 0 3 0\n0\n0\n1\no0 1\no1 2\no2 result\n", "its output 1 is universal"},
		"constant":              {"aag 0 0 0 2 0\n0\n0\no0 2\no1 3\n", "clause 2 (-1 2) is false; counterexample: 1"},
		"claims it is false":    {"aag 0 0 0 2 0\n0\n0\no0 1\no1 result\n", "every clause is true; counterexample: -2"},
		"does and says nothing": {"aag 0 0 0 0 0\n", "the strategy loses"},
	} {
		err := certify.Check(t.Context(), read(t, copying), readAIGER(t, c.aiger), certify.Options{})
		if c.want == "" {
			assert.NoError(t, err, name)
		} else {
			assert.ErrorContains(t, err, c.want, name)
		}
	}
}

func TestCheckGivesNoAnswerOnceCancelled(t *testing.T) {
	f := instance.QParity(12)
	s := strategyOf(t, f)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, certify.Check(ctx, f, s, certify.Options{}), context.Canceled)
}

func TestGameFollowsTheStrategy(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		f := smallPrenex(t, random)
		s := mutated(random, strategyOf(t, f))
		game, err := certify.NewGame(t.Context(), f, s, certify.Options{})
		if looksAhead(f, s) {
			require.ErrorIs(t, err, certify.ErrOrder)
			return
		}
		require.NoError(t, err)
		var moves, answers []string
		for answers = game.Answer(); game.Outcome() == formula.Unknown; answers = append(answers, game.Answer()...) {
			for _, name := range game.Wanted() {
				moves = append(moves, []string{"", "-"}[random.IntN(2)]+name)
				require.NoError(t, game.Set(moves[len(moves)-1]))
				require.Error(t, game.Set(name))
			}
		}
		want := s.Answer(movesOf(moves))
		for name, value := range movesOf(answers) {
			require.Equal(t, want[name], value)
		}
		require.Len(t, answers, f.Head().Prefix.Count(logic.Winner(s.Verdict)))
		require.Equal(t, outcome(f, s, movesOf(moves)), game.Outcome())
	})
}
