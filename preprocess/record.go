package preprocess

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/record"
)

// Record undoes a simplification.
type Record struct {
	input  formula.Formula // in prenex form
	output formula.Formula
	stage  record.Stage
}

// Restore takes the simplified formula's verdict and, if there is one, its
// winning first move. It returns a winning literal for each outermost variable
// of the input, or nil if that block's player does not win.
func (r *Record) Restore(verdict formula.Verdict, move []formula.Lit) []formula.Lit {
	if verdict != r.stage.Outermost.Quantifier.Win() {
		return nil
	}
	restored, _ := r.stage.Restore(move, nil)
	return restored
}

// ErrStrategyLost is the cause of the error for a strategy that a record cannot
// restore, as [Options.Strategy] was not set.
var ErrStrategyLost = record.ErrLost

// RestoreStrategy turns a winning strategy of the simplified formula into one of
// the input's prenex form. For a false clause set, that takes a search if a pass has
// expanded universal variables, or has relied on a dependency scheme.
func (r *Record) RestoreStrategy(ctx context.Context, s *formula.Strategy) (*formula.Strategy, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	return r.stage.RestoreStrategy(ctx, r.input, r.output, s)
}

// ForPipe returns the simplified formula with the record in its notes, after
// any record that the input came with. Whoever reads the written formula can
// then answer for the first formula of the pipe; see pipeline.Restore.
func (r Result) ForPipe(ctx context.Context) (formula.Formula, error) {
	return record.Extend(ctx, r.Record.input, r.Formula, &r.Record.stage)
}
