package pipeline

import (
	"context"
	"sync"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/preprocess"
)

// form is one shape of the formula. It is made when a route first needs it.
type form struct {
	name string
	// parent is nil for a form that was given, and else what make starts from.
	parent *form
	make   func(context.Context, formula.Formula) (preprocess.Result, error)
	// history leads on from a given form that has come through a pipe.
	history *record.History

	once    sync.Once
	formula formula.Formula
	made    preprocess.Result
	err     error
}

// forms are the shapes that routes choose from. Simplification destroys gates,
// so the circuit comes from the source.
type forms struct {
	source, simplified, circuit *form
	// original is the formula that the answer is for: the first one of the pipe.
	// It is nil if nothing needs it.
	original *form
	// cautious is simplified only by passes that keep every strategy.
	cautious *form
}

func newForms(ctx context.Context, f formula.Formula, history *record.History, options Options) (*forms, error) {
	f, err := circuit.EnsurePrenex(ctx, f, options.Solve.Prenex)
	if err != nil {
		return nil, err
	}
	given := &form{name: "as given", formula: f, history: history}
	all := &forms{source: given, original: given}
	if history != nil {
		routesUseOriginal := !options.NoPreprocess && (f.Settled() == formula.Unknown || options.Solve.Strategy)
		if all.original = nil; routesUseOriginal || options.Solve.Strategy {
			if all.original, err = recordedForm(ctx, history, options); err != nil {
				return nil, err
			}
		}
		if routesUseOriginal && all.original != nil {
			all.source = all.original
		}
	}

	simplifying := preprocess.Options{PartialMove: options.Solve.VerdictOnly || options.Solve.Strategy, Strategy: options.Solve.Strategy}
	all.simplified = simplifiedForm("simplified", all.source, simplifying)
	simplifying.Without = lossyPasses()
	all.cautious = simplifiedForm("simplified with care", all.original, simplifying)
	all.circuit = all.source
	if isCNF(all.source.formula) {
		all.circuit = &form{name: "as a circuit", parent: all.source, make: func(ctx context.Context, f formula.Formula) (preprocess.Result, error) {
			return preprocess.Reconstruct(ctx, f.(*formula.CNF))
		}}
	}
	// What the pipe has made need not be made again.
	if all.source != given {
		piped := all.simplified
		if isCNF(all.source.formula) && !isCNF(f) {
			piped = all.circuit
		}
		piped.parent, piped.formula, piped.history = nil, f, history
	}
	return all, nil
}

// recordedForm returns the first formula of a pipe, or nil if the record lacks it.
func recordedForm(ctx context.Context, history *record.History, options Options) (*form, error) {
	f, err := history.Source(ctx, parseSource)
	if err != nil || f == nil {
		return nil, err
	}
	f, err = circuit.EnsurePrenex(ctx, f, options.Solve.Prenex)
	return &form{name: "as given", formula: f}, err
}

func simplifiedForm(name string, parent *form, options preprocess.Options) *form {
	return &form{name: name, parent: parent, make: func(ctx context.Context, f formula.Formula) (preprocess.Result, error) {
		return preprocess.Run(ctx, f, options)
	}}
}

func isCNF(f formula.Formula) bool {
	_, is := f.(*formula.CNF)
	return is
}

func (f *form) get(ctx context.Context) (formula.Formula, error) {
	if f.parent == nil {
		return f.formula, nil
	}
	f.once.Do(func() {
		var from formula.Formula
		if from, f.err = f.parent.get(ctx); f.err == nil {
			f.made, f.err = f.make(ctx, from)
		}
	})
	return f.made.Formula, f.err
}

// restore maps a winning move back to the given form that f came from.
func (f *form) restore(verdict formula.Verdict, move []formula.Lit) ([]formula.Lit, *form) {
	if f.parent == nil {
		return move, f
	}
	return f.parent.restore(verdict, f.made.Record.Restore(verdict, move))
}

// restoreStrategy maps a winning strategy back to the original formula.
func (f *form) restoreStrategy(ctx context.Context, s *formula.Strategy) (*formula.Strategy, error) {
	switch {
	case f.history != nil:
		return f.history.RestoreStrategy(ctx, s)
	case f.parent == nil:
		return s, nil
	}
	s, err := f.made.Record.RestoreStrategy(ctx, s)
	if err != nil {
		return nil, err
	}
	return f.parent.restoreStrategy(ctx, s)
}
