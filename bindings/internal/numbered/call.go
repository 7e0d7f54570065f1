package numbered

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/sourcegraph/conc/panics"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

// call is work on a goroutine of its own. In a large formula, a search or the making of a copy
// has long steps, and so may outlast the caller's wait. A solver's call has the core until it is done.
type call struct {
	done    chan struct{}
	catcher panics.Catcher

	assumed []formula.Lit
	outcome solve.Outcome
	err     error
	formula formula.Formula
}

func run(work func(*call)) *call {
	c := &call{done: make(chan struct{})}
	go func() {
		defer close(c.done)
		c.catcher.Try(func() { work(c) })
	}()
	return c
}

// start gives work the core, once the latest call is done.
func (s *Solver) start(work func(*call)) *call {
	latest := s.call
	s.call = run(func(c *call) {
		latest.wait()
		work(c)
	})
	return s.call
}

func (c *call) wait() {
	if c != nil {
		<-c.done
		if recovered := c.catcher.Recovered(); recovered != nil {
			panic(recovered.Value)
		}
	}
}

// awaitCall waits for the latest call, if there is one, until shortly after ctx ends.
func (s *Solver) awaitCall(ctx context.Context) bool {
	c := s.call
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

// A formula with few literals has short steps, so its search can stop within a moment.
const fewLiterals, moment = 1 << 16, 5 * time.Millisecond

// solveIncrementally needs the latest call to be done. If that has answered the same
// question too late, its answer serves now.
func (s *Solver) solveIncrementally(ctx context.Context, assumed []formula.Lit) (solve.Outcome, error) {
	c := s.call
	if c == nil || c.outcome.Verdict == formula.Unknown || !slices.Equal(c.assumed, assumed) {
		s.core.Threads, s.call = s.threads, nil
		// To change threads takes longer than an easy search.
		if s.literals <= fewLiterals {
			brief, stop := context.WithTimeout(ctx, moment)
			defer stop()
			if outcome, err := s.core.Solve(brief, assumed...); err != nil || outcome.Verdict != formula.Unknown || brief.Err() == nil {
				return outcome, err
			}
		}
		c = s.start(func(c *call) {
			c.assumed = assumed
			c.outcome, c.err = s.core.Solve(ctx, assumed...)
		})
	}
	if !s.awaitCall(ctx) {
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

// WhileWaiting runs once a moment on the goroutine of a caller who waits for long work.
// It must be set before any call.
var WhileWaiting = func() {}

// Patiently leaves long work to another goroutine.
func Patiently[T any](work func() (T, error)) (T, error) { return within(context.Background(), work) }

// within is Patiently, but gives up shortly after ctx ends. The result is then zero.
func within[T any](ctx context.Context, work func() (T, error)) (none T, _ error) {
	const grace = 100 * time.Millisecond
	var result T
	var err error
	c := run(func(*call) { result, err = work() })
	for ticks, inTime := time.Tick(moment), time.Now(); ctx.Err() == nil || time.Since(inTime) < grace; {
		select {
		case <-ticks:
			WhileWaiting()
			if ctx.Err() == nil {
				inTime = time.Now()
			}
		case <-c.done:
			c.wait()
			if err != nil && errors.Is(err, ctx.Err()) {
				return none, nil
			}
			return result, err
		}
	}
	return none, nil
}
