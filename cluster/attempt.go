package cluster

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/sourcegraph/conc"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/pipeline"
)

var errSuperseded = errors.New("the part is no longer needed, or its halves are under way")

// attempt solves a task and stores the result, unless other jobs make that needless.
func (j *job) attempt(ctx context.Context, t *task) error {
	release, isOwn := j.claim(ctx, t)
	defer release()
	if !isOwn && t != j.own {
		return nil
	}
	start, r := time.Now(), j.newResult(t)
	f, err := process.Await(ctx, func() (formula.Formula, error) { return j.readFormula(ctx, t.File, t.Checksum) })
	var answer pipeline.Result
	if err == nil {
		answer, err = j.solve(ctx, t, f)
	}
	switch {
	case errors.Is(err, errSuperseded):
		return nil
	case err != nil && ctx.Err() == nil:
		return err
	case err == nil:
		r.Verdict, r.Move = verdict(answer.Verdict.String()), answer.Move
	}
	r.Seconds = float64(time.Since(start).Milliseconds()) / 1000
	for _, route := range answer.Routes {
		r.Steps += route.Stats.Steps
	}
	// The verdict is stored even if the strategy cannot be.
	var strategyErr error
	if err == nil && answer.Strategy != nil {
		r.Strategy, strategyErr = j.storeStrategy(answer.Strategy)
	}
	return cmp.Or(j.store(t, r), strategyErr)
}

func (j *job) solve(ctx context.Context, t *task, f formula.Formula) (pipeline.Result, error) {
	ctx, stop := context.WithCancelCause(ctx)
	var watcher conc.WaitGroup
	defer watcher.Wait()
	defer stop(nil)
	watcher.Go(func() { stop(j.watch(ctx, t, f)) })

	options, outermost := j.options, setOf(j.manifest.Outermost)
	addsToMove := func(v formula.Var) bool { return outermost.has(f.LitName(v.Pos())) }
	options.Solve.Prenex, options.Solve.Strategy = j.manifest.Prenex.options(), options.Solve.Strategy || j.manifest.WantsStrategies
	options.Solve.VerdictOnly = t != j.whole && !slices.ContainsFunc(f.Head().Prefix.Outermost().Vars, addsToMove)
	answer, err := process.Await(ctx, func() (pipeline.Result, error) { return pipeline.Solve(ctx, f, options) })
	if answer.Verdict == formula.Unknown && errors.Is(context.Cause(ctx), errSuperseded) {
		return answer, errSuperseded
	}
	if t != j.whole {
		answer.Move = slices.DeleteFunc(answer.Move, func(literal string) bool { return !outermost.has(literal) })
	}
	return answer, err
}

// watch returns once the task is superseded, and splits it if it outlasts the budget. The
// search on the whole task goes on until another job starts on a half, so no work is lost
// while all jobs are busy. Errors of the file system are ignored, as they may pass.
func (j *job) watch(ctx context.Context, t *task, f formula.Formula) error {
	isUnderWay := func(half *task) bool { return half.claim.isLive() || half.division != nil || !half.isNeeded }
	for due := time.Now().Add(j.budget); j.pause(ctx); {
		if j.budget > 0 && t.mayDivide() && time.Now().After(due) {
			_ = j.divide(ctx, t, f)
			due = time.Now().Add(j.budget)
		}
		if j.update() == nil && (!t.isNeeded || j.budget > 0 && slices.ContainsFunc(t.children(), isUnderWay)) {
			return errSuperseded
		}
	}
	return nil
}
