package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/preprocess"
)

// stage is a command that turns one formula into another with the same value.
type stage struct {
	in                input
	out               stageOutput
	noRecord, verbose bool
}

func (s *stage) register(cmd *cobra.Command, transform func(context.Context, formula.Formula) (preprocess.Result, error)) {
	s.out.register(cmd)
	cmd.Flags().BoolVar(&s.noRecord, "no-record", false, "leave out the comments that lead back to the input")
	cmd.Flags().BoolVarP(&s.verbose, "verbose", "v", false, "print what was done to standard error")
	s.in.register(cmd, func(ctx context.Context) error {
		if err := files.Check(nil, s.out.path); err != nil {
			return err
		}
		f, err := s.in.read(ctx)
		if err != nil {
			return err
		}
		result, err := transform(ctx, f)
		if err != nil {
			return err
		}
		if s.verbose {
			answer.ReportPasses(result.Counts)
			progress.Report("size: %d before, %d after", f.Size(), result.Formula.Size())
		}
		if !s.noRecord {
			if result.Formula, err = result.ForPipe(ctx); err != nil {
				return err
			}
		}
		return s.out.writeAfter(ctx, f, result.Formula)
	})
}
