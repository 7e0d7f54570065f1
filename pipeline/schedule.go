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
const slice = 1_000_000

// A route that is making its form has this share. The form may serve several routes,
// is sure to be done, and often settles the formula.
const preparingShare = 48

// A route's share halves at this many bytes. Growth is the sign that it is getting
// nowhere, and its steps get slower too.
const crowding = 256 << 20

var errUnfit = errors.New("the route does not suit its form")

// runner is a route at work.
type runner struct {
	route
	solver *solve.Solver
	report Report
	// share is set once the form is made, and debt is what the turn has cost besides the search.
	share, debt int64
	// clock starts at the route's wait, and grows by its steps divided by its share.
	// The route with the earliest clock has the next turn.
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
	answer  Result
	leftOut []string
	// failure is why the last route that gave way had no strategy.
	failure error
}

func newSchedule(forms *forms, routes []route, options Options) *schedule {
	s := &schedule{options: options, forms: forms}
	for _, r := range routes {
		s.add(r, r.wait*forms.loading/16)
	}
	return s
}

func (s *schedule) add(r route, clock int64) {
	mode, leftOut := r.mode.Certifiable()
	s.leaveOut(leftOut...)
	name := fmt.Sprintf("%v, %s", mode, s.forms.of[r.form].name)
	s.runners = append(s.runners, &runner{route: r, clock: clock, report: Report{Route: name}})
}

func (s *schedule) run(ctx context.Context) (Result, *form, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	workers := pool.New().WithErrors().WithFirstError()
	for range min(max(s.options.Threads, 1), len(s.runners)) {
		workers.Go(func() error {
			for r := s.next(); r != nil && ctx.Err() == nil; r = s.next() {
				result, err := r.takeTurn(ctx, s.forms.of[r.form], s.options.Solve.Engine != "")
				if s.endTurn(r, result, err) {
					isFirst := ctx.Err() == nil
					stop()
					if isFirst {
						return err
					}
				}
			}
			return nil
		})
	}
	err := workers.Wait()

	result := s.answer
	result.LeftOut = s.leftOut
	for _, r := range s.runners {
		r.close()
		if r.report.Stats.Steps > 0 || r == s.winner {
			result.Routes = append(result.Routes, r.report)
		}
	}
	result.Passes = s.forms.of[simplified].made.counts
	if s.winner == nil && err == nil && ctx.Err() == nil {
		err = s.failure
	}
	if s.winner == nil {
		return result, nil, err
	}
	winner := s.forms.of[s.winner.form]
	if winner.made.counts != nil {
		result.Passes = winner.made.counts
	}
	return result, winner, nil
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

// takeTurn works on the route's form until that is made, and then on its search. A
// strategy in the result is one for the original formula.
func (r *runner) takeTurn(ctx context.Context, f *form, isAskedFor bool) (Result, error) {
	if r.solver == nil {
		isMade, spent, err := f.advance(ctx, slice)
		r.debt += spent / preparingShare
		if !isMade || err != nil {
			return Result{}, err
		}
		if r.share == 0 {
			return Result{}, r.admit(f, isAskedFor)
		}
		if r.solver, err = solve.New(ctx, f.made.formula, r.mode); err != nil {
			return Result{}, err
		}
	}
	found, err := r.solver.Run(ctx, slice), r.solver.Err()
	result := Result{Verdict: found.Verdict, Assignment: found.Assignment, Winner: r.report}
	result.Winner.Stats = found.Stats
	if err == nil && r.mode.Strategy && result.Verdict != formula.Unknown {
		result.Strategy, err = r.solver.Strategy(ctx)
		if err == nil {
			return f.restore(ctx, result)
		}
	}
	return result, err
}

// admit gives the route its share. It pays for loading in advance, so that a route with
// a small share does not hold up the likelier ones.
func (r *runner) admit(f *form, isAskedFor bool) error {
	r.share, r.report.Why = r.weigh(f)
	if f.made.formula.Settled() != formula.Unknown {
		r.share = 1
		return nil
	}
	if r.share == 0 && !isAskedFor {
		return errUnfit
	}
	r.share = max(r.share, 1)
	r.debt += loadingSteps(f.made.formula) / r.share
	return nil
}

func (r *runner) close() {
	r.hasEnded = true
	if r.solver != nil {
		r.solver.Close()
		r.solver = nil
	}
}

// endTurn reports whether the whole schedule is over.
func (s *schedule) endTurn(r *runner, result Result, err error) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	stats := result.Winner.Stats
	r.clock += r.debt + (stats.Steps-r.report.Stats.Steps)*(1+stats.Bytes/crowding)/max(r.share, 1)
	r.isBusy, r.report.Stats, r.debt = false, stats, 0
	if errors.Is(err, errUnfit) {
		r.close()
		return false
	}
	isFull := errors.Is(err, solve.ErrOutOfMemory)
	if err != nil && !isFull {
		return !s.giveWay(r, err)
	}
	if result.Verdict != formula.Unknown && !isFull && s.winner == nil {
		s.winner, s.answer = r, result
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
