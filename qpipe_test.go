package qpipe

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

func TestTruthTables(t *testing.T) {
	a, b, c := Var("a"), Var("b"), Var("c")
	// Character i is the value where a, b and c are the bits of i, a the lowest.
	for table, e := range map[string]Expr{
		"00000000": Or(), "11111111": Const(true), "10101010": Not(a),
		"00000001": And(a, b, c), "01111111": Or(a, b, c), "01100110": Xor(a, b), "10011001": Iff(a, b),
		"10111011": Implies(a, b), "00011011": Ite(a, b, c), "11101000": AtMostOne(a, b, c), "01101000": ExactlyOne(a, b, c),
	} {
		for i, want := range table {
			assert.Equal(t, want == '1', Assignment{"a": i&1 != 0, "b": i&2 != 0, "c": i&4 != 0}.Holds(e), "%s at %d", table, i)
		}
	}
}

// game is a formula as the tests know it, apart from the code under test.
type game struct {
	names     []string
	universal []bool
	matrix    Expr
}

func randomGame(random *rand.Rand) (g game) {
	for i := range 2 + random.IntN(5) {
		g.names, g.universal = append(g.names, fmt.Sprint("v", i)), append(g.universal, random.IntN(2) == 0)
	}
	g.matrix = randomExpr(random, g.names)
	return g
}

func randomExpr(random *rand.Rand, names []string) Expr {
	pool := []Expr{Const(random.IntN(2) == 0)}
	for _, name := range names {
		pool = append(pool, Var(name))
	}
	pick := func() Expr { return Expr{pool[random.IntN(len(pool))].node, random.IntN(2) == 0} }
	for range 2 * len(names) {
		a, b, c := pool[len(pool)-1], pick(), pick()
		options := []Expr{And(a, b), Or(a, b, c), Xor(a, b), Iff(a, b), Implies(a, b), Ite(b, a, c), AtMostOne(a, b, c), ExactlyOne(a, b, c)}
		pool = append(pool, options[random.IntN(len(options))])
	}
	return pool[len(pool)-1]
}

func (g game) formula() *Formula {
	f := new(Formula)
	for i, name := range g.names {
		if g.universal[i] {
			f.Forall(name)
		} else {
			f.Exists(name)
		}
	}
	f.Assert(g.matrix)
	return f
}

// verdict tries all values of the variables that are not given.
func (g game) verdict(given Assignment) Verdict {
	for i, name := range g.names {
		if _, isGiven := given[name]; isGiven {
			continue
		}
		with := Assignment{name: false}
		maps.Copy(with, given)
		if verdict := g.verdict(with); verdict == g.win(i) {
			return verdict
		}
		with[name] = true
		return g.verdict(with)
	}
	if given.Holds(g.matrix) {
		return True
	}
	return False
}

func (g game) win(i int) Verdict {
	if g.universal[i] {
		return False
	}
	return True
}

func (g game) outermost() []string {
	end := 1
	for end < len(g.names) && g.universal[end] == g.universal[0] {
		end++
	}
	return g.names[:end]
}

func allAssignments(names []string) (all []Assignment) {
	for bits := range 1 << len(names) {
		a := Assignment{}
		for i, name := range names {
			a[name] = bits>>i&1 == 1
		}
		all = append(all, a)
	}
	return all
}

func (g game) requireMove(t *testing.T, verdict Verdict, move Assignment) {
	t.Helper()
	if verdict != g.win(0) {
		require.Nil(t, move)
		return
	}
	require.Len(t, move, len(g.outermost()))
	require.Equal(t, verdict, g.verdict(move))
}

func TestSolveAgreesWithBruteForce(t *testing.T) {
	verdicts := map[Verdict]int{}
	sample.Each(t, 300, func(random *rand.Rand) {
		g := randomGame(random)
		result, err := g.formula().Solve(t.Context(), Options{Threads: random.IntN(3)})
		require.NoError(t, err)
		require.Equal(t, g.verdict(nil), result.Verdict)
		g.requireMove(t, result.Verdict, result.Assignment)
		verdicts[result.Verdict]++
	})
	assert.Greater(t, min(verdicts[True], verdicts[False]), 75)
}

func TestStrategiesWinEveryPlay(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		g := randomGame(random)
		result, err := g.formula().Solve(t.Context(), Options{Strategy: true})
		require.NoError(t, err)
		require.Equal(t, g.verdict(nil), result.Verdict)
		for _, play := range allAssignments(g.names) {
			maps.Copy(play, result.Strategy.Answer(play))
			require.Equal(t, result.Verdict, g.verdict(play))
		}
	})
}

func TestMovesAreExactlyTheWinningOnes(t *testing.T) {
	sample.Each(t, 150, func(random *rand.Rand) {
		g := randomGame(random)
		want := slices.DeleteFunc(allAssignments(g.outermost()), func(move Assignment) bool { return g.verdict(move) != g.win(0) })
		f := g.formula()
		var moves []Assignment
		for move, err := range f.Moves(t.Context()) {
			require.NoError(t, err)
			moves = append(moves, move)
		}
		require.ElementsMatch(t, want, moves)
		for move, err := range f.Moves(t.Context()) {
			require.NoError(t, err)
			require.Contains(t, want, move)
			break
		}
		count, err := f.Count(t.Context())
		require.NoError(t, err)
		require.EqualValues(t, len(want), count.Int64())
	})
}

func TestCutListEndsInAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var f Formula
	f.Assert(Or(f.ExistsN("x", 60)...))
	var last error
	for _, last = range f.Moves(ctx) {
		cancel()
	}
	require.ErrorIs(t, last, context.Canceled)
	_, err := f.Count(ctx)
	require.ErrorIs(t, err, context.Canceled)
}

func TestWrittenFilesKeepTheVerdict(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		g := randomGame(random)
		f := g.formula()
		f.Exists("output") // a keyword of QCIR is a name like any other
		f.Assert(Var("output"))
		for _, write := range []func(io.Writer) error{f.WriteQCIR, f.WriteQDIMACS} {
			var text bytes.Buffer
			require.NoError(t, write(&text))
			read, err := parse.Read(t.Context(), &text, parse.Options{Warn: func(flaw *parse.Error) { t.Error(flaw) }})
			require.NoError(t, err)
			result, err := pipeline.Solve(t.Context(), read, pipeline.Options{})
			require.NoError(t, err)
			require.Equal(t, g.verdict(nil), result.Verdict)
		}
	})
}

func TestMisuseIsAnError(t *testing.T) {
	for cause, build := range map[string]func(f *Formula){
		`"x" is quantified twice`: func(f *Formula) { f.Exists("x"); f.Forall("x"); f.Exists("") },
		`"y" is not quantified`:   func(f *Formula) { f.Assert(Or(f.Exists("x"), Var("y"))) },
		`the name "" is not`:      func(f *Formula) { f.Exists("") },
		`the name "7" is not`:     func(f *Formula) { f.Forall("7") },
		`the name "a b_0" is not`: func(f *Formula) { f.ForallN("a b", 2) },
		`cannot be -1 variables`:  func(f *Formula) { f.ExistsN("x", -1) },
		`the zero Expr`:           func(f *Formula) { f.Assert(AtMostOne(Not(Expr{}))) },
	} {
		var f Formula
		build(&f)
		_, err := f.Solve(t.Context(), Options{})
		assert.ErrorContains(t, err, cause)
		assert.ErrorContains(t, f.WriteQCIR(io.Discard), cause)
		assert.ErrorContains(t, f.WriteQDIMACS(io.Discard), cause)
	}
	assert.False(t, Assignment{}.Holds(Not(Expr{})))
}

func TestEmptyFormulaIsTrueAndCanGrow(t *testing.T) {
	var f Formula
	result, err := f.Solve(t.Context(), Options{})
	require.NoError(t, err)
	assert.Equal(t, Result{Verdict: True}, result)

	f.Assert(f.Forall("u"))
	result, err = f.Solve(t.Context(), Options{})
	require.NoError(t, err)
	assert.Equal(t, Result{Verdict: False, Assignment: Assignment{"u": false}}, result)
}

func TestEndedContextGivesUnknown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var f Formula
	f.Assert(Xor(f.Forall("u"), f.Exists("y")))
	result, err := f.Solve(ctx, Options{})
	require.NoError(t, err)
	assert.Equal(t, Result{}, result)
}

func TestDeepSharedExpression(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const depth = 100_000
	var f Formula
	e := f.Exists("x")
	for range depth {
		e = And(e, e)
	}
	f.Assert(e)
	c, err := f.Circuit()
	require.NoError(t, err)
	assert.Len(t, c.Gates, depth+1)
	assert.True(t, Assignment{"x": true}.Holds(e))
}
