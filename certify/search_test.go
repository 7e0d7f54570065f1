package certify

import (
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// anyStrategy returns a few random gates for each variable of a player.
func anyStrategy(random *rand.Rand, f formula.Formula, winner formula.Quantifier) *formula.Strategy {
	fs, earlier := logic.NewFunctions(winner, f.Head().MaxVar), []formula.Lit{logic.False}
	pick := func() formula.Lit { return earlier[random.IntN(len(earlier))].NotIf(random.IntN(2) == 0) }
	for _, block := range f.Head().Prefix {
		for _, v := range block.Vars {
			fs.Of[v] = v.Pos()
			if block.Quantifier == winner {
				fs.Of[v] = fs.Graph.Ite(pick(), pick(), pick())
			}
			earlier = append(earlier, fs.Of[v])
		}
	}
	return fs.Export(f)
}

// Stored RUP proofs rest on the numbers of the graph, and LRAT proofs on those of the kernel.
func TestTheKernelNumbersItsFormulaAsTheGraphDoes(t *testing.T) {
	sample.Each(t, 4000, func(random *rand.Rand) {
		f := sample.Small(random)
		prenexed, err := prenex(t.Context(), f, Options{})
		require.NoError(t, err)
		if prenexed.Settled() != formula.Unknown || random.IntN(4) == 0 {
			f = prenexed
		}
		s := anyStrategy(random, prenexed, formula.Quantifier(random.IntN(2)))
		m, err := matchPrenex(prenexed, s)
		require.NoError(t, err)
		built, err := m.validation(t.Context(), f, s, Options{})
		require.NoError(t, err)
		var want formula.Clauses
		v := newValidation(t.Context(), m)
		for clause := range v.clauses {
			want.Add(clause...)
		}
		require.Equal(t, v.maxVar(), built.MaxVar, "%v", sample.Text{Formula: f})
		require.True(t, slices.Equal(want.Lits(), built.Clauses.Lits()) && want.Len() == built.Size(), "%v", sample.Text{Formula: f})
	})
}

// A formula without variables of the winner is one hard SAT problem.
func TestEachStageOfASearchKeepsItsVerdictAndItsProof(t *testing.T) {
	t.Parallel()
	var wins, losses int
	sample.Each(t, 14, func(random *rand.Rand) {
		const vars = 150
		f := instance.RandomCNF(random, instance.Shape{Vars: vars, Blocks: 1, Size: 640, Width: 3})
		f.Prefix[0].Quantifier = formula.Exists
		s := &formula.Strategy{Verdict: formula.False}
		want := Check(t.Context(), f, s, Options{}) == nil
		m, err := matchPrenex(f, s)
		require.NoError(t, err)
		r, p, err := m.startRefutation(t.Context(), f, s, Options{})
		require.NoError(t, err)
		proof := &sharedProof{Circuit: p.Circuit, goal: p.goal(t.Context())}
		defeats := newSearch(t.Context(), m.graph, m.lost(t.Context()))
		defeats.useThreads(2 + random.IntN(3))
		defeats.prove(proof)
		require.Equal(t, formula.Unknown, defeats.assertGoal(t.Context()))
		// Any signals may pass for a list.
		var own list
		for range 2 * *entriesPerJob {
			own.entries, own.before = append(own.entries, m.graph.Len().Neg()-2*formula.Lit(1+random.IntN(1000))), append(own.before, formula.Var(1+random.IntN(vars)).Pos())
		}
		var verdict formula.Verdict
		if random.IntN(2) == 0 {
			verdict = defeats.finish(t.Context(), []list{own})
		} else {
			defeats.pool.jobs = []*job{{}}
			verdict = defeats.inParallel(t.Context(), func(h *search) formula.Verdict { return h.conclude(h.doJobs()) })
		}
		require.Equal(t, want, verdict == formula.False)
		if want {
			wins++
			require.NoError(t, r.WriteLRAT(t.Context(), io.Discard))
		} else {
			losses++
			require.Equal(t, uint64(1), defeats.plays.Of(defeats.goal)&1)
		}
	})
	assert.Greater(t, min(wins, losses), 2)
}

func TestThreadsShareTheTableOfAllPlays(t *testing.T) {
	sample.Each(t, 20, func(random *rand.Rand) {
		const inputs = 14
		g, needle := logic.New(logic.BinaryAnds, inputs), logic.True
		for v := formula.Var(1); v <= inputs; v++ {
			needle = g.And(needle, v.Pos().NotIf(random.IntN(2) == 0))
		}
		for goal, want := range map[formula.Lit]formula.Verdict{needle: formula.True, g.And(needle, g.Xor(2, 4), g.Xor(4, 6), g.Xor(2, 6)): formula.False} {
			s := newSearch(t.Context(), g, goal)
			s.useThreads(1 + random.IntN(4))
			require.Equal(t, want, s.exhaust(t.Context()))
			require.True(t, want == formula.False || s.plays.Of(goal)&1 == 1)
		}
	})
}

// The strategy sums its inputs in another order than the circuit does.
func TestSweepingProvesRestatedGates(t *testing.T) {
	const rounds = 40
	f := &formula.Circuit{Header: formula.Header{MaxVar: 2*rounds + 2}}
	for v := formula.Var(1); v < f.MaxVar; v++ {
		f.Prefix = f.Prefix.Append(formula.Forall, v)
	}
	y := f.MaxVar
	f.Prefix = f.Prefix.Append(formula.Exists, y)
	xor := func(a, b formula.Lit) formula.Lit {
		f.MaxVar++
		f.Gates = append(f.Gates, formula.Gate{Var: f.MaxVar, Op: formula.Xor, Inputs: []formula.Lit{a, b}})
		return f.MaxVar.Pos()
	}
	fs, sum := logic.NewFunctions(formula.Exists, y), formula.Var(1).Pos()
	fs.Of[y] = sum
	for v := formula.Var(2); v < y; v += 2 {
		sum, fs.Of[y] = xor(xor(sum, v.Pos()), (v+1).Pos()), fs.Graph.Xor(fs.Graph.Xor(fs.Of[y], (v+1).Pos()), v.Pos())
	}
	f.Output = xor(sum, y.Neg())
	m, err := newMatch(t.Context(), f, fs.Export(f), Options{})
	require.NoError(t, err)
	strategyNodes := m.graph.Len()
	s := newSearch(t.Context(), m.graph, m.lost(t.Context()))
	require.Equal(t, formula.Unknown, s.assertGoal(t.Context()))
	pairs := s.pairsOf(m.ownGates(nil), strategyNodes)
	require.Len(t, pairs, rounds)
	s.sweep(pairs)
	assert.Equal(t, formula.False, s.solver.SolveWithin(1))
}

func TestTheLeastTunedNumbersKeepTheVerdictOfACheck(t *testing.T) {
	sample.TuneToLeast(t)
	requireChecksAgreeWithBruteForce(t)
}

func TestSweepingTheWholeGoalKeepsTheVerdictOfACheck(t *testing.T) {
	sample.Tune(t, "check.sample-rounds=0", "check.plain-conflicts=0", "check.case-conflicts=0", "check.hard-cases=0", "check.least-twins=0")
	requireChecksAgreeWithBruteForce(t)
}

func requireChecksAgreeWithBruteForce(t *testing.T) {
	sample.Each(t, 500, func(random *rand.Rand) {
		f, err := prenex(t.Context(), sample.Small(random), Options{})
		require.NoError(t, err)
		s := anyStrategy(random, f, formula.Quantifier(random.IntN(2)))
		err = Check(t.Context(), f, s, Options{Threads: 1 + random.IntN(2)})
		if brute.Wins(f, s) {
			require.NoError(t, err, "%v", sample.Text{Formula: f})
		} else {
			require.ErrorIs(t, err, ErrLoses, "%v", sample.Text{Formula: f})
		}
	})
}
