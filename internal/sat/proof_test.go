package sat_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance/generate"
	"github.com/qpipe/qpipe/internal/sat"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestProofsResolveToTheEmptyClause(t *testing.T) {
	var mostConflicts int64
	sample.Each(t, 40, func(random *rand.Rand) {
		vars := 5 + random.IntN(150)
		f := generate.RandomCNF(random, generate.Shape{Vars: vars, Blocks: 1, Size: 5 * vars, Width: 3})
		for range random.IntN(3) {
			f.Clauses.Add(f.Clauses.At(random.IntN(f.Size()))[0])
		}
		s := sat.New(unlimited(t))
		proof := s.Prove()
		s.Reserve(f.MaxVar)
		for _, i := range random.Perm(f.Size()) {
			proof.Tag = sat.Tag(i)
			if s.Add(f.Clauses.At(i)...); random.IntN(100) == 0 {
				s.SolveWithin(5)
			}
		}
		if s.Solve() == formula.True {
			return
		}
		mostConflicts = max(mostConflicts, s.Conflicts)
		clauses := make([][]formula.Lit, proof.Len())
		for step := sat.Step(1); step <= proof.Empty; step++ {
			chain, tag := proof.Chain(step)
			if len(chain) == 0 {
				clauses[step] = f.Clauses.At(int(tag))
				continue
			}
			resolvent := slices.Clone(clauses[chain[0].Step])
			for _, link := range chain[1:] {
				require.True(t, slices.Contains(resolvent, link.Pivot.Not()) && slices.Contains(clauses[link.Step], link.Pivot))
				resolvent = slices.DeleteFunc(append(resolvent, clauses[link.Step]...), func(l formula.Lit) bool { return l.Var() == link.Pivot.Var() })
			}
			clauses[step], _ = formula.Normalize(resolvent)
		}
		require.NotZero(t, proof.Empty)
		require.Empty(t, clauses[proof.Empty])
	})
	assert.Greater(t, mostConflicts, int64(1000), "no sample lives to see a reduction")
}
