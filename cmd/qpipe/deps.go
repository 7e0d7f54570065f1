package main

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/deps"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
)

func newDepsCommand() *cobra.Command {
	r := deps.Request{Format: "pairs"}
	cmd := &cobra.Command{
		Use:   "deps [FILE]",
		Short: "Print which variables depend on which",
		Long: `Print which variables depend on which.

Schemes:
  trivial    every pair that the prefix allows
  standard   pairs that a chain of clauses connects
  rrs        pairs that resolution paths connect in both polarities
  learned    pairs that the search needs, until its verdict or a limit

Formats:
  pairs      a line "x y" for each y that depends on x
  summary    the number of pairs, for several schemes side by side
  json       each variable with those that it depends on
  dot        a Graphviz picture, grouped by block and class
  dqdimacs   the formula for a DQBF solver`,
		Example: "  qpipe deps --scheme standard,rrs --format summary in.qdimacs\n  qpipe deps --format dot in.qcir | dot -Tsvg > deps.svg",
	}
	r.In.Register(cmd, r.Run)
	r.Out.Register(cmd)
	r.Limits.Register(cmd)
	cmd.Flags().StringSliceVar(&r.Schemes, "scheme", []string{"standard"}, "trivial, standard, rrs or learned; several for a summary")
	flagtype.Complete(cmd, "scheme", deps.Schemes)
	flagtype.AddChoice(cmd, &r.Format, "format", "what to write", "pairs", "summary", "json", "dot", "dqdimacs")
	cmd.Flags().StringVar(&r.Only, "var", "", "write only the pairs that contain this `variable`")
	return cmd
}
