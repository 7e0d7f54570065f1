package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/solve"
)

var (
	errNoRecord = errors.New("the formula carries no record of a simplification")
	errNoSource = errors.New("the record is of version 1 and holds no strategy: simplify the original formula again")
)

// Shrink makes a strategy smaller, with an effort that follows its size.
func Shrink(ctx context.Context, s *formula.Strategy) *formula.Strategy {
	return logic.Shrink(s, effort.Allow(ctx, *leastShrinking+*shrinkingPerGate*int64(len(s.Gates))))
}

// withStrategy completes a result from its strategy for f, which it shrinks and may check first.
func withStrategy(ctx context.Context, result Result, f formula.Formula, options Options) (_ Result, err error) {
	result.Assignment, result.Move, result.Strategy = nil, nil, Shrink(ctx, result.Strategy)
	switch checking := (certify.Options{Threads: options.Threads}); {
	case options.Refute:
		result.Refutation, err = certify.Refute(ctx, f, result.Strategy, checking)
	case options.Verify:
		err = certify.Check(ctx, f, result.Strategy, checking)
	}
	if err != nil {
		return Result{Routes: result.Routes}, fmt.Errorf("the verdict %v does not pass its check: %w", result.Verdict, err)
	}
	if outermost := f.Head().Prefix.Outermost(); !options.Solve.VerdictOnly && result.Verdict == outermost.Quantifier.Win() {
		result.takeMove(f, outermost.Vars)
	}
	return result, nil
}

// takeMove reads the values of variables that depend on nothing off the strategy.
func (r *ResultOf[R]) takeMove(f formula.Formula, vars []formula.Var) {
	values := r.Strategy.Answer(nil)
	for _, v := range vars {
		r.Assignment = append(r.Assignment, v.Pos().NotIf(!values[f.LitName(v.Pos())]))
	}
	r.Move = Spell(f, r.Assignment)
}

// RestoreStrategy is pipeline.RestoreStrategy.
func RestoreStrategy(ctx context.Context, f formula.Formula, s *formula.Strategy) (*formula.Strategy, error) {
	history, err := requireHistory(f)
	if err != nil {
		return nil, err
	}
	if _, err := logic.Import(s, f); err != nil {
		return nil, err
	}
	return restoreStrategy(ctx, history, s, solve.Options{})
}

// restoreStrategy solves the first formula if the record is of a version that lost the strategy.
func restoreStrategy(ctx context.Context, history *record.History, s *formula.Strategy, wanted solve.Options) (*formula.Strategy, error) {
	restored, err := history.RestoreStrategy(ctx, s)
	if !errors.Is(err, record.ErrLost) || !history.HasSource {
		return restored, err
	}
	source, err := history.Source(ctx, parseSource)
	if err != nil {
		return nil, err
	}
	result, err := decide(ctx, source, nil, Options{Solve: solve.Options{Strategy: true, VerdictOnly: true, Prenex: wanted.Prenex}})
	switch {
	case err != nil:
		return nil, err
	case result.Verdict == formula.Unknown:
		return nil, cmp.Or(ctx.Err(), solve.ErrOutOfMemory)
	case result.Verdict != s.Verdict:
		return nil, errors.New("the verdict of the strategy is wrong")
	}
	return result.Strategy, nil
}

func requireHistory(f formula.Formula) (*record.History, error) {
	history, err := record.Read(f)
	if err == nil && history == nil {
		err = errNoRecord
	}
	return history, err
}
