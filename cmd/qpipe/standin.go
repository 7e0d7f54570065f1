package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
)

// newStandInCommand is the whole program in the dialect of a preprocessor.
func newStandInCommand(d *dialect.Dialect) *cobra.Command {
	var in input
	var limit limits.Limits
	cmd := &cobra.Command{
		Use:   "preprocess [FILE]",
		Short: "Simplify a formula, with the flags and answers of another preprocessor",
		Args:  cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			plan, err := d.Plan(cmd.Flags(), args)
			if err != nil {
				return err
			}
			in.path, in.overcount = plan.In, plan.Overcount
			return standIn(cmd.Context(), &in, &limit, plan)
		},
	}
	in.addFlags(cmd)
	limit.Register(cmd)
	d.Dress(cmd, currentVersion())
	return cmd
}

func standIn(ctx context.Context, in *input, limit *limits.Limits, plan dialect.Plan) error {
	if err := files.Check(nil, plan.Out); err != nil {
		return err
	}
	warnOfEnding(plan.Out, files.QDIMACS)
	f, err := in.read(ctx)
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		f, err = circuit.ToCNF(ctx, c, in.prenex)
	}
	if err != nil {
		return err
	}
	limited, release := limit.Impose(ctx)
	defer release()
	return plan.Run(ctx, limited, f.(*formula.CNF))
}
