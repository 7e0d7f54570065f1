package numbered

import (
	"context"
	"errors"
	"slices"

	"github.com/sourcegraph/conc/panics"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

// call is work on the core: a search, or the making of a copy. In a large formula, either
// has long steps, and so may outlast the caller's wait. It has the core until it is done.
type call struct {
	done    chan struct{}
	catcher panics.Catcher

	assumed []formula.Lit
	outcome solve.Outcome
	err     error
	formula formula.Formula
}

// start runs work once the latest call is done.
func (s *Solver) start(work func(*call)) *call {
	latest, c := s.call, &call{done: make(chan struct{})}
	s.call = c
	go func() {
		defer close(c.done)
		c.catcher.Try(func() {
			latest.wait()
			work(c)
		})
	}()
	return c
}

func (c *call) wait() {
	if c != nil {
		<-c.done
		c.catcher.Repanic()
	}
}

// endsWithin waits for the call, if there is one, until shortly after ctx ends.
func (c *call) endsWithin(ctx context.Context) bool {
	if c == nil {
		return true
	}
	isDone, _ := within(ctx, func() (bool, error) {
		c.wait()
		return true, nil
	})
	return isDone
}

// settle comes before each change. It ends what still runs on the formula as it is.
func (s *Solver) settle() {
	s.closeList()
	s.call.wait()
	s.call = nil
}

// solveIncrementally needs the latest call to be done. If that has answered the same
// question too late, its answer serves now.
func (s *Solver) solveIncrementally(ctx context.Context, assumed []formula.Lit) (solve.Outcome, error) {
	c := s.call
	if c == nil || c.outcome.Verdict == formula.Unknown || !slices.Equal(c.assumed, assumed) {
		s.core.Threads = s.threads
		c = s.start(func(c *call) {
			c.assumed = assumed
			c.outcome, c.err = s.core.Solve(ctx, assumed...)
		})
	}
	if !c.endsWithin(ctx) {
		return solve.Outcome{}, nil
	}
	s.call = nil
	return c.outcome, c.err
}

// copyFormula returns a function that waits for a copy of the formula as it is now.
func (s *Solver) copyFormula() func() formula.Formula {
	c := s.start(func(c *call) {
		c.formula = s.core.Formula()
		c.formula.Head().Shown, c.formula.Head().Free = s.shown, s.inputs
	})
	return func() formula.Formula {
		c.wait()
		return c.formula
	}
}

// onCopy runs a search that does not need the core.
func onCopy[T any](ctx context.Context, s *Solver, search func(context.Context, formula.Formula, pipeline.Options) (T, error)) (T, error) {
	copied, options := s.copyFormula(), s.options()
	return within(ctx, func() (T, error) { return search(ctx, copied(), options) })
}

// within runs a search, and gives up on it shortly after ctx ends. The result is then zero.
func within[T any](ctx context.Context, search func() (T, error)) (T, error) {
	var catcher panics.Catcher
	result, err := await.Value(ctx, func() (result T, err error) {
		catcher.Try(func() { result, err = search() })
		return result, err
	})
	catcher.Repanic()
	if err != nil && errors.Is(err, ctx.Err()) {
		var none T
		return none, nil
	}
	return result, err
}
