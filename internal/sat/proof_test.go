package sat_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/sat"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// requireSound resolves each chain, and holds each added clause against f.
func requireSound(t *testing.T, proof *sat.Proof, f *formula.CNF) {
	for step := sat.Step(1); int(step) < proof.Len(); step++ {
		chain, tag := proof.Chain(step)
		if len(chain) == 0 {
			require.Equal(t, f.Clauses.At(int(tag)), proof.Clause(step))
			continue
		}
		resolvent := slices.Clone(proof.Clause(chain[0].Step))
		for _, link := range chain[1:] {
			if link.Step >= step || !slices.Contains(resolvent, link.Pivot.Not()) || !slices.Contains(proof.Clause(link.Step), link.Pivot) {
				require.FailNow(t, "a link does not resolve", "step %d", step)
			}
			resolvent = slices.DeleteFunc(append(resolvent, proof.Clause(link.Step)...), func(l formula.Lit) bool { return l.Var() == link.Pivot.Var() })
		}
		resolvent, _ = formula.Normalize(resolvent)
		require.True(t, slices.Equal(resolvent, slices.Sorted(slices.Values(proof.Clause(step)))), "step %d", step)
	}
}

func TestProofsResolveToTheEmptyClause(t *testing.T) {
	var mostConflicts int64
	var eliminated, failures int
	sample.Each(t, 150, func(random *rand.Rand) {
		vars := 5 + random.IntN(1+random.IntN(220))
		f := instance.RandomCNF(random, instance.Shape{Vars: vars, Blocks: 1, Size: 5 * vars, Width: 3})
		for range random.IntN(3) {
			f.Clauses.Add(f.Clauses.At(random.IntN(f.Size()))[0])
		}
		s := sat.New(unlimited(t))
		proof := s.Prove()
		if random.IntN(2) == 0 {
			s.BeFrantic(math.MaxInt32)
		}
		s.Reserve(f.MaxVar)
		for _, i := range random.Perm(f.Size()) {
			proof.Tag = sat.Tag(i)
			s.Add(f.Clauses.At(i)...)
			if random.IntN(40) > 0 {
				continue
			}
			s.Grant()
			assumed := slices.Concat(f.Clauses.At(random.IntN(f.Size())), f.Clauses.At(random.IntN(f.Size())))
			_, isConsistent := s.Probe(assumed...)
			if (!isConsistent || s.SolveWithin(50, assumed...) == formula.False) && proof.Empty == 0 && proof.Failed != 0 {
				failures++
				for _, l := range proof.Clause(proof.Failed) {
					require.Contains(t, assumed, l.Not())
				}
			}
			eliminated += s.Eliminated()
		}
		s.Grant()
		verdict := s.Solve()
		requireSound(t, proof, f)
		if verdict == formula.False {
			mostConflicts = max(mostConflicts, s.Conflicts)
			require.NotZero(t, proof.Empty)
			require.Empty(t, proof.Clause(proof.Empty))
		}
	})
	assert.Greater(t, mostConflicts, int64(1000), "no sample lives to see a reduction")
	assert.Greater(t, min(eliminated, failures), 100)
}
