package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/sourcegraph/conc/pool"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/solve"
)

// slice is the steps of one turn: some milliseconds.
const slice = 2_000_000

// runner is a route at work.
type runner struct {
	route
	solver   *solve.Solver
	report   Report
	move     []formula.Lit
	strategy *formula.Strategy
	// clock is the route's delay plus its steps divided by its share. The route
	// with the earliest clock has the next turn.
	clock            int64
	isBusy, hasEnded bool
}

// schedule hands out turns. A search resumes where its last turn ended, so no
// work is thrown away.
type schedule struct {
	options Options
	forms   *forms

	mu      sync.Mutex
	runners []*runner
	winner  *runner
	verdict formula.Verdict
	leftOut []string
	// failure is why the last route that gave way had no strategy.
	failure error
}

func newSchedule(forms *forms, routes []route, options Options) *schedule {
	s := &schedule{options: options, forms: forms}
	for _, r := range routes {
		s.add(r)
	}
	return s
}

func (s *schedule) add(r route) {
	mode, leftOut := r.mode.Certifiable()
	s.leaveOut(leftOut...)
	name := fmt.Sprintf("%v, %s", mode, r.form.name)
	s.runners = append(s.runners, &runner{route: r, clock: r.delay, report: Report{Route: name, Why: r.why}})
}

func (s *schedule) run(ctx context.Context) (Result, *runner, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	workers := pool.New().WithErrors().WithFirstError()
	for range min(max(s.options.Threads, 1), len(s.runners)) {
		workers.Go(func() error {
			for r := s.next(); r != nil && ctx.Err() == nil; r = s.next() {
				result, err := r.takeTurn(ctx)
				if s.endTurn(r, result, err) {
					isFirst := ctx.Err() == nil
					if stop(); isFirst {
						return err
					}
				}
			}
			return nil
		})
	}
	err := workers.Wait()

	result := Result{Verdict: s.verdict, Passes: s.forms.simplified.made.Counts, LeftOut: s.leftOut}
	for _, r := range s.runners {
		if r.close(); r.report.Stats.Steps > 0 || r == s.winner {
			result.Routes = append(result.Routes, r.report)
		}
	}
	if s.winner != nil {
		result.Winner, result.Strategy, err = s.winner.report, s.winner.strategy, nil
		if s.winner.form == s.forms.cautious {
			result.Passes = s.forms.cautious.made.Counts
		}
	} else if err == nil && ctx.Err() == nil {
		err = s.failure
	}
	return result, s.winner, err
}

// next returns the route whose turn it is, or nil if all are busy or have ended.
func (s *schedule) next() (next *runner) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, r := range s.runners {
		if !r.isBusy && !r.hasEnded && (next == nil || r.clock < next.clock) {
			next = r
		}
	}
	if next != nil {
		next.isBusy = true
	}
	return next
}

func (r *runner) takeTurn(ctx context.Context) (solve.Result, error) {
	if r.solver == nil {
		f, err := r.form.get(ctx)
		if err != nil {
			return solve.Result{}, err
		}
		if r.solver, err = solve.New(ctx, f, r.mode); err != nil {
			return solve.Result{}, err
		}
	}
	result, err := r.solver.Run(ctx, slice), r.solver.Err()
	if err == nil && r.mode.Strategy && result.Verdict != formula.Unknown {
		result.Strategy, err = r.findStrategy(ctx)
	}
	return result, err
}

func (r *runner) close() {
	if r.hasEnded = true; r.solver != nil {
		r.solver.Close()
		r.solver = nil
	}
}

// endTurn reports whether the whole schedule is over.
func (s *schedule) endTurn(r *runner, result solve.Result, err error) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	r.isBusy, r.report.Stats, r.clock = false, result.Stats, r.delay+result.Stats.Steps/r.share
	isFull := errors.Is(err, solve.ErrOutOfMemory)
	if err != nil && !isFull {
		return !s.giveWay(r, err)
	}
	if result.Verdict != formula.Unknown && !isFull && s.winner == nil {
		s.winner, s.verdict, r.move, r.strategy = r, result.Verdict, result.Assignment, result.Strategy
	}
	if s.winner == nil && (isFull || s.isCrowdedBy(r)) {
		r.close()
		r.report.OutOfMemory = true
		runtime.GC()
	}
	if s.options.Progress != nil {
		s.options.Progress(r.report)
	}
	return s.winner != nil
}

// usualMemory is where routes start to drop out, but for the last, if the
// caller sets no bound.
const usualMemory = 6 << 30

// isCrowdedBy reports whether the routes take too much memory, and r the most.
func (s *schedule) isCrowdedBy(r *runner) bool {
	var total, largest int64
	alive := 0
	for _, other := range s.runners {
		if !other.hasEnded {
			alive++
			total, largest = total+other.report.Stats.Bytes, max(largest, other.report.Stats.Bytes)
		}
	}
	return total > cmp.Or(s.options.Memory, usualMemory) && r.report.Stats.Bytes == largest && (alive > 1 || s.options.Memory > 0)
}
