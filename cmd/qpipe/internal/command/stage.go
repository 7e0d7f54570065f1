package command

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/logic/strict"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/preprocess"
)

// Stage is a command that turns a formula into another with the same value. It may rewrite
// its formula in place.
type Stage struct {
	In                          cli.Input
	Out                         cli.Output
	NoRecord, Cleansed, Verbose bool
}

// Register makes cmd write what transform returns.
func (s *Stage) Register(cmd *cobra.Command, transform func(context.Context, *formula.DQBF) (*formula.DQBF, error)) {
	s.Out.Register(cmd)
	cmd.Flags().BoolVar(&s.NoRecord, "no-record", false, "leave out the comments that lead back to the input")
	cmd.Flags().BoolVar(&s.Cleansed, "cleansed", false, "write QCIR as every solver reads it: in numbers, with only and and or")
	s.In.Register(cmd, func(ctx context.Context) error {
		if err := s.In.CheckRewrite(s.Out.Path); err != nil {
			return err
		}
		d, err := s.In.ReadDQBF(ctx)
		if err != nil {
			return err
		}
		result, err := transform(ctx, d)
		if err != nil {
			return err
		}
		return s.write(ctx, d, result)
	})
}

// Simplification is a transform that has a record and statistics.
type Simplification func(context.Context, *formula.DQBF) (preprocess.DQBFResult, error)

// RegisterSimplifying is Register for a simplification. While mayDecide holds, the engines
// take turns with it, and the formula is settled if they are first.
func (s *Stage) RegisterSimplifying(cmd *cobra.Command, mayDecide func() bool, simplify Simplification) {
	cmd.Flags().BoolVarP(&s.Verbose, "verbose", "v", false, "print what was done to standard error")
	s.Register(cmd, func(ctx context.Context, d *formula.DQBF) (_ *formula.DQBF, err error) {
		var result preprocess.DQBFResult
		if mayDecide == nil || !mayDecide() || record.IsDQBF(d) {
			result, err = simplify(ctx, d)
		} else {
			f, failure := circuit.EnsurePrenex(ctx, d.Relaxation, s.In.Prenex)
			if failure != nil {
				return nil, failure
			}
			shortcut := portfolio.SimplifyOrDecide(ctx, f, func(ctx context.Context) { result, err = simplify(ctx, d) })
			if shortcut != nil {
				return s.settle(ctx, f, shortcut)
			}
			err = cmp.Or(ctx.Err(), err)
		}
		if err == nil && s.Verbose {
			cli.ReportPasses(result.Counts)
			cli.Report("size: %d before, %d after", d.Relaxation.Size(), result.Formula.Relaxation.Size())
		}
		if err != nil || s.NoRecord {
			return result.Formula, err
		}
		return result.ForPipe(ctx)
	})
}

// settle returns the smallest formula with the value of f, which is prenex.
func (s *Stage) settle(ctx context.Context, f formula.Formula, shortcut *portfolio.Shortcut) (_ *formula.DQBF, err error) {
	if s.Verbose {
		cli.Report("settled by %s", shortcut.Winner.Route)
		cli.Report("size: %d before, %d after", f.Size(), shortcut.Formula.Size())
	}
	settled := shortcut.Formula
	if !s.NoRecord {
		settled, err = record.Extend(ctx, f, settled, &shortcut.Stage)
	}
	return &formula.DQBF{Relaxation: settled}, err
}

// write writes d, which has been made from source.
func (s *Stage) write(ctx context.Context, source, d *formula.DQBF) error {
	c, isCircuit := d.Relaxation.(*formula.Circuit)
	if isCircuit && s.Cleansed {
		plain, err := record.CarryDQBF(ctx, d, &formula.DQBF{Relaxation: strict.Cleansed(c), Dependencies: d.Dependencies})
		if err != nil {
			return err
		}
		c.Notes = plain.Relaxation.Head().Notes
	}
	if notes := &d.Relaxation.Head().Notes; d != source && len(*notes) > 0 {
		*notes = append(*notes, scoping.Notes(source.Relaxation)...)
	}
	return s.Out.WriteFormula(ctx, d, s.Cleansed)
}

// Format is a file format for formulas.
type Format string

// The formats.
const (
	QDIMACS  Format = "qdimacs"
	DQDIMACS Format = "dqdimacs"
	QCIR     Format = "qcir"
)

// Convert returns d in a format, which may be left empty.
func (s *Stage) Convert(ctx context.Context, d *formula.DQBF, to Format) (_ *formula.DQBF, err error) {
	// New variables and gates must not take the numbers that are only shown.
	d.Relaxation = scoping.BindShown(d.Relaxation)
	f, converted := d.Relaxation, &formula.DQBF{Dependencies: d.Dependencies}
	if s.NoRecord {
		f.Head().Notes = nil
	}
	switch c, isCircuit := f.(*formula.Circuit); {
	case to == QDIMACS && len(d.Dependencies) > 0:
		err = henkin.Refusal("QDIMACS, unlike --to dqdimacs,", d)
	case s.Cleansed && (to == QDIMACS || to == DQDIMACS):
		err = errors.New("--cleansed is a form of QCIR")
	case !isCircuit && (to == QCIR || s.Cleansed):
		converted.Relaxation = circuit.FromCNF(f.(*formula.CNF))
	case isCircuit && (to == QDIMACS || to == DQDIMACS):
		converted.Relaxation, err = circuit.ToCNF(ctx, c, s.In.Prenex)
	case isCircuit && (s.In.Prenex.Strategy != "" || s.Cleansed):
		converted.Relaxation, err = circuit.Prenex(ctx, c, s.In.Prenex)
	default:
		return d, nil
	}
	if err != nil {
		return nil, err
	}
	// Only a record leads back from the numbers to the names.
	if head := converted.Relaxation.Head(); s.Cleansed && !s.NoRecord && len(f.Head().Notes) == 0 {
		return record.ExtendDQBF(ctx, converted, converted, record.Stage{Outermost: head.Prefix.Outermost(), MaxVar: head.MaxVar, Scripts: record.NewScripts(true)})
	}
	return record.CarryDQBF(ctx, d, converted)
}
