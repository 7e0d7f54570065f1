package main

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
)

func newCheckCommand() *cobra.Command {
	var c command.Check
	cmd := &cobra.Command{
		Use:   "check FORMULA CERTIFICATE",
		Short: "Check that a certificate is a winning strategy",
		Long: `Check that a certificate is a winning strategy.

CERTIFICATE is an AIGER file, as from "qpipe solve --certificate". The exit code
is 0 if it wins, and 2 if a limit or a signal leaves that unknown. Otherwise it is
1, and the cause is named. Moves that beat the strategy are printed as V lines. Of
a file from "qpipe solve --functions", both the functions and their domain are checked.

A SAT search decides. With --lrat it writes down why, as a proof that the formula
of --cnf is unsatisfiable. --replay checks such a proof without any search, and so
does a tool such as cake_lpr.`,
		Example: `  qpipe solve --certificate game.aag game.qdimacs
  qpipe check game.qdimacs game.aag
  qpipe check game.qdimacs game.aag --lrat game.lrat --cnf game.cnf
  qpipe check game.qdimacs game.aag --replay game.lrat`,
	}
	c.In.RegisterWith(cmd, "certificate", c.Run)
	c.Out.Register(cmd)
	c.Inputs.RegisterInputs(cmd)
	cmd.Flags().IntVar(&c.Threads, "threads", runtime.GOMAXPROCS(0), "threads that the search may use")
	cmd.Flags().StringVar(&c.LRAT.Path, "lrat", "", "write an LRAT proof that the strategy wins to `FILE`")
	cmd.Flags().StringVar(&c.Replay, "replay", "", "replay the LRAT proof in `FILE`, and do not search")
	cmd.Flags().StringVar(&c.RUP, "rup", "", "replay the RUP proof in `FILE`, and do not search")
	cmd.Flags().StringVar(&c.CNF.Path, "cnf", "", "first write the validation formula to `FILE` as DIMACS")
	return cmd
}
