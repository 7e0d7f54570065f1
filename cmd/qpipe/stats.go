package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/instance"
)

func newStatsCommand() *cobra.Command {
	var in cli.Input
	var out cli.Output
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "stats [FILE]",
		Short: "Print a formula's sizes, blocks and static features",
	}
	in.Register(cmd, func(ctx context.Context) error {
		if err := in.CheckFiles(nil, out.Path); err != nil {
			return err
		}
		d, err := in.ReadDQBF(ctx)
		if err == nil {
			d.Relaxation, err = circuit.EnsurePrenex(ctx, d.Relaxation, in.Prenex)
		}
		if err != nil {
			return err
		}
		if asJSON {
			return out.Write(ctx, files.JSON, instance.MeasureDQBF(d).WriteJSON)
		}
		return out.Write(ctx, files.Text, instance.MeasureDQBF(d).WriteText)
	})
	out.Register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}
