package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/formula"
)

func newConvertCommand() *cobra.Command {
	var s command.Stage
	var to command.Format
	cmd := &cobra.Command{
		Use:   "convert [FILE]",
		Short: "Rewrite a formula as strict QDIMACS or QCIR",
		Long: `Rewrite a formula as strict QDIMACS 1.1 or QCIR-G14.

A circuit becomes clauses by prenexing and the Tseitin encoding. Its names
travel in comments, and come back on conversion to QCIR. With --prenex, QCIR
output is in prenex form too. With --cleansed it is also in numbers, and
"qpipe restore" maps a solver's answer back to the names.

A DQBF is written as DQDIMACS, or as QCIR with depend statements. An AIGER
circuit is written as QCIR, unless --to asks for clauses.`,
		Example: "  qpipe convert --to qdimacs game.qcir",
	}
	s.Register(cmd, func(ctx context.Context, d *formula.DQBF) (*formula.DQBF, error) { return s.Convert(ctx, d, to) })
	cli.AddChoice(cmd, &to, "to", "format to write (default: the input's)", command.QDIMACS, command.QCIR, command.DQDIMACS)
	return cmd
}
