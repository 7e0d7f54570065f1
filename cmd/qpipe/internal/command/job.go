package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/pipeline"
)

// Job is what the flags of job ask for.
type Job struct {
	Limits  cli.Limits
	Threads int
	Verbose bool
}

// Run solves one part.
func (w *Job) Run(ctx context.Context, dir, part string) error {
	number, halves, _ := strings.Cut(part, ".")
	if n, err := strconv.Atoi(number); err == nil {
		part = strings.TrimSuffix(fmt.Sprint(n, ".", halves), ".")
	} else if part != cluster.Whole {
		return fmt.Errorf("%q is not the number of a part", part)
	}
	if w.Threads < 1 {
		return errors.New("--threads must be at least 1")
	}
	ctx, release := w.Limits.Impose(ctx)
	defer release()
	d, err := cluster.Open(dir)
	if err != nil {
		return err
	}
	outcome, err := d.Work(ctx, part, pipeline.Options{Threads: w.Threads, Memory: w.Limits.SearchMemory()})
	switch {
	case err != nil:
	case outcome == cluster.Stopped:
		// The routes can also run out of memory one by one.
		cli.Inform("part %s: %s: %v", part, outcome, cmp.Or(context.Cause(ctx), cli.ErrMemory))
	case w.Verbose:
		cli.Inform("part %s: %s", part, outcome)
	}
	return err
}
