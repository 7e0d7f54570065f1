package main

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/inout"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
)

// newStandInCommand is the whole program in the dialect of a preprocessor.
func newStandInCommand(d *dialect.Dialect) *cobra.Command {
	var in inout.Input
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
			return plan.Run(cmd.Context(), in, limit)
		},
	}
	in.AddFlags(cmd)
	limit.Register(cmd)
	d.Dress(cmd, currentVersion())
	return cmd
}
