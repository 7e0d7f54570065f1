package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
)

// evidence is what solve can deliver beside the verdict.
type evidence struct {
	certificate, proof string
	verify             bool
}

func (e *evidence) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&e.certificate, "certificate", "", "write the winner's strategy to `FILE` as AIGER: binary for .aig, else text")
	flags.StringVar(&e.proof, "proof", "", "search the formula as given, and write the trace to `FILE` as QRP")
	flags.BoolVar(&e.verify, "verify", false, "check the winner's strategy before the verdict is printed")
}

// solve decides f.
func (*evidence) solve(ctx context.Context, f formula.Formula, options pipeline.Options) (pipeline.Result, error) {
	return await(ctx, func() (pipeline.Result, error) { return pipeline.Solve(ctx, f, options) })
}
