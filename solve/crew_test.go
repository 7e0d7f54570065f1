package solve

import (
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func crewSample(random *rand.Rand, mode Options) formula.Formula {
	if usesDiagrams(mode) {
		return sample.Modest(random)
	}
	return sample.MidSized(random)
}

// requireRight holds a worker's answer against that of a search alone.
func requireRight(t *testing.T, f formula.Formula, s *Solver, result Result, want formula.Verdict) {
	t.Helper()
	require.Equal(t, want, result.Verdict, "%v", sample.Text{Formula: f})
	if len(result.Assignment) > 0 {
		require.Equal(t, want, mustSolve(t, logic.Cofactor(f, result.Assignment...), Options{Engine: Abstraction}).Verdict)
	}
	if s.options.Strategy {
		strategy, err := s.Strategy(t.Context())
		require.NoError(t, err)
		require.NoError(t, certify.Check(t.Context(), f, strategy, certify.Options{}), "%v", sample.Text{Formula: f})
	}
}

func TestEachWorkerOfACrewIsRight(t *testing.T) {
	eachMode(t, func(t *testing.T, mode Options) {
		sample.Each(t, 60, func(random *rand.Rand) {
			f, options := crewSample(random, mode), mode
			options.Strategy = !mode.VerdictOnly && random.IntN(2) == 0
			crew, want := NewCrew(f, options), mustSolve(t, f, Options{Engine: Abstraction}).Verdict
			var workers []*Solver
			for joined, done := 0, 0; done < 3; {
				at := random.IntN(len(workers) + 1)
				if at == len(workers) && joined < 4 {
					s, err := crew.Join(t.Context())
					require.NoError(t, err)
					t.Cleanup(s.Close)
					workers, joined = append(workers, s), joined+1
				}
				s := workers[at%len(workers)]
				result := s.Run(t.Context(), 1+random.Int64N(3000))
				s.Share()
				if result.Verdict != formula.Unknown {
					requireRight(t, f, s, result, want)
					workers[at%len(workers)], workers, done = workers[0], workers[1:], done+1
				}
			}
		})
	})
}

func TestACrewWorksOnManyThreads(t *testing.T) {
	beFrantic(t)
	sample.Each(t, 40, func(random *rand.Rand) {
		mode := Options{Engine: Engines()[random.IntN(len(Engines()))]}
		f := crewSample(random, mode)
		crew, want := NewCrew(f, mode), mustSolve(t, f, Options{Engine: Abstraction}).Verdict
		var workers sync.WaitGroup
		for range 12 {
			workers.Go(func() {
				s, err := crew.Join(t.Context())
				if !assert.NoError(t, err) {
					return
				}
				defer s.Close()
				var result Result
				for ; result.Verdict == formula.Unknown; s.Share() {
					result = s.Run(t.Context(), 500)
				}
				assert.Equal(t, want, result.Verdict)
			})
		}
		workers.Wait()
	})
}

func TestAWorkerTakesAssumptionsAfterItHasShared(t *testing.T) {
	sample.Each(t, 150, func(random *rand.Rand) {
		f := sample.MidSizedCNF(random)
		crew := NewCrew(f, Options{Engine: []Engine{QCDCL, Abstraction, Expansion}[random.IntN(3)]})
		var workers [2]*Solver
		for i := range workers {
			s, err := crew.Join(t.Context())
			require.NoError(t, err)
			defer s.Close()
			workers[i] = s
			s.Run(t.Context(), random.Int64N(200_000))
			s.Share()
		}
		assumptions := someOf(random, f.Prefix.Outermost().Vars)
		require.NoError(t, workers[1].Assume(assumptions...))
		assert.Equal(t, byFreshSolve(t)(f, assumptions...), workers[1].Run(t.Context(), effort.Unlimited).Verdict)
		workers[1].Share()
		assert.Equal(t, byFreshSolve(t)(f), workers[0].Run(t.Context(), effort.Unlimited).Verdict)
	})
}
