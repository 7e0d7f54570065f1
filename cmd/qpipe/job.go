package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/pipeline"
)

type worker struct {
	limits  limits.Limits
	threads int
	verbose bool
}

func newJobCommand() *cobra.Command {
	var w worker
	cmd := &cobra.Command{
		Use:   "job DIR PART",
		Short: "Solve one part of a split formula",
		Long: `Solve one part of a split formula, and store the result in DIR.

This is the command that jobs.txt and slurm.sh run. It exits 0 once the result
is stored, also if a limit or a signal has left the verdict unknown. It ends at
once if the part is solved already, or when other results make it needless.`,
		Example:           "  qpipe job --timeout 2h work 17",
		Args:              cobra.ExactArgs(2),
		ValidArgsFunction: completeDirectory,
		RunE:              func(cmd *cobra.Command, args []string) error { return w.run(cmd.Context(), args[0], args[1]) },
	}
	w.limits.Register(cmd)
	cmd.Flags().IntVar(&w.threads, "threads", 1, "routes to run at once")
	cmd.Flags().BoolVarP(&w.verbose, "verbose", "v", false, "say on standard error how the job has ended")
	return cmd
}

func (w *worker) run(ctx context.Context, dir, number string) error {
	part, err := strconv.Atoi(number)
	if err != nil {
		return fmt.Errorf("%q is not the number of a part", number)
	}
	if w.threads < 1 {
		return errors.New("--threads must be at least 1")
	}
	ctx, release := w.limits.Impose(ctx)
	defer release()
	d, err := cluster.Open(dir)
	if err != nil {
		return err
	}
	outcome, err := d.Run(ctx, part, pipeline.Options{Threads: w.threads, Memory: int64(w.limits.Memory) / 2})
	switch {
	case err != nil:
	case outcome == cluster.Stopped:
		// The routes can also run out of memory one by one.
		progress.Inform("part %d: %s: %v", part, outcome, cmp.Or(context.Cause(ctx), limits.ErrMemory))
	case w.verbose:
		progress.Inform("part %d: %s", part, outcome)
	}
	return err
}

func completeDirectory(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveFilterDirs
}
