package solve

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func incrementalMode(random *rand.Rand) Options {
	return Options{Dependencies: []Dependencies{Learn, Trivial}[random.IntN(2)]}
}

// someOf returns literals of about a third of the variables, or of all.
func someOf(random *rand.Rand, vars []formula.Var) (lits []formula.Lit) {
	takesAll := random.IntN(5) == 0
	for _, v := range vars {
		if takesAll || random.IntN(3) == 0 {
			lits = append(lits, v.Pos().NotIf(random.IntN(2) == 0))
		}
	}
	return lits
}

// oracle decides a formula with some literals true.
type oracle func(f formula.Formula, given ...formula.Lit) formula.Verdict

// byFreshSolve substitutes the literals, and asks another engine.
func byFreshSolve(t *testing.T) oracle {
	return func(f formula.Formula, given ...formula.Lit) formula.Verdict {
		return mustSolve(t, substituted(f.(*formula.CNF), given), Options{Engine: Abstraction}).Verdict
	}
}

func substituted(f *formula.CNF, given []formula.Lit) *formula.CNF {
	isTrue := make([]bool, f.MaxVar.Neg()+1)
	for _, l := range given {
		isTrue[l] = true
	}
	rest := &formula.CNF{Header: f.Header}
	for clause := range f.Clauses.All() {
		if !slices.ContainsFunc(clause, func(l formula.Lit) bool { return isTrue[l] }) {
			rest.Clauses.Add(slices.DeleteFunc(slices.Clone(clause), func(l formula.Lit) bool { return isTrue[l.Not()] })...)
		}
	}
	return rest
}

func requireOutcome(t *testing.T, random *rand.Rand, decide oracle, f formula.Formula, assumptions []formula.Lit, got Outcome) {
	t.Helper()
	text := sample.Text{Formula: f}
	require.Equal(t, decide(f, assumptions...), got.Verdict, "under %v\n%v", assumptions, text)
	require.Subset(t, assumptions, got.Needed)
	require.Equal(t, got.Verdict, decide(f, got.Needed...), "%v of %v\n%v", got.Needed, assumptions, text)
	outermost := f.Head().Prefix.Outermost()
	if got.Verdict != outermost.Quantifier.Win() {
		require.Empty(t, got.Assignment)
		return
	}
	require.Len(t, got.Assignment, len(outermost.Vars))
	require.Subset(t, got.Assignment, assumptions)
	move := slices.Clone(got.Assignment)
	for i, l := range move {
		move[i] = l.NotIf(slices.Contains(assumptions, l) && !slices.Contains(got.Needed, l) && random.IntN(2) == 0)
	}
	require.Equal(t, got.Verdict, decide(f, move...), "the move %v loses\n%v", move, text)
}

// session makes random calls, and mirrors the clauses in a plain list.
type session struct {
	*Incremental
	t       *testing.T
	random  *rand.Rand
	blocks  int
	clauses [][]formula.Lit
	pushes  []int
}

func (s *session) change(maxVars formula.Var, width int) {
	t, random, vars := s.t, s.random, s.Formula().MaxVar
	switch choice := random.IntN(12); {
	case choice == 0 || s.blocks == 0:
		q := formula.Quantifier(random.IntN(2))
		var b Block
		var err error
		if before := Block(random.IntN(s.blocks + 1)); before == 0 {
			b, err = s.AddBlock(q)
		} else {
			b, err = s.InsertBlock(q, before)
		}
		s.blocks++
		require.NoError(t, err)
		require.Equal(t, Block(s.blocks), b)
	case choice <= 2 && vars < maxVars || vars == 0:
		b := Block(1 + random.IntN(s.blocks))
		v, err := s.AddVar(b)
		require.NoError(t, err)
		require.Equal(t, b, s.BlockOf(v))
	case choice <= 4:
		s.Push()
		s.pushes = append(s.pushes, len(s.clauses))
	case choice <= 7 && len(s.pushes) > 0:
		require.NoError(t, s.Pop())
		s.clauses, s.pushes = s.clauses[:s.pushes[len(s.pushes)-1]], s.pushes[:len(s.pushes)-1]
	default:
		var clause []formula.Lit
		for range max(random.IntN(width), random.IntN(width), random.IntN(width)) {
			if v := formula.Var(1 + random.IntN(int(vars))); s.BlockOf(v) != 0 {
				clause = append(clause, v.Pos().NotIf(random.IntN(2) == 0))
			}
		}
		require.NoError(t, s.AddClause(clause...))
		s.clauses = append(s.clauses, clause)
	}
}

// runSession returns how many calls were true and how many false.
func runSession(t *testing.T, random *rand.Rand, start *formula.CNF, decide oracle) (verdicts [3]int) {
	incremental, err := NewIncremental(start, incrementalMode(random))
	require.NoError(t, err)
	s := session{Incremental: incremental, t: t, random: random, blocks: len(start.Prefix)}
	s.clauses = slices.Collect(start.Clauses.All())
	for range 12 {
		for range random.IntN(5) {
			s.change(max(start.MaxVar+2, 7), 6)
		}
		f := &formula.CNF{Header: s.Formula().Header}
		for _, clause := range s.clauses {
			f.Clauses.Add(clause...)
		}
		require.Equal(t, f.Clauses.Len(), s.Formula().Clauses.Len())
		assumptions := someOf(random, f.Prefix.Outermost().Vars)
		outcome, err := s.Solve(t.Context(), assumptions...)
		require.NoError(t, err)
		requireOutcome(t, random, decide, f, assumptions, outcome)
		verdicts[outcome.Verdict]++
	}
	return verdicts
}

func TestIncrementalCallsAgreeWithBruteForce(t *testing.T) {
	calmAndFrantic(t, incrementalCallsAgreeWithBruteForce)
}

func incrementalCallsAgreeWithBruteForce(t *testing.T) {
	var trues, falses int
	sample.Each(t, 500, func(random *rand.Rand) {
		start := new(formula.CNF)
		if f := sample.CNF(random); f.MaxVar <= 10 {
			start = f
		}
		verdicts := runSession(t, random, start, brute.Verdict)
		trues, falses = trues+verdicts[formula.True], falses+verdicts[formula.False]
	})
	assert.InDelta(t, 0.5, float64(trues)/float64(trues+falses), 0.25)
}

func TestIncrementalCallsAgreeWithFreshSolves(t *testing.T) {
	calmAndFrantic(t, incrementalCallsAgreeWithFreshSolves)
}

func incrementalCallsAgreeWithFreshSolves(t *testing.T) {
	sample.Each(t, 60, func(random *rand.Rand) { runSession(t, random, sample.MidSizedCNF(random), byFreshSolve(t)) })
}

func TestAssumptionsAgreeWithBruteForce(t *testing.T) {
	calmAndFrantic(t, assumptionsAgreeWithBruteForce)
}

func assumptionsAgreeWithBruteForce(t *testing.T) {
	sample.Each(t, 500, func(random *rand.Rand) {
		var f formula.Formula = sample.Circuit(random)
		if random.IntN(3) == 0 {
			f = sample.CNF(random)
		}
		mode := incrementalMode(random)
		if e := Engines()[random.IntN(len(Engines()))]; e.Can(Assumptions) && !e.Can(Modes) {
			mode = Options{Engine: e}
		}
		s, err := New(t.Context(), f, mode)
		require.NoError(t, err)
		defer s.Close()
		for range 6 {
			// A search that is cut short must leave nothing behind.
			require.NoError(t, s.Assume(someOf(random, f.Head().Prefix.Outermost().Vars)...))
			s.Run(t.Context(), random.Int64N(300))
			assumptions := someOf(random, f.Head().Prefix.Outermost().Vars)
			require.NoError(t, s.Assume(assumptions...))
			result := s.Run(t.Context(), effort.Unlimited)
			requireOutcome(t, random, brute.Verdict, f, assumptions, Outcome{result, s.Needed()})
		}
	})
}

func TestIncrementalKeepsWhatItLearnedAcrossAFrame(t *testing.T) {
	for _, f := range []*formula.CNF{instance.CR(5), instance.Phi(8)} {
		s, err := NewIncremental(f, Options{Dependencies: Trivial})
		require.NoError(t, err)
		first, err := s.Solve(t.Context())
		require.NoError(t, err)
		s.Push()
		require.NoError(t, s.AddClause())
		inside, err := s.Solve(t.Context())
		require.NoError(t, err)
		require.NoError(t, s.Pop())
		again, err := s.Solve(t.Context())
		require.NoError(t, err)
		assert.Equal(t, formula.False, inside.Verdict)
		assert.Equal(t, first.Verdict, again.Verdict)
		assert.Less(t, 10*again.Stats.Steps, first.Stats.Steps)
	}
}

// Without its last clause, QParity is won by the moves of odd parity. There are
// more of them than the engine remembers.
func TestManyCallsInARow(t *testing.T) {
	const n = 12
	parity := instance.QParity(n)
	f := &formula.CNF{Header: parity.Header}
	for i := range parity.Size() - 1 {
		f.Clauses.Add(parity.Clauses.At(i)...)
	}
	s, err := NewIncremental(f, Options{})
	require.NoError(t, err)
	for values := range uint(1 << n) {
		move := make([]formula.Lit, n)
		for i, v := range f.Prefix[0].Vars {
			move[i] = v.Pos().NotIf(values>>i&1 == 0)
		}
		outcome, err := s.Solve(t.Context(), move...)
		require.NoError(t, err)
		require.Equal(t, bits.OnesCount(values)%2 == 1, outcome.Verdict == formula.True)
		require.Equal(t, move, outcome.Needed)
	}
}

func TestCancelledIncrementalCallLeavesItUsable(t *testing.T) {
	s, err := NewIncremental(instance.CR(4), Options{})
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	outcome, err := s.Solve(ctx)
	require.NoError(t, err)
	assert.Equal(t, formula.Unknown, outcome.Verdict)
	outcome, err = s.Solve(t.Context())
	require.NoError(t, err)
	assert.Equal(t, formula.False, outcome.Verdict)
}

func TestIncrementalMisuseIsAnError(t *testing.T) {
	for _, options := range []Options{{Engine: Diagrams}, {Dependencies: Standard}, {QBCE: QBCEDynamic}, {Strategy: true}} {
		_, err := NewIncremental(nil, options)
		require.ErrorContains(t, err, "incremental solving needs")
		plain, err := New(t.Context(), instance.CR(2), options)
		require.NoError(t, err)
		require.ErrorContains(t, plain.Assume(), "incremental solving needs")
		plain.Close()
	}

	var s Incremental
	require.ErrorContains(t, s.Pop(), "no Push")
	require.ErrorContains(t, s.AddClause(formula.Var(1).Pos()), "variable 1 is in no block")
	require.ErrorContains(t, s.AddClause(0), "variable 0 is in no block")
	_, err := s.AddVar(1)
	require.ErrorContains(t, err, "no block 1")
	_, err = s.InsertBlock(formula.Exists, 0)
	require.ErrorContains(t, err, "no block 0")
	_, err = s.AddBlock(7)
	require.ErrorContains(t, err, "no quantifier")

	var vars [2]formula.Var
	for q := range vars {
		b, err := s.AddBlock(formula.Quantifier(q))
		require.NoError(t, err)
		vars[q], err = s.AddVar(b)
		require.NoError(t, err)
	}
	_, err = s.Solve(t.Context(), vars[1].Pos())
	require.ErrorContains(t, err, "not in the outermost block")
	_, err = s.Solve(t.Context(), vars[0].Pos(), vars[0].Neg())
	require.ErrorContains(t, err, "both 1 and -1")
	outcome, err := s.Solve(t.Context(), vars[0].Pos(), vars[0].Pos())
	require.NoError(t, err)
	assert.Equal(t, []formula.Lit{vars[0].Pos()}, outcome.Assignment)
}
