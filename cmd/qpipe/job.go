package main

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
)

func newJobCommand() *cobra.Command {
	var w command.Job
	cmd := &cobra.Command{
		Use:   "job DIR PART",
		Short: "Solve one part of a split formula",
		Long: `Solve one part of a split formula, and store the result in DIR.

This is the command that jobs.txt and slurm.sh run. It exits 0 once the result
is stored, also if a limit or a signal has left the verdict unknown. It ends at
once if the part is solved already, or when other results make it needless.

PART is a number, a name such as 7.2 for a half of part 7, or "whole". Once all
parts have been started, a job that is done stays to help with the others.`,
		Example:           "  qpipe job --timeout 2h work 17",
		Args:              cobra.ExactArgs(2),
		ValidArgsFunction: completeDirectory,
		RunE:              func(cmd *cobra.Command, args []string) error { return w.Run(cmd.Context(), args[0], args[1]) },
	}
	w.Limits.Register(cmd)
	cmd.Flags().IntVar(&w.Threads, "threads", 1, "searches to run at once")
	cmd.Flags().BoolVarP(&w.Verbose, "verbose", "v", false, "say on standard error how the job has ended")
	return cmd
}

func completeDirectory(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveFilterDirs
}
