package main

import (
	"context"
	"errors"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/solve"
)

func newSolveCommand(d *dialect.Dialect) *cobra.Command {
	s := command.Solve{Dialect: d, In: cli.Input{Overcount: d.Overcount}}
	cmd := &cobra.Command{
		Use:   "solve [FILE]",
		Short: "Decide whether a formula is true",
		Long: `Decide whether a formula is true.

Prints "s cnf R VARIABLES CLAUSES" and exits with:
  R =  1, exit 10   true
  R =  0, exit 20   false
  R = -1, exit 0    unknown: a limit was reached, or a signal arrived

With --enumerate, a line "V LITERAL... 0" for each winning assignment comes first.
R is then -1 if a limit or a signal has cut the list short.

With --minimize or --maximize, each better assignment comes first, as "o VALUE" and
a V line. A comment then says whether the last is proven optimal. TERMS are outermost
literals, each with the weight 1 or with its own, as in x,-y,z:5. @FILE reads them
from a file.

With --dialect, it takes another tool's everyday flags and answers as that one
does. So does a link to qpipe under that tool's name.`,
		Example: "  qpipe in.qdimacs | qpipe solve\n  qpipe solve --qdo --timeout 60 game.qcir\n  qpipe solve --minimize x,y,z:5 game.qcir\n  qpipe solve --dialect qute --partial-certificate game.qcir",
	}
	s.In.Register(cmd, func(ctx context.Context) error {
		if cmd.Flags().Changed("limit") && s.Limit < 1 {
			return errors.New("--limit must be at least 1")
		}
		if o := s.Options.Solve; s.Options.NoPreprocess && (o.Engine != "" || o.Dependencies != "" || o.QBCE != "") && !cmd.Flags().Changed("threads") {
			s.Options.Threads = 1 // run only the search that the flags describe
		}
		return s.Run(ctx)
	})
	s.Out.Register(cmd)
	cli.RegisterJSON(cmd, &s.AsJSON)
	s.Limits.Register(cmd)
	s.Certificate.RegisterForm(cmd)
	cli.AddChoice(cmd, &s.Options.Solve.Engine, "engine", "use only this engine", solve.Engines()...)
	cli.AddChoice(cmd, &s.Options.Solve.Dependencies, "dependencies", "relation that qcdcl respects", solve.DependencyModes()...)
	cli.AddChoice(cmd, &s.Options.Solve.QBCE, "qbce", "when qcdcl looks for blocked clauses", solve.QBCEModes()...)
	flags := cmd.Flags()
	flags.BoolVar(&s.Options.NoPreprocess, "no-preprocess", false, "solve the formula as given")
	flags.IntVar(&s.Options.Threads, "threads", runtime.GOMAXPROCS(0), "searches to run at once")
	flags.BoolVar(&s.WantsMove, "qdo", false, "print a winning value for each outermost variable, if their player wins")
	flags.BoolVarP(&s.Verbose, "verbose", "v", false, "print statistics to standard error")
	flags.StringVar(&s.Certificate.Path, "certificate", "", "write the winner's strategy to `FILE` as AIGER: binary for .aig, else text")
	flags.StringVar(&s.Proof.Path, "proof", "", "search the formula as given, and write the trace to `FILE` as QRP")
	flags.BoolVar(&s.Options.Verify, "verify", false, "check the winner's strategy before the verdict is printed")
	flags.StringVar(&s.LRAT.Path, "lrat", "", "verify, and write an LRAT proof that the strategy wins to `FILE`")
	flags.StringVar(&s.CNF.Path, "cnf", "", "verify, and write the formula that the LRAT proof refutes to `FILE` as DIMACS")
	flags.BoolVar(&s.Enumerate, "enumerate", false, "print each winning assignment of the outermost block, as it is found")
	flags.BoolVar(&s.Count, "count", false, "print only the number of winning assignments")
	flags.StringArrayVar((*[]string)(&s.Shown), "show", nil, "count or enumerate only these outermost `VARIABLES` (default: those of \"c p show\", or all)")
	flags.Int64Var(&s.Limit, "limit", 0, "stop after `N` winning assignments")
	flags.StringArrayVar(&s.Objective.Minimize, "minimize", nil, "find the winning assignment with the lowest sum of `TERMS`")
	flags.StringArrayVar(&s.Objective.Maximize, "maximize", nil, "find the winning assignment with the highest sum of `TERMS`")
	flags.BoolVar(&s.Objective.IsBinary, "binary", false, "read the terms as the bits of a number, the highest first")
	flags.StringVar(&s.Functions.Path, "functions", "", "write functions that satisfy a forall-exists formula wherever possible to `FILE` as AIGER")
	s.Inputs.RegisterInputs(cmd)
	d.Register(cmd, currentVersion())
	return cmd
}
