package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/preprocess"
)

// simplifier serves both the bare "qpipe FILE" and "qpipe preprocess".
type simplifier struct {
	stage
	options preprocess.Options
	freeze  []string
	grow    bool
}

func (s *simplifier) register(cmd *cobra.Command) {
	s.stage.register(cmd, s.simplify)
	cmd.Flags().StringSliceVar(&s.freeze, "freeze", nil, "leave these `variables` untouched, as in 1,2,7 or x,y")
	cmd.Flags().BoolVar(&s.grow, "grow", false, "keep an expansion even if it makes the result larger than the input")
}

func newPreprocessCommand(native *dialect.Dialect) *cobra.Command {
	var s simplifier
	var list bool
	cmd := &cobra.Command{
		Use:     "preprocess [FILE]",
		Short:   "Simplify a formula by chosen passes",
		Example: "  qpipe preprocess --passes units,qbce in.qdimacs",
	}
	s.register(cmd)
	cmd.Flags().StringSliceVar(&s.options.Passes, "passes", nil, "run exactly these passes, in order (default: as \"qpipe FILE\")")
	cmd.Flags().StringSliceVar(&s.options.Without, "without", nil, "run the default, but not these passes")
	cmd.MarkFlagsMutuallyExclusive("passes", "without")
	cmd.Flags().BoolVar(&list, "list", false, "list the passes")
	var names []string
	for _, pass := range preprocess.Passes() {
		names = append(names, pass.Name)
	}
	flagtype.Complete(cmd, "passes", names)
	flagtype.Complete(cmd, "without", names)
	simplify := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if list {
			return s.out.write(cmd.Context(), files.Text, listPasses)
		}
		return simplify(cmd, args)
	}
	native.Dress(cmd, currentVersion())
	return cmd
}

func (s *simplifier) simplify(ctx context.Context, f formula.Formula) (result preprocess.Result, err error) {
	// What expansion loses of the move, the record's copy of the input gives back.
	s.options.Prenex, s.options.PartialMove, s.options.Strategy = s.in.prenex, true, !s.noRecord
	s.options.Compact = !s.grow
	if s.options.Freeze, err = variablesNamed(f, s.freeze); err != nil {
		return result, err
	}
	return preprocess.Run(ctx, f, s.options)
}

func listPasses(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, pass := range preprocess.Passes() {
		var formats []string
		if pass.CNF {
			formats = append(formats, string(qdimacs))
		}
		if pass.Circuit {
			formats = append(formats, string(qcir))
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", pass.Name, strings.Join(formats, ","), pass.Summary)
	}
	return table.Flush()
}
