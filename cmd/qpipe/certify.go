package main

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
)

func newCertifyCommand() *cobra.Command {
	var c command.Certify
	cmd := &cobra.Command{
		Use:   "certify FORMULA PROOF",
		Short: "Check a Q-resolution proof, and extract its strategy",
		Long: `Check a Q-resolution proof, and extract its strategy.

PROOF is a QRP trace, from "qpipe solve --proof" or from DepQBF. Each step that
the verdict rests on is checked. The result is the winner's strategy as AIGER:
binary if -o names an .aig file, else text. The exit code is 1 for a wrong proof,
and 2 if a limit or a signal has ended the check.

With --lrat, the strategy can be validated without any search, by
"qpipe check --replay", or together with --cnf by a tool such as cake_lpr.`,
		Example: `  qpipe solve --proof game.qrp game.qdimacs
  qpipe certify game.qdimacs game.qrp -o game.aag --lrat game.lrat
  qpipe check game.qdimacs game.aag --replay game.lrat`,
	}
	c.In.RegisterWith(cmd, "proof", c.Run)
	c.Out.Register(cmd)
	c.Out.RegisterForm(cmd)
	flags := cmd.Flags()
	flags.StringVar(&c.CNF.Path, "cnf", "", "write the validation formula to `FILE` as DIMACS")
	flags.StringVar(&c.LRAT.Path, "lrat", "", "write an LRAT proof that the validation formula is unsatisfiable to `FILE`")
	flags.StringVar(&c.RUP.Path, "rup", "", "write a RUP proof, which has no hints, to `FILE`")
	flags.BoolVarP(&c.Verbose, "verbose", "v", false, "print statistics to standard error")
	return cmd
}
