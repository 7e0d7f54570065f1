package sat_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/sat"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func load(meter *effort.Meter, f *formula.CNF) *sat.Solver {
	s := sat.New(meter)
	s.Reserve(f.MaxVar)
	for clause := range f.Clauses.All() {
		s.Add(clause...)
	}
	return s
}

func unlimited(tb testing.TB) *effort.Meter { return effort.Allow(tb.Context(), math.MaxInt64) }

func requireModel(tb testing.TB, s *sat.Solver, f *formula.CNF) {
	tb.Helper()
	for clause := range f.Clauses.All() {
		if !slices.ContainsFunc(clause, s.Holds) {
			require.Fail(tb, "the model fails a clause", "%v", clause)
		}
	}
}

func TestIncrementalCallsAgreeWithBruteForce(t *testing.T) {
	sample.Each(t, 400, func(random *rand.Rand) {
		all := instance.RandomCNF(random, instance.Shape{Vars: 9, Blocks: 1, Size: 45, Width: 3})
		f := &formula.CNF{Header: all.Header}
		s := load(unlimited(t), f)
		var assumptions []formula.Lit
		for clause := range all.Clauses.All() {
			clause = clause[:max(1+random.IntN(3), 1+random.IntN(3), 1+random.IntN(3))]
			f.Clauses.Add(clause...)
			s.Add(clause...)
			assumptions = assumptions[:random.IntN(len(assumptions)+1)]
			for _, l := range all.Clauses.At(random.IntN(all.Size()))[:random.IntN(4)] {
				if !slices.Contains(assumptions, l.Not()) {
					assumptions = append(assumptions, l)
				}
			}
			want := brute.Verdict(f, assumptions...)
			if random.IntN(3) == 0 {
				_, consistent := s.Probe(assumptions...)
				require.True(t, consistent || want == formula.False)
				continue
			}
			require.Equal(t, want, s.Solve(assumptions...))
			if want == formula.True {
				requireModel(t, s, f)
				require.False(t, slices.ContainsFunc(assumptions, func(l formula.Lit) bool { return !s.Holds(l) }))
			} else {
				require.Subset(t, assumptions, s.Failed())
				require.Equal(t, formula.False, brute.Verdict(f, s.Failed()...))
			}
		}
	})
}

func pigeons(holes int) *formula.CNF {
	f := &formula.CNF{Header: formula.Header{MaxVar: formula.Var(holes * (holes + 1))}}
	in := func(pigeon, hole int) formula.Var { return formula.Var(pigeon*holes + hole + 1) }
	for pigeon := range holes + 1 {
		var somewhere []formula.Lit
		for hole := range holes {
			somewhere = append(somewhere, in(pigeon, hole).Pos())
			for other := range pigeon {
				f.Clauses.Add(in(pigeon, hole).Neg(), in(other, hole).Neg())
			}
		}
		f.Clauses.Add(somewhere...)
	}
	return f
}

// These take enough conflicts for both modes and many reductions.
func TestLongSearches(t *testing.T) {
	s := load(unlimited(t), pigeons(8))
	assert.Equal(t, formula.False, s.Solve())
	assert.Greater(t, s.Conflicts, int64(5000))

	sample.Each(t, 5, func(random *rand.Rand) {
		f := instance.RandomCNF(random, instance.Shape{Vars: 200, Blocks: 1, Size: 800, Width: 3})
		s := load(unlimited(t), f)
		require.Equal(t, formula.True, s.Solve())
		requireModel(t, s, f)
	})
}

func TestTheLeastTunedNumbersKeepTheVerdict(t *testing.T) {
	sample.TuneToLeast(t)
	assert.Equal(t, formula.False, load(unlimited(t), pigeons(5)).Solve())
	TestIncrementalCallsAgreeWithBruteForce(t)
}

func TestBudgets(t *testing.T) {
	assert.Equal(t, formula.Unknown, load(effort.Allow(t.Context(), 100_000), pigeons(8)).Solve())
	s := load(unlimited(t), pigeons(6))
	assert.Equal(t, formula.Unknown, s.SolveWithin(10))
	assert.Equal(t, formula.False, s.Solve())
}

func TestASearchGoesOnPastAnyCountOfConflicts(t *testing.T) {
	s := load(unlimited(t), pigeons(7))
	s.Conflicts = math.MaxUint32 - 100
	assert.Equal(t, formula.Unknown, s.SolveWithin(10))
	assert.Equal(t, formula.False, s.Solve())
	assert.Greater(t, s.Conflicts, int64(math.MaxUint32))
}

func TestAFullArenaSpendsTheMeter(t *testing.T) {
	defer func(usual int64) { sat.MaxWords = usual }(sat.MaxWords)
	for name, words := range map[string]int64{"added clauses": 500, "learned clauses": 3000} {
		sat.MaxWords = words
		meter := unlimited(t)
		s := load(meter, pigeons(8))
		assert.Equal(t, name == "added clauses", meter.OutOfMemory(), name)
		for range 2 {
			assert.Equal(t, formula.Unknown, s.Solve(), name)
		}
		assert.True(t, meter.Spent() && meter.OutOfMemory(), name)
	}
}
