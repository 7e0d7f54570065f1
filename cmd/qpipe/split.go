package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
)

type splitter struct {
	in      input
	limits  limits.Limits
	options cluster.Options
	dir     string
}

func newSplitCommand() *cobra.Command {
	var s splitter
	cmd := &cobra.Command{
		Use:   "split --parts N --dir DIR [FILE]",
		Short: "Split a formula into parts for a cluster",
		Long: `Split a formula into parts for a cluster.

Look-ahead picks outer variables to branch on. DIR, which must be new or empty,
gets the parts, a manifest, and two ways to run a job for each part: jobs.txt,
with one shell command a line, and slurm.sh, an array script for sbatch. Then
"qpipe join DIR" gives the answer.`,
		Example: "  qpipe split --parts 64 --dir work hard.qdimacs\n  parallel < work/jobs.txt    # or: sbatch work/slurm.sh\n  qpipe join --qdo work",
	}
	s.in.register(cmd, s.run)
	flags := cmd.Flags()
	flags.IntVar(&s.options.Parts, "parts", 0, "write `N` parts, or fewer if look-ahead settles the rest")
	flags.StringVar(&s.dir, "dir", "", "write into `DIR`")
	flags.StringVar(&s.options.Program, "program", "", "call qpipe as `PATH` in the jobs (default: this program's path)")
	flags.IntVar(&s.options.Threads, "threads", 1, "routes that each job runs at once")
	flags.Var(&s.limits.Timeout, "timeout", "have each job give up after this wall time, as in 30 (seconds) or 2h")
	flags.Var(&s.limits.Memory, "memory", "have each job give up above this much memory, as in 512 (MiB) or 4G")
	cobra.CheckErr(cmd.MarkFlagDirname("dir"))
	return cmd
}

func (s *splitter) run(ctx context.Context) (err error) {
	switch {
	case s.options.Parts < 1:
		return errors.New("--parts must be given, and at least 1")
	case s.dir == "":
		return errors.New("--dir must name a new or empty directory")
	case s.options.Threads < 1:
		return errors.New("--threads must be at least 1")
	}
	if s.options.Program == "" {
		s.options.Program, err = os.Executable()
	} else if filepath.Base(s.options.Program) != s.options.Program {
		s.options.Program, err = filepath.Abs(s.options.Program)
	}
	if err != nil {
		return err
	}
	s.options.Prenex, s.options.Timeout, s.options.Memory = s.in.prenex, time.Duration(s.limits.Timeout), int64(s.limits.Memory)
	f, err := s.in.read(ctx)
	if err != nil {
		return err
	}
	d, err := cluster.Split(ctx, f, s.dir, s.options)
	switch {
	case err != nil:
	case d.Parts() == 0:
		progress.Inform("look-ahead has decided the formula: there are no jobs, and join has the answer")
	case d.Parts() < s.options.Parts:
		progress.Inform("look-ahead has settled all but %d of the parts", d.Parts())
	}
	return err
}
