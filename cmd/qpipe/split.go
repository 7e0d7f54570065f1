package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
)

func newSplitCommand() *cobra.Command {
	s := command.Split{Budget: cli.Seconds(5 * time.Second)}
	cmd := &cobra.Command{
		Use:   "split --parts N --dir DIR [FILE]",
		Short: "Split a formula into parts for a cluster",
		Long: `Split a formula into parts for a cluster.

Look-ahead picks outer variables to branch on. DIR, which must be new or empty,
gets the parts, a manifest, and two ways to run a job for each part: jobs.txt,
with one shell command a line, and slurm.sh, an array script for sbatch. Then
"qpipe join DIR" gives the answer.

The first job works on the whole formula. A part that outlasts the budget is
split again, and jobs that have finished their own take its halves.`,
		Example: "  qpipe split --parts 64 --dir work hard.qdimacs\n  parallel < work/jobs.txt    # or: sbatch work/slurm.sh\n  qpipe join --qdo work",
	}
	s.In.Register(cmd, s.Run)
	flags := cmd.Flags()
	flags.IntVar(&s.Options.Parts, "parts", 0, "write `N` parts, or fewer if look-ahead settles the rest")
	flags.StringVar(&s.Dir, "dir", "", "write into `DIR`")
	flags.StringVar(&s.Options.Program, "program", "", "call qpipe as `PATH` in the jobs (default: this program's path)")
	flags.IntVar(&s.Options.Threads, "threads", 1, "searches that each job runs at once")
	flags.Var(&s.Budget, "budget", "split a part again after this wall time, or with 0 never")
	flags.BoolVar(&s.Options.Strategies, "strategies", false, "have each job store its strategy, for join --certificate")
	flags.Var(&s.Limits.Timeout, "timeout", "have each job give up after this wall time, as in 30 (seconds) or 2h")
	flags.Var(&s.Limits.Memory, "memory", "have each job give up above this much memory, as in 512 (MiB) or 4G")
	flags.Var(&s.OwnLimits.Timeout, "split-timeout", "give up the splitting itself after this wall time")
	flags.Var(&s.OwnLimits.Memory, "split-memory", "give up the splitting itself above this much memory")
	cobra.CheckErr(cmd.MarkFlagDirname("dir"))
	return cmd
}
