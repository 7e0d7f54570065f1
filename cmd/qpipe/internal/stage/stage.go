// Package stage runs the commands that turn a formula into another with the same value.
package stage

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/inout"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/logic/strict"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/preprocess"
)

// Stage is such a command. It may rewrite its formula in place.
type Stage struct {
	In                          inout.Input
	Out                         inout.Output
	NoRecord, Cleansed, Verbose bool
}

// Register makes cmd write what transform returns.
func (s *Stage) Register(cmd *cobra.Command, transform func(context.Context, formula.Formula) (formula.Formula, error)) {
	s.Out.Register(cmd)
	cmd.Flags().BoolVar(&s.NoRecord, "no-record", false, "leave out the comments that lead back to the input")
	cmd.Flags().BoolVar(&s.Cleansed, "cleansed", false, "write QCIR as every solver reads it: in numbers, with only and and or")
	s.In.Register(cmd, func(ctx context.Context) error {
		if err := files.Check(nil, s.Out.Path); err != nil {
			return err
		}
		f, err := s.In.Read(ctx)
		if err != nil {
			return err
		}
		result, err := transform(ctx, f)
		if err != nil {
			return err
		}
		return s.write(ctx, f, result)
	})
}

// RegisterSimplifying is Register for a transform that has a record and statistics.
func (s *Stage) RegisterSimplifying(cmd *cobra.Command, simplify func(context.Context, formula.Formula) (preprocess.Result, error)) {
	cmd.Flags().BoolVarP(&s.Verbose, "verbose", "v", false, "print what was done to standard error")
	s.Register(cmd, func(ctx context.Context, f formula.Formula) (formula.Formula, error) {
		result, err := simplify(ctx, f)
		if err == nil && s.Verbose {
			answer.ReportPasses(result.Counts)
			progress.Report("size: %d before, %d after", f.Size(), result.Formula.Size())
		}
		if err != nil || s.NoRecord {
			return result.Formula, err
		}
		return result.ForPipe(ctx)
	})
}

// write writes f, which has been made from source.
func (s *Stage) write(ctx context.Context, source, f formula.Formula) error {
	c, isCircuit := f.(*formula.Circuit)
	if isCircuit && s.Cleansed {
		plain, err := record.Carry(c, strict.Cleansed(c))
		if err != nil {
			return err
		}
		c.Notes = plain.Head().Notes
	}
	if notes := &f.Head().Notes; f != source && len(*notes) > 0 {
		*notes = append(*notes, scoping.Notes(source)...)
	}
	if isCircuit && s.Cleansed {
		return s.Out.Write(ctx, files.QCIR, func(w io.Writer) error { return emit.CleansedQCIR(w, c) })
	}
	return s.Out.WriteFormula(ctx, f)
}

// Format is a file format for formulas.
type Format string

// The formats.
const (
	QDIMACS Format = "qdimacs"
	QCIR    Format = "qcir"
)

// Convert returns f in a format, which may be left empty.
func (s *Stage) Convert(ctx context.Context, f formula.Formula, to Format) (converted formula.Formula, err error) {
	if s.NoRecord {
		f.Head().Notes = nil
	}
	switch c, isCircuit := f.(*formula.Circuit); {
	case s.Cleansed && to == QDIMACS:
		err = errors.New("--cleansed is a form of QCIR")
	case !isCircuit && (to == QCIR || s.Cleansed):
		converted = circuit.FromCNF(f.(*formula.CNF))
	case isCircuit && to == QDIMACS:
		converted, err = circuit.ToCNF(ctx, c, s.In.Prenex)
	case isCircuit && (s.In.Prenex.Strategy != "" || s.Cleansed):
		converted, err = circuit.Prenex(ctx, c, s.In.Prenex)
	default:
		return f, nil
	}
	if err != nil {
		return nil, err
	}
	// Only a record leads back from the numbers to the names.
	if head := converted.Head(); s.Cleansed && !s.NoRecord && len(f.Head().Notes) == 0 {
		return record.Extend(converted, converted, &record.Stage{Outermost: head.Prefix.Outermost(), MaxVar: head.MaxVar, Scripts: record.NewScripts(true)})
	}
	return record.Carry(f, converted)
}
