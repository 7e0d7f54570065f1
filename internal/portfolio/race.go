package portfolio

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/solve"
)

// Route is a form of the formula with an engine.
type Route struct {
	Form   *Form
	Engine Engine
	// Wait is the steps that the others take, for each of their shares, before the route
	// begins. It then makes its form with FormShare, or by default with a large share.
	Wait, FormShare float64
	// HeadStart is the steps that the route may take before the others, once it is weighed.
	HeadStart int64
	// halving is the steps of search after which the share is halved, unless it is 0.
	halving float64
	// Weigh returns the route's share once its form is made, and the reason. With a share
	// of 0, the route ends.
	Weigh func(*Form) (share float64, why string)
}

func (r Route) name() string { return r.Engine.Name + ", " + r.Form.Name }

// Engine decides a form in the turns of a route.
type Engine struct {
	Name string
	// Run answers for the route's form. Without a verdict and an error, it has given up.
	Run func(context.Context, *Runner) (Result, error)
	// leftOut names what the engine cannot certify, and so does without.
	leftOut []string
}

// Fixed is a [Route.Weigh] that does not look at the form.
func Fixed(share float64, why string) func(*Form) (float64, string) {
	return func(*Form) (float64, string) { return share, why }
}

// race is the state that the routes of one call share.
type race struct {
	options  Options
	schedule *schedule.Schedule
	finish   func(context.Context, Result) (Result, error)

	// mu guards the answer, and each runner's report.
	mu     sync.Mutex
	winner *Runner
	answer Result
	err    error
}

// Runner is a route at work.
type Runner struct {
	Route
	*race
	task   *schedule.Task
	share  float64
	report Report
	// count gives the statistics of an engine that works in the route's own task.
	count func() solve.Stats
	// isSearching tells that the report has the statistics of nested searches.
	isSearching, isDelivering bool
}

// Race lets routes take turns until one has the answer, which it maps back to the first
// form. An answer with a strategy also goes through finish, unless that is nil. Both can
// take longer than another route takes in all, so they are part of the race.
func Race(ctx context.Context, routes []Route, options Options, finish func(context.Context, Result) (Result, error)) (Result, error) {
	all := &race{options: options.Serial(), schedule: schedule.New(ctx, options.Limits()), finish: finish}
	runners := make([]*Runner, len(routes))
	for i, route := range routes {
		r := &Runner{Route: route, race: all, report: Report{Route: route.name()}}
		r.task, runners[i] = all.schedule.Add(cmp.Or(route.FormShare, *formShare), route.Wait, r.run), r
	}
	all.schedule.Finish()

	result, err := all.answer, all.err
	if all.winner != nil && result.Strategy == nil {
		result, err = all.winner.Form.restore(ctx, result)
	}
	inner := result.Winner.Route
	result.Winner, result.Routes, result.Passes, result.LeftOut = Report{}, nil, nil, nil
	for _, r := range runners {
		result.LeftOut = appendNew(result.LeftOut, r.Engine.leftOut...)
		if r == all.winner {
			result.Winner, result.Passes = r.report, r.Form.Counts
		}
		if r == all.winner || r.report.Stats.Steps > 0 || r.report.OutOfMemory {
			result.Routes = append(result.Routes, r.report)
		}
	}
	if inner != "" {
		result.Winner.Route += "; then " + inner
	}
	return result, err
}

// run is the life of a route.
func (r *Runner) run(ctx context.Context, own *schedule.Task) {
	own.AfterTurn = r.afterTurn
	result, err := r.follow(ctx)
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case errors.Is(context.Cause(ctx), schedule.ErrDropped), errors.Is(err, schedule.ErrDropped):
		r.report.OutOfMemory = true
	case errors.Is(err, solve.ErrOutOfMemory), errors.Is(err, solve.ErrStrategyTooLarge):
		r.report.OutOfMemory, r.report.Limit = true, err.Error()
	case ctx.Err() != nil, errors.Is(err, errUnfit), errors.Is(err, ErrUndecided):
	case err != nil:
		r.err = err
		r.schedule.Stop()
	case result.Verdict != formula.Unknown:
		r.winner, r.answer = r, result
		r.schedule.Stop()
	}
}

func (r *Runner) follow(ctx context.Context) (result Result, err error) {
	if err := r.Form.Make(ctx); err != nil {
		return Result{}, err
	}
	if !r.weigh(r.Weigh(r.Form)) {
		return Result{}, errUnfit
	}
	r.task.Delay(-r.HeadStart)
	result, err = r.Engine.Run(ctx, r)
	if err != nil || result.Strategy == nil {
		return result, err
	}
	r.hurry(true)
	result, err = r.Form.restore(ctx, result)
	if err != nil || r.finish == nil {
		return result, err
	}
	return r.finish(ctx, result)
}

// weigh gives the route a share, unless that is 0.
func (r *Runner) weigh(share float64, why string) bool {
	if share == 0 {
		return false
	}
	r.task.SetShare(share)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.share, r.report.Why = share, why
	return true
}

// hurry gives a route with a verdict a head start to deliver its strategy. If that is
// likely to end soon, the head start grows with the work so far.
func (r *Runner) hurry(isLikely bool) {
	if r.isDelivering {
		return
	}
	r.isDelivering = true
	steps := *leastHeadStart
	if isLikely {
		steps += *headStartPerStep * r.schedule.Steps()
	}
	r.task.SetShare(*formShare)
	r.task.Delay(-steps)
}

// afterTurn counts the work that an engine does in the route's own task.
func (r *Runner) afterTurn() {
	_, steps, _ := r.task.Standing()
	r.update(func(report *Report) {
		if r.count != nil {
			report.Stats = r.count()
			r.task.SetBytes(report.Stats.Bytes)
		}
		if r.share > 0 && !r.isSearching {
			report.Stats.Steps = steps
		}
	})
}

// update changes the route's report, and passes it on.
func (r *Runner) update(change func(*Report)) {
	r.mu.Lock()
	change(&r.report)
	report := r.report
	r.mu.Unlock()
	r.options.Progress(report)
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
