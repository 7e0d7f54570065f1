package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/bench"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/internal/files"
)

type benchmark struct {
	commands             []string
	timeout              flagtype.Seconds
	memory               flagtype.Bytes
	jobs                 int
	csv, cactus, scatter string
}

func newBenchCommand() *cobra.Command {
	b := benchmark{timeout: flagtype.Seconds(time.Minute)}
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
		RunE: func(cmd *cobra.Command, args []string) error { return b.run(cmd.Context(), args) },
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&b.commands, "command", "c", nil, "a shell `line` to time; repeat it for more (default: qpipe solve)")
	flags.Var(&b.timeout, "timeout", "wall time for each run")
	flags.Var(&b.memory, "memory", "resident memory for each run, with all its processes (Linux only)")
	flags.IntVarP(&b.jobs, "jobs", "j", 1, "runs at once")
	flags.StringVar(&b.csv, "csv", "", "add each run to `FILE`, and skip those that it has already")
	flags.StringVar(&b.cactus, "cactus", "", "draw files solved over time as SVG in `FILE`")
	flags.StringVar(&b.scatter, "scatter", "", "draw the first command's times against each other's as SVG in `FILE`")
	return cmd
}

func (b *benchmark) plan(paths []string) (plan bench.Plan, err error) {
	plan = bench.Plan{Timeout: time.Duration(b.timeout), Memory: int64(b.memory), Jobs: b.jobs, Journal: b.csv}
	for _, text := range b.commands {
		plan.Commands = append(plan.Commands, bench.ParseCommand(text))
	}
	if len(plan.Commands) == 0 {
		self, err := os.Executable()
		if err != nil {
			return plan, err
		}
		plan.Commands = []bench.Command{{Name: "qpipe solve", Line: bench.Quote(self) + " solve {}"}}
	}
	if b.scatter != "" && len(plan.Commands) < 2 {
		return plan, errors.New("--scatter needs two commands")
	}
	if plan.Files, err = bench.FindFormulas(paths); err != nil {
		return plan, err
	}
	warnOfEnding(b.csv, files.CSV)
	return plan, files.Check(plan.Files, b.csv, b.cactus, b.scatter)
}

func (b *benchmark) run(ctx context.Context, paths []string) error {
	plan, err := b.plan(paths)
	if err != nil {
		return err
	}
	line := progress.NewLine()
	results, err := plan.Run(ctx, func(done, total int) {
		const width = 30
		filled := width * done / total
		line.Show(fmt.Sprintf("[%s%s] %d of %d runs", strings.Repeat("#", filled), strings.Repeat(".", width-filled), done, total))
	})
	if line.Erase(); err != nil {
		return err
	}
	for _, warning := range results.Warnings() {
		progress.Warn("%s", warning)
	}
	for _, view := range []struct {
		path   string
		format files.Format
		draw   func(io.Writer) error
	}{{files.Standard, files.Text, results.WriteTable}, {b.cactus, files.SVG, results.WriteCactus}, {b.scatter, files.SVG, results.WriteScatter}} {
		if view.path != "" && err == nil {
			err = (&output{view.path}).write(ctx, view.format, view.draw)
		}
	}
	return err
}
