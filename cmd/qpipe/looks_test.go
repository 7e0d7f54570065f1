package main

import (
	"context"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/preprocess"
)

// spy is a context that notes who looks at it. It ends at the second look from
// within one function, which must then have a loop that looks.
type spy struct {
	context.Context
	cancel   func()
	function string

	mu           sync.Mutex
	looks, later int
}

func (s *spy) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.Context.Err() != nil {
		s.later++
	} else if isCalledFrom(s.function) {
		s.looks++
	}
	if s.looks == 2 {
		s.cancel()
	}
	return s.Context.Err()
}

func isCalledFrom(function string) bool {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		if strings.HasSuffix(frame.Function, "."+function) {
			return true
		}
	}
	return false
}

func errorOf[T any](_ T, err error) error { return err }

// copying returns a true formula in which each existential variable copies a universal one.
func copying(n formula.Var) (*formula.CNF, *formula.Strategy) {
	f, s := &formula.CNF{Header: formula.Header{MaxVar: 2 * n}}, &formula.Strategy{Verdict: formula.True}
	f.Prefix = formula.Prefix{{Quantifier: formula.Forall}, {Quantifier: formula.Exists}}
	for x := formula.Var(1); x <= n; x++ {
		y := n + x
		f.Prefix[0].Vars, f.Prefix[1].Vars = append(f.Prefix[0].Vars, x), append(f.Prefix[1].Vars, y)
		f.Clauses.Add(x.Pos(), y.Neg(), (x/2 + 1).Pos())
		f.Clauses.Add(x.Neg(), y.Pos(), (x/2 + 1).Neg())
		s.Inputs = append(s.Inputs, f.LitName(x.Pos()))
		s.Outputs = append(s.Outputs, formula.Function{Name: f.LitName(y.Pos()), Signal: formula.Signal(2 * x)})
	}
	return f, s
}

// Work that is cut short anywhere must end with its context's error, and never with a result.
func TestEachLongLoopLooksAtItsContext(t *testing.T) {
	shape := instance.Shape{Vars: 8000, Blocks: 3, Size: 24_000, Width: 4}
	clauses, gates := instance.RandomCNF(instance.Source(1), shape), instance.RandomCircuit(instance.Source(1), shape)
	encoded, err := circuit.ToCNF(t.Context(), gates, circuit.PrenexOptions{})
	require.NoError(t, err)
	simplified, err := preprocess.Run(t.Context(), clauses, preprocess.Options{Passes: []string{"units"}})
	require.NoError(t, err)
	copies, strategy := copying(5000)
	type work = func(context.Context) error
	pass := func(f formula.Formula, name string) work {
		return func(ctx context.Context) error {
			return errorOf(preprocess.Run(ctx, f, preprocess.Options{Passes: []string{name}}))
		}
	}
	for loops, run := range map[string]work{
		"Rebuild ToCNF":                 func(ctx context.Context) error { return errorOf(circuit.ToCNF(ctx, gates, circuit.PrenexOptions{})) },
		"load orient defineReady build": func(ctx context.Context) error { return errorOf(circuit.Reconstruct(ctx, encoded)) },
		"findTwoSided findOneSided":     func(ctx context.Context) error { return errorOf(circuit.Reconstruct(ctx, clauses)) },
		"ReduceUniversals":              pass(clauses, "reduce"), "matrix": pass(clauses, "probe"), "tryTruth": pass(clauses, "trivial"),
		"candidatesIn expandCheapest": pass(clauses, "expand"), "spread": pass(clauses, "scheme-tf"),
		"HashStructurally": pass(gates, "hash"), "Sweep": pass(gates, "sweep"),
		"list": func(ctx context.Context) error { return errorOf(simplified.ForPipe(ctx)) },
		"findRows": func(ctx context.Context) error {
			return errorOf(depscheme.NewResolutionPaths(clauses, depscheme.Options{}).Count(ctx))
		},
		"matrix openCases": func(ctx context.Context) error { return certify.Check(ctx, copies, strategy, certify.Options{}) },
		"New goal Gates": func(ctx context.Context) error {
			return errorOf(certify.Refute(ctx, copies, strategy, certify.Options{}))
		},
	} {
		for function := range strings.FieldsSeq(loops) {
			ctx, cancel := context.WithCancel(t.Context())
			s := &spy{Context: ctx, cancel: cancel, function: function}
			assert.ErrorIs(t, run(s), context.Canceled, function)
			assert.Less(t, s.later, 40, function)
			cancel()
		}
	}
}
