package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/preprocess"
)

// registerPasses makes cmd simplify, as both "qpipe FILE" and "qpipe preprocess" do.
func registerPasses(cmd *cobra.Command, s *command.Stage, options *preprocess.Options) {
	freeze := cmd.Flags().StringSlice("freeze", nil, "leave these `variables` untouched, as in 1,2,7 or x,y")
	grow := cmd.Flags().Bool("grow", false, "keep expansions and eliminations that make the result large")
	// "qpipe preprocess" runs nothing but passes, and a settled formula would not keep frozen variables.
	mayDecide := func() bool { return !cmd.HasParent() && len(*freeze) == 0 }
	s.RegisterSimplifying(cmd, mayDecide, func(ctx context.Context, d *formula.DQBF) (result preprocess.DQBFResult, err error) {
		// Expansion may lose part of the move, since the record's copy of the input restores it.
		options.Prenex, options.PartialMove, options.Strategy = s.In.Prenex, true, !s.NoRecord
		options.Compact = !*grow
		if options.Freeze, err = naming.Vars(d.Relaxation, *freeze...); err != nil {
			return result, err
		}
		return preprocess.RunDQBF(ctx, d, *options)
	})
}

func newPreprocessCommand(native *dialect.Dialect) *cobra.Command {
	var s command.Stage
	var options preprocess.Options
	var list bool
	cmd := &cobra.Command{
		Use:     "preprocess [FILE]",
		Short:   "Simplify a formula by chosen passes",
		Example: "  qpipe preprocess --passes units,qbce in.qdimacs",
	}
	registerPasses(cmd, &s, &options)
	cmd.Flags().StringSliceVar(&options.Passes, "passes", nil, "run exactly these passes, in order (default: those of \"qpipe FILE\")")
	cmd.Flags().StringSliceVar(&options.Without, "without", nil, "run the default, but not these passes")
	cmd.MarkFlagsMutuallyExclusive("passes", "without")
	cmd.Flags().BoolVar(&list, "list", false, "list the passes")
	var names []string
	for _, pass := range preprocess.Passes() {
		names = append(names, pass.Name)
	}
	cli.CompleteFlag(cmd, "passes", names)
	cli.CompleteFlag(cmd, "without", names)
	simplify := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if list {
			return s.Out.Write(cmd.Context(), files.Text, listPasses)
		}
		return simplify(cmd, args)
	}
	native.Register(cmd, currentVersion())
	return cmd
}

func listPasses(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, pass := range preprocess.Passes() {
		var formats []string
		if pass.CNF {
			formats = append(formats, string(command.QDIMACS))
		}
		if pass.Circuit {
			formats = append(formats, string(command.QCIR))
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", pass.Name, strings.Join(formats, ","), pass.Summary)
	}
	return table.Flush()
}

// newStandInCommand is the whole program in the dialect of a preprocessor.
func newStandInCommand(d *dialect.Dialect) *cobra.Command {
	var in cli.Input
	var limit cli.Limits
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
	d.Register(cmd, currentVersion())
	return cmd
}
