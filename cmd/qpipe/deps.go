package main

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
)

func newDepsCommand() *cobra.Command {
	r := command.Deps{Format: "pairs"}
	cmd := &cobra.Command{
		Use:   "deps [FILE]",
		Short: "Print which variables depend on which",
		Long: `Print which variables depend on which.

Schemes:
  trivial    every pair that the prefix allows
  standard   pairs that a chain of clauses connects
  rrs        pairs that resolution paths connect in both polarities
  tf         as rrs, by tautology-free paths: neighbours agree on outermost variables
  pure       as rrs, by paths that avoid the complement of their universal literal
  learned    pairs that the search needs, until its verdict or a limit

Formats:
  pairs      a line "x y" for each y that depends on x
  summary    the number of pairs, for several schemes side by side
  json       each variable with those that it depends on
  dot        a Graphviz picture, grouped by block and class
  dqdimacs   the formula for a DQBF solver
  html       one page for a browser: zoomable matrices, and the clauses behind a pair`,
		Example: `  qpipe deps --scheme standard,rrs --format summary in.qdimacs
  qpipe deps --format dot in.qcir | dot -Tsvg > deps.svg
  qpipe deps --format html -o deps.html in.qdimacs
  qpipe deps --scheme rrs --gates --why u,y in.qcir`,
	}
	r.In.Register(cmd, func(ctx context.Context) error {
		if r.Format == "html" && !cmd.Flags().Changed("scheme") {
			r.Schemes = command.PageSchemes
		}
		return r.Run(ctx)
	})
	r.Out.Register(cmd)
	r.Limits.Register(cmd)
	cmd.Flags().StringSliceVar(&r.Schemes, "scheme", []string{"standard"}, "trivial, standard, rrs, tf, pure or learned; several for summary, html and --why")
	cli.CompleteFlag(cmd, "scheme", command.Schemes)
	cli.AddChoice(cmd, &r.Format, "format", "what to write", "pairs", "summary", "json", "dot", "dqdimacs", "html")
	cmd.Flags().StringVar(&r.Only, "var", "", "write only the pairs that contain these `variables`")
	// A list flag would treat quotation marks in a name as CSV does.
	cmd.Flags().Func("why", "print the chain of clauses that makes one of `X,Y` depend on the other", func(text string) error {
		r.Why = strings.Split(text, ",")
		if len(r.Why) != 2 {
			return errors.New("expected two variables, as in 2,4")
		}
		return nil
	})
	cmd.Flags().BoolVar(&r.OnGates, "gates", false, "follow a circuit's gates, not its Tseitin clauses; clauses become a circuit first")
	return cmd
}
