package session

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/solve"
)

func smallPrenex(t *testing.T, random *rand.Rand) formula.Formula {
	for {
		f, err := circuit.EnsurePrenex(t.Context(), sample.Small(random), circuit.PrenexOptions{})
		require.NoError(t, err)
		if prefix := f.Head().Prefix; prefix.Count(formula.Exists)+prefix.Count(formula.Forall) <= 13 {
			return f
		}
	}
}

// randomQuery assumes some outermost variables, and may have a clause on others.
func randomQuery(random *rand.Rand, block formula.Block) (q query) {
	var clause []formula.Lit
	for _, v := range block.Vars {
		switch l := v.Pos().NotIf(random.IntN(2) == 0); random.IntN(3) {
		case 0:
			q.assumptions = append(q.assumptions, l)
		case 1:
			clause = append(clause, l)
		}
	}
	if random.IntN(2) == 0 && (len(clause) > 0 || random.IntN(5) == 0) {
		q.clauses = [][]formula.Lit{clause}
	}
	return q
}

// requireOutcome checks the verdict, the move and the needed assumptions.
func requireOutcome(t *testing.T, decide func(...formula.Lit) formula.Verdict, block formula.Block, q query, got solve.Outcome) {
	t.Helper()
	win := block.Quantifier.Win()
	under := func(given []formula.Lit) formula.Verdict {
		if len(q.clauses) == 0 {
			return decide(given...)
		}
		if slices.ContainsFunc(q.clauses[0], func(l formula.Lit) bool { return decide(append(slices.Clip(given), l)...) == win }) {
			return win
		}
		return block.Quantifier.Opponent().Win()
	}
	require.Equal(t, under(q.assumptions), got.Verdict, "%v", q)
	require.Subset(t, q.assumptions, got.Needed)
	require.Equal(t, got.Verdict, under(got.Needed), "%v of %v", got.Needed, q)
	if got.Verdict != win {
		require.Empty(t, got.Assignment)
		return
	}
	require.True(t, slices.Equal(block.Complete(got.Assignment), got.Assignment))
	require.Subset(t, got.Assignment, q.assumptions)
	require.Equal(t, win, decide(got.Assignment...))
	for _, clause := range q.clauses {
		require.True(t, slices.ContainsFunc(clause, func(l formula.Lit) bool { return slices.Contains(got.Assignment, l) }))
	}
}

// alone lets one method answer a query, unless it cannot take it.
func alone(t *testing.T, m method, q query) (outcome solve.Outcome) {
	var err error
	if _, isAble := m.setup(q); isAble {
		s := schedule.New(t.Context(), schedule.Limits{})
		s.Add(1, 0, func(ctx context.Context, own *schedule.Task) { outcome, err = m.answer(ctx, own, q) })
		s.Finish()
		require.NotEqual(t, formula.Unknown, outcome.Verdict)
	}
	require.NoError(t, err)
	return outcome
}

func TestEachMethodAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	sample.Each(t, 400, func(random *rand.Rand) {
		f := smallPrenex(t, random)
		s, block := sessionOn(t.Context(), f, portfolio.Options{}), f.Head().Prefix.Outermost()
		defer s.close()
		for range 5 {
			q := randomQuery(random, block)
			for _, e := range s.methods {
				if outcome := alone(t, e.method, q); outcome.Verdict != formula.Unknown {
					requireOutcome(t, func(given ...formula.Lit) formula.Verdict { return brute.Verdict(f, given...) }, block, q, outcome)
				}
			}
		}
	})
}

func TestAQueryThatIsLeftOpenSpoilsNoLaterOne(t *testing.T) {
	t.Parallel()
	interrupted := 0
	sample.Each(t, 40, func(random *rand.Rand) {
		f := sample.MidSized(random)
		block := f.Head().Prefix.Outermost()
		afresh := func(given ...formula.Lit) formula.Verdict {
			result, err := solve.Solve(t.Context(), query{assumptions: given}.applyTo(f), portfolio.Ordered)
			require.NoError(t, err)
			return result.Verdict
		}
		for _, mode := range []solve.Options{portfolio.Abstraction, portfolio.Expansion} {
			solver, err := solve.New(t.Context(), f, mode)
			require.NoError(t, err)
			k := &persistent{solver: solver, mode: mode}
			for range 3 {
				require.NoError(t, k.pose(query{}))
				if solver.Run(t.Context(), 1).Verdict == formula.Unknown {
					interrupted++
				}
				q := randomQuery(random, block)
				require.NoError(t, k.pose(q))
				result := solver.Run(t.Context(), effort.Unlimited)
				requireOutcome(t, afresh, block, q, solve.Outcome{Result: result, Needed: solver.Needed()})
			}
		}
	})
	assert.Greater(t, interrupted, 20)
}

func load(t *testing.T, f formula.Formula) (*Incremental, error) {
	s := new(Incremental)
	return s, s.Load(t.Context(), f)
}

func TestIncrementalAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	verdicts := map[formula.Verdict]int{}
	sample.Each(t, 300, func(random *rand.Rand) {
		s, err := load(t, smallPrenex(t, random))
		require.NoError(t, err)
		defer s.Close()
		threads := 1 + random.IntN(3)
		for range 20 {
			if random.IntN(3) > 0 {
				changeAtRandom(t, s, random)
				continue
			}
			q, f := randomQuery(random, s.Outermost()), s.Formula()
			q.clauses = nil
			require.NoError(t, f.Validate())
			// Any method may be the one whose turn it is.
			if s.session != nil {
				s.session.methods[random.IntN(len(s.session.methods))].clock -= 1 << 30
			}
			outcome, err := s.Solve(t.Context(), threads, q.assumptions...)
			require.NoError(t, err)
			requireOutcome(t, func(given ...formula.Lit) formula.Verdict { return brute.Verdict(f, given...) }, s.Outermost(), q, outcome)
			verdicts[outcome.Verdict]++
		}
	})
	assert.Greater(t, min(verdicts[formula.True], verdicts[formula.False]), 300)
}

func changeAtRandom(t *testing.T, s *Incremental, random *rand.Rand) {
	var known []formula.Var
	for v, depth := range s.depths {
		if depth != unusedDepth {
			known = append(known, formula.Var(v))
		}
	}
	someOf := func(vars []formula.Var, n int) (lits []formula.Lit) {
		for range min(n, 3*len(vars)) {
			lits = append(lits, vars[random.IntN(len(vars))].Pos().NotIf(random.IntN(2) == 0))
		}
		return lits
	}
	var err error
	switch depth, choice := formula.Depth(1+random.IntN(6)), random.IntN(14); {
	case choice < 3:
		s.Push()
	case choice < 6 && len(s.frames) > 0:
		err = s.Pop()
	case choice < 10:
		err = s.AddClause(someOf(s.Outermost().Vars, 1+random.IntN(4))...)
	case choice == 10:
		err = s.AddClause(someOf(known, 1+3*min(random.IntN(4), 1))...)
	case len(known) > 14 || len(s.order) == 0:
	case choice == 11:
		var gate formula.Var
		gate, err = s.AddGate(formula.Op(random.IntN(3)), someOf(known, 2)...)
		require.NoError(t, s.AddClause(append(someOf(known, 2), gate.Pos())...))
	case choice == 12:
		_, err = s.AddVar(depth)
	default:
		err = s.MoveVar(s.order[random.IntN(len(s.order))], depth)
	}
	require.NoError(t, err)
}

func TestRetiredSelectorsCostNothing(t *testing.T) {
	s, err := load(t, instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 20, Blocks: 1, Size: 30, Width: 3}))
	require.NoError(t, err)
	defer s.Close()
	var steps [4]int64
	for round := range 400 {
		selector, err := s.AddVar(1)
		require.NoError(t, err)
		require.NoError(t, s.AddClause(selector.Neg(), formula.Var(1+round%20).Pos(), formula.Var(1+round%7).Neg()))
		outcome, err := s.Solve(t.Context(), 1, selector.Pos())
		require.NoError(t, err)
		require.NotEqual(t, formula.Unknown, outcome.Verdict)
		require.NoError(t, s.AddClause(selector.Neg()))
		steps[round/100] += outcome.Stats.Steps
	}
	assert.Less(t, len(s.search.callers), 30)
	assert.Less(t, steps[3], 2*steps[1])
}

// The bare search needs exponential time for this formula.
func TestIncrementalHasThePortfolio(t *testing.T) {
	s, err := load(t, instance.QParity(60))
	require.NoError(t, err)
	defer s.Close()
	outcome, err := s.Solve(t.Context(), 1)
	require.NoError(t, err)
	assert.Equal(t, formula.False, outcome.Verdict)
}

// afterLooks is a context that ends once it has been asked so often.
type afterLooks struct {
	context.Context
	looks int
}

func (c *afterLooks) Err() error {
	c.looks--
	if c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestAPausedCallGoesOnAndCloseEndsIt(t *testing.T) {
	f := instance.RandomCNF(instance.Source(3), instance.Shape{Vars: 170, Blocks: 1, Size: 730, Width: 3})
	whole, err := load(t, f)
	require.NoError(t, err)
	want, err := whole.Solve(t.Context(), 1)
	require.NoError(t, err)
	whole.Close()

	s, err := load(t, f)
	require.NoError(t, err)
	var got solve.Outcome
	var steps, calls int64
	for ; got.Verdict == formula.Unknown; calls++ {
		got, err = s.Solve(&afterLooks{t.Context(), 1}, 1)
		require.NoError(t, err)
		steps += got.Stats.Steps
	}
	assert.Greater(t, calls, int64(2))
	assert.Equal(t, want.Stats.Steps, steps)
	assert.Equal(t, want.Assignment, got.Assignment)

	before := runtime.NumGoroutine()
	for range 20 {
		require.NoError(t, s.MoveVar(1, 1))
		_, err = s.Solve(&afterLooks{t.Context(), 3}, 1)
		require.NoError(t, err)
	}
	s.Close()
	assert.Less(t, runtime.NumGoroutine(), before+10)
}

func TestIncrementalRefusesMisuse(t *testing.T) {
	var s Incremental
	x, err := s.AddVar(1)
	require.NoError(t, err)
	u, err := s.AddVar(2)
	require.NoError(t, err)
	s.Push()
	popped, err := s.AddGate(formula.And, x.Pos(), u.Pos())
	require.NoError(t, err)
	require.NoError(t, s.Pop())

	failure := func(_ formula.Var, err error) error { return err }
	assuming := func(lits ...formula.Lit) error {
		_, err := s.Solve(t.Context(), 1, lits...)
		return err
	}
	for cause, err := range map[string]error{
		"no Push": s.Pop(), "0 is no depth": failure(s.AddVar(0)), "variable 9 is in no block": s.MoveVar(9, 1),
		"variable 3 is neither": s.AddClause(popped.Pos()), "no xor gate with 1 inputs": failure(s.AddGate(formula.Xor, x.Pos())),
		"2 is not in the outermost": assuming(u.Pos()), "both 1 and -1": assuming(x.Pos(), x.Neg()),
	} {
		assert.ErrorContains(t, err, cause)
	}
}
