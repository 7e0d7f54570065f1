package portfolio

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/preprocess"
)

// Step is a formula, and the way back to the one that it was made from.
type Step struct {
	// Formula is only the relaxation of a DQBF, if there are Sets.
	Formula formula.Formula
	Sets    []formula.Dependency
	// Back maps a move or a strategy. It is nil if they need no change.
	Back   func(context.Context, Result) (Result, error)
	Counts []preprocess.Count
}

func (s Step) dqbf() *formula.DQBF { return &formula.DQBF{Relaxation: s.Formula, Dependencies: s.Sets} }

// errUnfit ends a route quietly.
var errUnfit = errors.New("the route does not suit the formula")

// Form is one shape of the formula. The routes that need it make it in their turns, so
// it may outlast any of them. It must be closed.
type Form struct {
	// Step is set once the form is made.
	Step
	Name   string
	parent *Form
	// features measures a form that is made.
	features func() instance.Features

	// task is nil for a form that was given. It sets Step and err.
	task   *effort.Task
	lock   schedule.Lock
	err    error
	isMade atomic.Bool
}

// Given returns a form that is made already. Its parent may be nil.
func Given(name string, parent *Form, made Step) *Form {
	f := &Form{Name: name, parent: parent, Step: made}
	f.features = sync.OnceValue(func() instance.Features { return instance.Measure(f.Formula) })
	f.isMade.Store(true)
	return f
}

// Derive returns a form that work makes from its parent's step, when it is needed.
func Derive(name string, parent *Form, work func(context.Context, Step) (Step, error)) *Form {
	f := Given(name, parent, Step{})
	f.isMade.Store(false)
	f.task = effort.NewTask(func(ctx context.Context) {
		var from Step
		if parent != nil {
			from = parent.Step
		}
		f.Step, f.err = work(ctx, from)
	})
	return f
}

// Make works on the form, and first on its parents, in the turns of the task of ctx.
func (f *Form) Make(ctx context.Context) error {
	if f.parent != nil && !f.isMade.Load() {
		if err := f.parent.Make(ctx); err != nil {
			return err
		}
	}
	for !f.isMade.Load() {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		f.lock.During(ctx, func() int64 {
			before := f.task.Steps
			f.isMade.Store(f.task.Run(ctx, *schedule.TurnSteps))
			return f.task.Steps - before
		})
	}
	return f.err
}

// restore maps a winning move or strategy back to the first form.
func (f *Form) restore(ctx context.Context, answer Result) (_ Result, err error) {
	for ; f != nil && err == nil; f = f.parent {
		if f.Back != nil {
			answer, err = f.Back(ctx, answer)
		}
	}
	return answer, err
}

// Close ends the making of the form.
func (f *Form) Close() {
	if f.task != nil {
		f.task.Close()
	}
}
