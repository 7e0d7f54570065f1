package portfolio

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/solve"
)

// search runs an engine of package solve for a route. With several threads, further
// workers join the first as spare tasks, and all share what they learn.
type search struct {
	*Runner
	mode    solve.Options
	workers *schedule.Schedule
	crew    *solve.Crew
	// isLoaded tells that the first worker is no quick win, and isCapped that a later
	// one was short of memory.
	isLoaded, isCapped atomic.Bool

	// The race's lock guards the rest. counts has the statistics of each worker.
	counts  []solve.Stats
	first   *solve.Solver
	found   solve.Result
	failure error
}

func searchBy(asked solve.Options) Engine {
	mode, leftOut := asked.Certifiable()
	return Engine{Name: mode.String(), leftOut: leftOut, Run: func(ctx context.Context, r *Runner) (Result, error) {
		return (&search{Runner: r, mode: asked}).run(ctx)
	}}
}

// LoadingSteps estimates what it takes an engine to get going on so many clauses or gates.
func LoadingSteps(size int) int64 { return *stepsPerClause * int64(size) }

func loadingSteps(f formula.Formula) int64 { return *schedule.TurnSteps + LoadingSteps(f.Size()) }

func (s *search) run(ctx context.Context) (result Result, err error) {
	s.isSearching = true
	// A route pays for loading in advance, so that one with a small share does not hold
	// up the likelier ones.
	if s.Form.Formula.Settled() == formula.Unknown {
		s.task.Delay(loadingSteps(s.Form.Formula))
	}
	s.workers = schedule.New(ctx, schedule.Limits{})
	s.workers.Add(1, 0, s.work)
	if s.options.Threads > 1 && s.mode.Proof == nil {
		s.crew = solve.NewCrew(s.Form.Formula, s.mode)
		s.offerWorker()
	}
	s.workers.Finish()
	if s.first == nil {
		return Result{}, s.failure
	}
	defer s.first.Close()
	result = Result{Verdict: s.found.Verdict, Assignment: s.found.Assignment}
	if s.mode.Strategy {
		s.hurry(s.mode.Engine.Can(solve.CompactStrategies))
		s.task.SetBytes(s.found.Stats.Bytes)
		result.Strategy, err = s.first.Strategy(ctx)
	}
	return result, err
}

// offerWorker keeps one spare task waiting.
func (s *search) offerWorker() {
	isWanted := func() bool { return s.isLoaded.Load() && !s.isCapped.Load() && s.crew.IsHiring() }
	s.workers.AddSpare(isWanted, func(ctx context.Context, own *schedule.Task) {
		s.offerWorker()
		s.work(ctx, own)
	})
}

// work is the life of one worker.
func (s *search) work(ctx context.Context, own *schedule.Task) {
	s.mu.Lock()
	number := len(s.counts)
	s.counts = append(s.counts, solve.Stats{})
	s.mu.Unlock()
	solver, err := s.newSolver(ctx)
	var found solve.Result
	if err == nil {
		found = s.takeTurns(ctx, own, solver, number)
		err = cmp.Or(solver.Err(), context.Cause(ctx))
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch isFull := errors.Is(err, solve.ErrOutOfMemory) || errors.Is(err, schedule.ErrDropped); {
	case isFull && number > 0:
		s.isCapped.Store(true)
		s.counts[number].Bytes = 0
	case s.first != nil || s.failure != nil:
	case err != nil:
		s.failure = err
		s.workers.Stop()
	default:
		s.first, s.found = solver, found
		s.workers.Stop()
		return
	}
	if solver != nil {
		solver.Close()
	}
}

func (s *search) newSolver(ctx context.Context) (*solve.Solver, error) {
	if s.crew != nil {
		return s.crew.Join(ctx)
	}
	return solve.New(ctx, s.Form.Formula, s.mode)
}

// takeTurns goes on until there is a verdict or an error, or ctx ends.
func (s *search) takeTurns(ctx context.Context, own *schedule.Task, solver *solve.Solver, number int) (found solve.Result) {
	for ctx.Err() == nil {
		before := found.Stats.Steps
		found = solver.Run(ctx, *schedule.TurnSteps)
		own.Charge(found.Stats.Steps - before)
		own.SetBytes(found.Stats.Bytes)
		workers := s.record(number, found.Stats)
		if found.Verdict != formula.Unknown || solver.Err() != nil {
			break
		}
		if number == 0 {
			s.isLoaded.Store(found.Stats.Steps >= loadingSteps(s.Form.Formula))
			s.task.SetShare(s.share * s.promise(found.Stats))
		}
		own.Yield(0)
		if workers > 1 {
			solver.Share()
		}
	}
	return found
}

// promise is the part of its share that a route keeps, by what it has achieved. It falls
// with the engine's own doubt, and with time for a route that mostly wins early. It also
// falls with growth, which is a sign of getting nowhere, and makes each step slower.
func (s *search) promise(stats solve.Stats) float64 {
	part := max(1-stats.Doubt, 1e-6) / float64(1 + stats.Bytes / *crowding)
	if s.halving > 0 {
		part *= max(s.halving/(s.halving+float64(stats.Steps)), *leastFading)
	}
	return part
}

// record enters a worker's statistics into the report, and counts the workers.
func (s *search) record(number int, stats solve.Stats) (workers int) {
	s.update(func(report *Report) {
		s.counts[number] = stats
		var total solve.Stats
		var bytes int64
		for _, own := range s.counts {
			total, bytes = sum(total, own), bytes+own.Bytes
		}
		total.Bytes, workers = bytes, len(s.counts)
		report.Stats, report.Threads = total, workers
	})
	return workers
}

func sum(a, b solve.Stats) solve.Stats {
	return solve.Stats{
		Steps: a.Steps + b.Steps, Bytes: max(a.Bytes, b.Bytes), Decisions: a.Decisions + b.Decisions,
		Propagations: a.Propagations + b.Propagations, Restarts: a.Restarts + b.Restarts,
		Clauses: a.Clauses + b.Clauses, Terms: a.Terms + b.Terms, Dependencies: a.Dependencies + b.Dependencies,
		Refinements: a.Refinements + b.Refinements, Expansions: a.Expansions + b.Expansions, Decided: max(a.Decided, b.Decided),
	}
}
