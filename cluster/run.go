package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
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

// Run is the job of one part: it solves the part and stores the result. It
// returns early once the results in the directory make that needless. If ctx
// ends first, the stored verdict is unknown and the error nil.
func (d *Directory) Run(ctx context.Context, part int, options pipeline.Options) (Outcome, error) {
	return (&job{monitor: d.newMonitor(), options: options}).run(ctx, strconv.Itoa(part))
}

// Work is Run as a job line has it, for a part's number, a name such as 7.2, or [Whole].
//
// It splits a part that outlasts [Options.Budget]. Once its own is decided and all others
// have been started, it stays to work on such halves, and on the parts of killed jobs.
func (d *Directory) Work(ctx context.Context, name string, options pipeline.Options) (Outcome, error) {
	j := &job{monitor: d.newMonitor(), options: options}
	if name != Whole {
		j.budget = time.Duration(d.manifest.Budget * float64(time.Second))
	}
	return j.run(ctx, name)
}

// job is a process at work on the directory.
type job struct {
	*monitor
	options pipeline.Options
	// With a budget of 0, the job works only on its own task, and never splits it.
	budget time.Duration
	own    *task
}

func (j *job) run(ctx context.Context, name string) (Outcome, error) {
	if err := j.update(); err != nil {
		return "", err
	}
	all := j.whole.subtree()
	at := slices.IndexFunc(all, func(t *task) bool { return t.name == name && t.File != "" })
	if at < 0 {
		return "", fmt.Errorf("there is no part %s: %s has %d", name, j.path, j.Parts())
	}
	j.own = all[at]
	if j.own.verdict() != formula.Unknown {
		return DoneBefore, nil
	}
	if err := j.removeFailures(); err != nil {
		return "", err
	}
	if !j.own.isNeeded {
		return NotNeeded, nil
	}
	// A result that cannot be stored is not worth hours of search.
	if err := cmp.Or(j.makeDir(resultsDir), files.Check(nil, filepath.Join(j.path, j.own.resultFile()))); err != nil {
		return "", err
	}
	if err := j.work(ctx); err != nil {
		return "", err
	}
	switch {
	case j.own.stored.verdict != formula.Unknown, j.own != j.whole && j.own.verdict() != formula.Unknown:
		return Solved, nil
	case !j.own.isNeeded:
		return NotNeeded, nil
	case j.own.stored.lack == GaveUp:
		return Stopped, nil
	}
	return Stopped, j.store(j.own, j.newResult(j.own))
}

// removeFailures removes the results without a verdict, in and below the job's own task.
// Whoever waits for the verdict must not take those for this job's.
func (j *job) removeFailures() error {
	for _, t := range j.own.subtree() {
		if t.stored.refusal != nil && !errors.Is(t.stored.refusal, errForeign) {
			return t.stored.refusal
		}
		if t.stored.lack != "" && t.stored.lack != Missing && (t == j.own || j.own != j.whole) {
			_ = os.Remove(filepath.Join(j.path, t.resultFile()))
			t.stored = stored{lack: Missing}
		}
	}
	return nil
}

func (j *job) work(ctx context.Context) error {
	next := j.own
	if j.budget > 0 && next.division != nil {
		next, _ = j.next()
	}
	for isWanted := true; isWanted; next, isWanted = j.next() {
		var err error
		if next != nil {
			err = j.attempt(ctx, next)
		} else {
			j.pause(ctx)
		}
		if err == nil {
			err = j.update()
		}
		// A search that has given up was short of time or memory, and the next one would be too.
		if err != nil || j.budget == 0 || ctx.Err() != nil || next != nil && next.stored.lack == GaveUp {
			return err
		}
	}
	return nil
}

// next returns a task that no job is working on, and prefers one below the job's own. If
// there is none, it tells whether one may still come up.
func (j *job) next() (_ *task, isWanted bool) {
	isUnclaimed := func(t *task) bool { return t.isOpen() && t.stored.lack == Missing && !t.claim.isLive() }
	own := j.own.subtree()
	if at := slices.IndexFunc(own, isUnclaimed); at >= 0 {
		return own[at], true
	}
	// Some parts have not been started, so the cluster's scheduler needs this job's slot.
	if slices.ContainsFunc(j.whole.children(), func(t *task) bool { return isUnclaimed(t) && !t.claim.isMade() }) && !j.own.isNeeded {
		return nil, false
	}
	parts := j.whole.subtree()[1:]
	if at := slices.IndexFunc(parts, isUnclaimed); at >= 0 && !j.own.isNeeded {
		return parts[at], true
	}
	return nil, slices.ContainsFunc(parts, func(t *task) bool { return t.isNeeded && t.claim.isLive() })
}
