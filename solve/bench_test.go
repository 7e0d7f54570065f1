package solve

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/preprocess"
)

// BenchmarkEvidence runs the same search without evidence, with a trace into a
// file, and with the proof in memory.
func BenchmarkEvidence(b *testing.B) {
	const steps = 100_000_000
	clauses := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 300, Blocks: 5, Size: 2200, Width: 5})
	asCircuit, err := preprocess.Reconstruct(b.Context(), clauses)
	require.NoError(b, err)
	for _, subject := range []struct {
		name string
		formula.Formula
	}{
		{"clauses", clauses},
		{"terms", instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 300, Blocks: 3, Size: 2100, Width: 5})},
		{"circuit", asCircuit.Formula},
		{"qparity1000", instance.QParity(1000)},
	} {
		for _, evidence := range []string{"none", "proof", "strategy"} {
			b.Run(subject.name+"/"+evidence, func(b *testing.B) {
				for b.Loop() {
					b.StopTimer()
					file, err := os.Create(filepath.Join(b.TempDir(), "trace.qrp"))
					require.NoError(b, err)
					options := Options{Strategy: evidence == "strategy"}
					if evidence == "proof" {
						options.Proof = file
					}
					b.StartTimer()
					s, err := New(b.Context(), subject.Formula, options)
					require.NoError(b, err)
					stats := s.Run(b.Context(), steps).Stats
					require.NoError(b, errors.Join(s.Err(), file.Close()))
					b.ReportMetric(float64(stats.Clauses+stats.Terms), "learned/op")
				}
			})
		}
	}
}

// call is one of a series of related questions.
type call struct {
	assumptions []formula.Lit
	clauses     [][]formula.Lit
}

// relatedCalls returns 100 calls, each with a few assumptions or clauses of its own.
func relatedCalls(random *rand.Rand, f *formula.CNF, kind string) []call {
	pick := func(vars []formula.Var, count int) (lits []formula.Lit) {
		for _, i := range random.Perm(len(vars))[:count] {
			lits = append(lits, vars[i].Pos().NotIf(random.IntN(2) == 0))
		}
		return lits
	}
	calls := make([]call, 100)
	for i := range calls {
		if kind == "assume" {
			calls[i].assumptions = pick(f.Prefix[0].Vars, 3)
			continue
		}
		for range 3 {
			calls[i].clauses = append(calls[i].clauses, slices.Concat(pick(f.Prefix[0].Vars, 2), pick(f.Prefix[len(f.Prefix)-1].Vars, 2)))
		}
	}
	return calls
}

func solveFresh(b *testing.B, f *formula.CNF, calls []call) (trues int) {
	for _, c := range calls {
		rest := substituted(f, c.assumptions)
		for _, clause := range c.clauses {
			rest.Clauses.Add(clause...)
		}
		result, err := Solve(b.Context(), rest, Options{})
		require.NoError(b, err)
		if result.Verdict == formula.True {
			trues++
		}
	}
	return trues
}

func solveIncrementally(b *testing.B, f *formula.CNF, calls []call) (trues int) {
	s, err := NewIncremental(f, Options{})
	require.NoError(b, err)
	for _, c := range calls {
		s.Push()
		for _, clause := range c.clauses {
			require.NoError(b, s.AddClause(clause...))
		}
		outcome, err := s.Solve(b.Context(), c.assumptions...)
		require.NoError(b, errors.Join(err, s.Pop()))
		if outcome.Verdict == formula.True {
			trues++
		}
	}
	return trues
}

// BenchmarkRelatedCalls solves 100 variants of random formulas, afresh and
// incrementally. The sizes lie on both sides of the point where they turn false.
func BenchmarkRelatedCalls(b *testing.B) {
	for _, size := range []int{300, 380, 420, 460} {
		f := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 50, Blocks: 3, Size: size, Width: 5})
		for _, kind := range []string{"assume", "push"} {
			calls := relatedCalls(instance.Source(2), f, kind)
			for i, solveAll := range []func(*testing.B, *formula.CNF, []call) int{solveFresh, solveIncrementally} {
				b.Run(fmt.Sprintf("%d/%s/%s", size, kind, [...]string{"fresh", "incremental"}[i]), func(b *testing.B) {
					for b.Loop() {
						b.ReportMetric(float64(solveAll(b, f, calls)), "true/op")
					}
				})
			}
		}
	}
}
