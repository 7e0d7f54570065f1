// Package portfolio decides a QBF or a DQBF by letting several routes take turns.
//
// A [Form] is a shape of the formula: as given, simplified, as a circuit. A [Route] is a
// form with an engine. No route is best for all formulas, so [Race] gives each a share of
// the time, and maps the first answer back through the forms. The tables are in forms.go
// and routes.go, and for DQBF in dqbf_routes.go.
package portfolio

import (
	"context"
	"errors"
	"sync"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/internal/schedule"
)

// Limits returns those of the schedules.
func (o OptionsOf[R]) Limits() schedule.Limits {
	return schedule.Limits{Threads: o.Threads, Memory: o.Memory}
}

// Serial returns options whose Progress any thread may call, and which is never nil.
func (o OptionsOf[R]) Serial() OptionsOf[R] {
	var mu sync.Mutex
	progress := o.Progress
	o.Progress = func(r R) {
		if progress != nil {
			mu.Lock()
			defer mu.Unlock()
			progress(r)
		}
	}
	return o
}

// ErrUndecided tells that the time is up, or that all routes have dropped out.
var ErrUndecided = errors.New("no route has an answer")

// IsInterruption reports whether an error only says that the work has ended without an answer.
func IsInterruption(ctx context.Context, err error) bool {
	return errors.Is(err, ErrUndecided) || ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)))
}

// Solve is pipeline.Solve.
func Solve(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	result, err := solveRecorded(ctx, f, options)
	if IsInterruption(ctx, err) {
		return Result{Routes: result.Routes}, nil
	}
	if len(result.Move) > 0 {
		result.Move, result.Assignment = scoping.Move(f, result.Move), scoping.Move(f, result.Assignment)
	}
	return result, err
}

func solveRecorded(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	options.Verify = options.Verify || options.Refute
	options.Solve.Strategy = options.Solve.Strategy || options.Verify
	options.NoPreprocess = options.NoPreprocess || options.Solve.Proof != nil
	if err := errors.Join(options.Solve.Validate(), f.Validate()); err != nil {
		return Result{}, err
	}
	history, err := record.Read(f)
	if err := options.tolerate(err); err != nil {
		return Result{}, err
	}
	return decide(ctx, f, history, options)
}

// tolerate makes a warning of an error in a record, if the answer does not need that.
func (o OptionsOf[R]) tolerate(err error) error {
	if err == nil || !o.Solve.VerdictOnly || o.Solve.Strategy {
		return err
	}
	if o.Warn != nil {
		o.Warn(err)
	}
	return nil
}

// Decide solves a valid formula, whatever record it carries. Without a verdict, the error
// is [ErrUndecided].
func Decide(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	result, err := decide(ctx, f, nil, options)
	if err == nil && result.Verdict == formula.Unknown {
		err = ErrUndecided
	}
	return result, err
}

// decide runs the routes on f, which has come through a pipe if history is set.
func decide(ctx context.Context, f formula.Formula, history *record.History, options Options) (result Result, _ error) {
	if options.Solve.Strategy && history != nil && !history.HasSource {
		return Result{}, errNoSource
	}
	f, err := circuit.EnsurePrenex(ctx, f, options.Solve.Prenex)
	if err != nil {
		return Result{}, err
	}
	options = options.Serial()
	forms := newForms(f, history, options)
	defer forms.close()
	if whole, split := independentParts(ctx, f, forms, options); split != nil {
		result, err = solveApart(ctx, whole, split, options)
	} else {
		result, err = forms.race(ctx, options, Report{})
	}
	if history != nil {
		result.Assignment = nil
	}
	return result, err
}

// race runs the routes that the options allow, and completes the first answer. The route
// that has won a like formula, if any, first gets twice the steps that it took there.
func (all *forms) race(ctx context.Context, options Options, favourite Report) (Result, error) {
	routes := chooseRoutes(all, options)
	for i, r := range routes {
		if r.name() == favourite.Route {
			routes[i].HeadStart = all.loading + 2*favourite.Stats.Steps
		}
	}
	result, err := Race(ctx, routes, options, func(ctx context.Context, found Result) (Result, error) {
		first := all.of[original]
		if err := first.Make(ctx); err != nil {
			return Result{}, err
		}
		return withStrategy(ctx, found, first.Formula, options)
	})
	if result.Passes == nil {
		result.Passes = all.of[simplified].Counts
	}
	if options.Solve.VerdictOnly {
		result.Assignment, result.Move = nil, nil
	}
	return result, err
}
