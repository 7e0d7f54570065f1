package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/bench"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
)

func newBenchCommand() *cobra.Command {
	b := bench.Request{Plan: bench.Plan{Timeout: time.Minute}}
	cmd := &cobra.Command{
		Use:   "bench DIR...",
		Short: "Compare solvers or encodings on a set of files",
		Long: `Compare solvers or encodings on a set of files.

Runs each command on each formula in the directories, or on the files given. A
command is a shell line in which {} stands for the file; without one, the file is
appended. "NAME: LINE" gives it a name. Exit code 10 means true and 20 false.

Prints the files solved and PAR2, the mean time with an unsolved file counting
twice the limit.`,
		Example: `  qpipe bench -c 'qpipe: qpipe solve --threads 1 {}' -c 'depqbf {}' \
      --timeout 10 --csv runs.csv --cactus cactus.svg formulas/`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return b.Run(cmd.Context(), args) },
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&b.Lines, "command", "c", nil, "a shell `line` to time; repeat it for more (default: qpipe solve)")
	flags.Var((*cli.Seconds)(&b.Timeout), "timeout", "wall time for each run")
	flags.Var((*cli.Bytes)(&b.Memory), "memory", "resident memory for each run, with all its processes (Linux only)")
	flags.IntVarP(&b.Jobs, "jobs", "j", 1, "runs at once")
	flags.StringVar(&b.Journal, "csv", "", "add each run to `FILE`, and skip those that it has already")
	flags.StringVar(&b.Cactus.Path, "cactus", "", "draw files solved over time as SVG in `FILE`")
	flags.StringVar(&b.Scatter.Path, "scatter", "", "draw the first command's times against each other's as SVG in `FILE`")
	return cmd
}
