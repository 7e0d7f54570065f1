package solve

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/sat"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestDiagramsNameTheirLimitOfVariables(t *testing.T) {
	f := &formula.CNF{Header: formula.Header{MaxVar: 270_000}}
	for v := formula.Var(1); v < f.MaxVar; v += 2 {
		f.Prefix = f.Prefix.Append(formula.Exists, v, v+1)
		f.Clauses.Add(v.Pos(), (v + 1).Neg())
	}
	for _, name := range []Engine{Diagrams, Positions} {
		result, err := Solve(t.Context(), f, Options{Engine: name})
		require.ErrorIs(t, err, ErrOutOfMemory)
		require.ErrorContains(t, err, "at most 262,144 variables")
		assert.Equal(t, formula.Unknown, result.Verdict)
	}
}

func TestAFullSATSolverIsNamed(t *testing.T) {
	defer func(usual int64) { sat.MaxWords = usual }(sat.MaxWords)
	sat.MaxWords = 20
	for _, name := range []Engine{Abstraction, Expansion, Functions} {
		_, err := Solve(t.Context(), instance.CR(5), Options{Engine: name})
		require.ErrorIs(t, err, ErrOutOfMemory)
		require.ErrorContains(t, err, "a SAT solver holds at most")
	}
}

// plantedClauses takes many looks at the meter to load. It is true, unless 1 is.
func plantedClauses() *formula.CNF {
	const vars = 8000
	f := &formula.CNF{Header: formula.Header{MaxVar: vars}}
	for v := formula.Var(1); v <= vars; v++ {
		f.Prefix = f.Prefix.Append(formula.Exists, v)
		f.Clauses.Add(v.Neg(), (v%vars + 1).Pos())
	}
	f.Clauses.Add(formula.Var(vars).Neg())
	return f
}

func TestLoadingGoesOnAfterItWasCutShort(t *testing.T) {
	f := plantedClauses()
	for _, name := range Engines() {
		if !name.Can(Restrictions) {
			continue
		}
		s, err := New(t.Context(), f, Options{Engine: name})
		require.NoError(t, err)
		defer s.Close()
		var result Result
		calls := 0
		for ; result.Verdict == formula.Unknown; calls++ {
			require.NoError(t, s.Assume(formula.Var(1).Pos()))
			result = s.Run(t.Context(), 20_000)
		}
		assert.Greater(t, calls, 3)
		assert.Equal(t, formula.False, result.Verdict)
		assert.Equal(t, []formula.Lit{formula.Var(1).Pos()}, s.Needed())
		require.NoError(t, s.Assume())
		assert.Equal(t, formula.True, s.Run(t.Context(), effort.Unlimited).Verdict)
	}
}

// The first worker to start fixes the common graph, so it must not do that with half a graph.
func TestAWorkerThatIsClosedWhileItLoadsHarmsNoOther(t *testing.T) {
	// The optimistic goals would fill in what the graph lacks, in another order.
	sample.Tune(t, "abstraction.optimistic-nodes=0")
	clauses := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 600, Blocks: 3, Size: 3000, Width: 7})
	// As gates, the clauses make the graph grow while they are encoded.
	b, gates := logic.NewNetlist(clauses.MaxVar), []formula.Lit(nil)
	for clause := range clauses.Clauses.All() {
		gates = append(gates, b.Add(0, formula.Or, clause...))
	}
	f := b.Circuit(clauses.Header, b.Add(0, formula.And, gates...))
	for _, name := range []Engine{Abstraction, Expansion} {
		for steps := int64(1); steps < 2_000_000; steps += 130_000 {
			crew := NewCrew(f, Options{Engine: name})
			for _, turn := range []int64{steps, 2_000_000} {
				s, err := crew.Join(t.Context())
				require.NoError(t, err)
				require.NotPanics(t, func() {
					s.Run(t.Context(), turn)
					s.Close()
					s.Share()
				})
			}
		}
	}
}
