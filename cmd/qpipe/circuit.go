package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/preprocess"
)

func newCircuitCommand() *cobra.Command {
	var s command.Stage
	cmd := &cobra.Command{
		Use:   "circuit [FILE]",
		Short: "Rebuild a circuit from clauses",
		Long: `Rebuild a circuit from clauses, and write it as QCIR.

Variables that clauses define become gates. Clauses that define nothing stay
under the output gate. A circuit is only brought into prenex form.`,
		Example: "  qpipe circuit in.qdimacs | qpipe solve",
	}
	s.RegisterSimplifying(cmd, nil, func(ctx context.Context, d *formula.DQBF) (preprocess.DQBFResult, error) {
		if _, isCNF := d.Relaxation.(*formula.CNF); isCNF {
			return preprocess.ReconstructDQBF(ctx, d)
		}
		return preprocess.RunDQBF(ctx, d, preprocess.Options{Passes: []string{"constants"}, Prenex: s.In.Prenex})
	})
	return cmd
}
