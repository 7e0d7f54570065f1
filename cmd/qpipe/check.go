package main

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/evidence"
)

func newCheckCommand() *cobra.Command {
	var c evidence.Checker
	cmd := &cobra.Command{
		Use:   "check FORMULA CERTIFICATE",
		Short: "Check that a certificate is a winning strategy",
		Long: `Check that a certificate is a winning strategy.

CERTIFICATE is an AIGER file, as from "qpipe solve --certificate". The exit code
is 0 if it wins. Otherwise it is 1, and the cause is named. Moves that beat the
strategy are printed as V lines.

A SAT search decides, unless --rup gives the proof that "qpipe certify --rup"
wrote for this certificate.`,
		Example: "  qpipe solve --certificate game.aag game.qdimacs\n  qpipe check game.qdimacs game.aag",
	}
	c.In.RegisterWith(cmd, "certificate", c.Run)
	cmd.Flags().StringVar(&c.RUP, "rup", "", "replay the RUP proof in `FILE`, and do not search")
	cmd.Flags().StringVar(&c.CNF.Path, "cnf", "", "first write the validation formula to `FILE` as DIMACS")
	return cmd
}
