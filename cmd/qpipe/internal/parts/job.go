package parts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/pipeline"
)

// Worker is what the flags of job ask for.
type Worker struct {
	Limits  limits.Limits
	Threads int
	Verbose bool
}

// Run solves one part.
func (w *Worker) Run(ctx context.Context, dir, number string) error {
	part, err := strconv.Atoi(number)
	if err != nil {
		return fmt.Errorf("%q is not the number of a part", number)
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
	outcome, err := d.Run(ctx, part, pipeline.Options{Threads: w.Threads, Memory: int64(w.Limits.Memory) / 2})
	switch {
	case err != nil:
	case outcome == cluster.Stopped:
		// The routes can also run out of memory one by one.
		progress.Inform("part %d: %s: %v", part, outcome, cmp.Or(context.Cause(ctx), limits.ErrMemory))
	case w.Verbose:
		progress.Inform("part %d: %s", part, outcome)
	}
	return err
}
