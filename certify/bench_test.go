package certify_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/solve"
)

// copying returns "for all x there is y = x", over n bits. Its proofs are plain,
// and need a term for each x.
func copying(n formula.Var) *formula.CNF {
	f := &formula.CNF{Header: formula.Header{MaxVar: 2 * n}}
	for v := formula.Var(1); v <= n; v++ {
		f.Prefix = f.Prefix.Append(formula.Forall, v)
	}
	for v := formula.Var(1); v <= n; v++ {
		f.Prefix = f.Prefix.Append(formula.Exists, n+v)
		f.Clauses.Add(v.Pos(), (n + v).Neg())
		f.Clauses.Add(v.Neg(), (n + v).Pos())
	}
	return f
}

// Long decision lists get shortcuts in the RUP proof.
func TestLongListsPass(t *testing.T) {
	f := copying(9)
	qrp, _ := traceOf(t, f, solve.Trivial)
	require.Greater(t, requireValid(t, f, qrp).Needed, 1<<9)
}

// BenchmarkProof shows linear growth as a steady rate, in bytes of the trace.
func BenchmarkProof(b *testing.B) {
	for _, n := range []formula.Var{12, 14, 16, 18} {
		f := copying(n)
		qrp, _ := traceOf(b, f, solve.Trivial)
		benchmarkProof(b, fmt.Sprint("plain", n), f, qrp)
	}
	for _, n := range []int{1000, 10_000, 100_000} {
		benchmarkProof(b, fmt.Sprint("parity", n), instance.QParity(n), parityRefutation(n))
	}
}

func benchmarkProof(b *testing.B, name string, f formula.Formula, qrp string) {
	p, err := checkProof(b, f, qrp)
	require.NoError(b, err)
	measure := func(stage string, run func() error) {
		b.Run(stage+"/"+name, func(b *testing.B) {
			b.SetBytes(int64(len(qrp)))
			for b.Loop() {
				require.NoError(b, run())
			}
		})
	}
	measure("extract", func() error { _, err := checkProof(b, f, qrp); return err })
	measure("writeRUP", func() error { return p.WriteRUP(b.Context(), io.Discard) })
}

// BenchmarkCheckRUP grows faster than the proof: a lemma's literals also propagate
// through gates that it does not need.
func BenchmarkCheckRUP(b *testing.B) {
	for _, n := range []formula.Var{10, 12, 14} {
		f := copying(n)
		qrp, _ := traceOf(b, f, solve.Trivial)
		p, err := checkProof(b, f, qrp)
		require.NoError(b, err)
		rup := rupOf(b, p)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.SetBytes(int64(len(rup)))
			for b.Loop() {
				require.NoError(b, certify.CheckRUP(b.Context(), f, p.Strategy, strings.NewReader(rup), certify.Options{}))
			}
		})
	}
}

// BenchmarkCheck checks Skolem functions that restate the gates of their formula.
func BenchmarkCheck(b *testing.B) {
	for _, size := range []int{10_000, 100_000, 1_000_000} {
		c := instance.RandomCircuit(instance.Source(1), instance.Shape{Vars: size / 10, Blocks: 1, Size: size, Width: 4})
		c.Prefix[0].Quantifier = formula.Forall
		f, s := definitions(b, c)
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, certify.Check(b.Context(), f, s, certify.Options{}))
			}
			b.ReportMetric(float64(len(s.Gates)), "gates")
		})
	}
}
