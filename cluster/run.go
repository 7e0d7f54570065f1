package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/sourcegraph/conc"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
)

// Outcome tells how a job has ended.
type Outcome string

// The outcomes. The first two have stored a result.
const (
	Solved     Outcome = "solved"
	Stopped    Outcome = "stopped without a verdict"
	DoneBefore Outcome = "solved before"
	NotNeeded  Outcome = "no longer needed"
)

var errNotNeeded = errors.New("the part is no longer needed")

// Run is the job of one part: it solves the part and stores the result. It
// returns early once the results in the directory make that needless. If ctx
// ends first, the stored verdict is unknown and the error nil.
func (d *Directory) Run(ctx context.Context, part int, options pipeline.Options) (Outcome, error) {
	if part < 1 || part > d.Parts() {
		return "", fmt.Errorf("there is no part %d: %s has %d", part, d.path, d.Parts())
	}
	s := d.newSurvey()
	if err := s.update(); err != nil {
		return "", err
	}
	switch own := s.results[part-1]; {
	case own.verdict != formula.Unknown:
		return DoneBefore, nil
	case own.refusal != nil && !errors.Is(own.refusal, errForeign):
		return "", own.refusal
	case own.lack != Missing:
		// Whoever waits for the verdict must not take the old result for this job's.
		_ = os.Remove(d.resultPath(part))
	}
	if !slices.Contains(s.needed, part) {
		return NotNeeded, nil
	}

	ctx, stop := context.WithCancelCause(ctx)
	var watcher conc.WaitGroup
	defer watcher.Wait()
	defer stop(nil)
	watcher.Go(func() {
		for s.pause(ctx) {
			// A file system that fails for a moment is no reason to give up the work.
			if s.update() == nil && !slices.Contains(s.needed, part) {
				stop(errNotNeeded)
			}
		}
	})
	r, err := d.solve(ctx, part, options)
	switch {
	case err != nil:
		return "", err
	case verdicts[r.Verdict] != formula.Unknown:
		return Solved, d.store(part, r)
	case errors.Is(context.Cause(ctx), errNotNeeded):
		return NotNeeded, nil
	}
	return Stopped, d.store(part, r)
}

func (d *Directory) solve(ctx context.Context, number int, options pipeline.Options) (*result, error) {
	start, p := time.Now(), d.manifest.Parts[number-1]
	outermost := setOf(d.manifest.Outermost)
	var answer pipeline.Result
	f, err := d.readFormula(ctx, p.File, p.Checksum)
	if err == nil {
		addsToMove := func(v formula.Var) bool { return outermost.has(f.LitName(v.Pos())) }
		options.Solve.VerdictOnly = !slices.ContainsFunc(f.Head().Prefix.Outermost().Vars, addsToMove)
		answer, err = pipeline.Solve(ctx, f, options)
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	r := &result{
		Formula: d.manifest.Formula, Part: p.Checksum, Verdict: verdict(answer.Verdict.String()),
		Move:    slices.DeleteFunc(answer.Move, func(literal string) bool { return !outermost.has(literal) }),
		Seconds: float64(time.Since(start).Milliseconds()) / 1000,
	}
	if err != nil {
		r.Verdict = verdict(formula.Unknown.String())
	}
	for _, route := range answer.Routes {
		r.Steps += route.Stats.Steps
	}
	return r, nil
}
