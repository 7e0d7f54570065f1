package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

var errNoSource = errors.New("the record is of version 1 and holds no strategy: simplify the original formula again")

// lossyPasses lists the passes that may lose the strategy of a false formula.
func lossyPasses() (names []string) {
	for _, p := range preprocess.Passes() {
		if !p.Herbrand {
			names = append(names, p.Name)
		}
	}
	return names
}

// giveWay ends a route that has a verdict but cannot get its strategy, and
// reports whether err is such a case. If the route's form is at fault, the same
// engine starts again on one that keeps every strategy.
func (s *schedule) giveWay(r *runner, err error) bool {
	isLost := errors.Is(err, preprocess.ErrStrategyLost)
	if !isLost && !errors.Is(err, solve.ErrStrategyTooLarge) {
		return false
	}
	r.close()
	s.failure = err
	if !isLost {
		s.leaveOut(fmt.Sprintf("the route %q, as %v", r.report.Route, err))
		return true
	}
	again := r.route
	again.form, again.mode.Proof, again.weigh = cautious, nil, fixed(max(r.share, 1), "the first simplification had lost the strategy")
	if s.options.NoPreprocess {
		again.form = original
		s.leaveOut("the pipe's simplification")
	} else {
		s.leaveOut("the passes " + strings.Join(lossyPasses(), ", "))
	}
	s.add(again, r.clock)
	return true
}

func (s *schedule) leaveOut(what ...string) { s.leftOut = appendNew(s.leftOut, what...) }

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// withStrategy completes a result from its strategy for a form, which it may check first.
func withStrategy(ctx context.Context, result Result, original *form, options Options) (Result, error) {
	if isMade, _, err := original.advance(ctx, effort.Unlimited); !isMade || err != nil {
		return Result{Routes: result.Routes}, cmp.Or(err, ctx.Err())
	}
	f := original.made.formula
	result.Assignment, result.Move = nil, nil
	if options.Verify {
		if err := certify.Check(ctx, f, result.Strategy, certify.Options{}); err != nil {
			return Result{Routes: result.Routes}, fmt.Errorf("the verdict %v does not pass its check: %w", result.Verdict, err)
		}
	}
	if outermost := f.Head().Prefix.Outermost(); !options.Solve.VerdictOnly && result.Verdict == outermost.Quantifier.Win() {
		values := result.Strategy.Answer(nil)
		for _, v := range outermost.Vars {
			result.Assignment = append(result.Assignment, v.Pos().NotIf(!values[f.LitName(v.Pos())]))
		}
		result.Move = spell(f, result.Assignment)
	}
	return result, nil
}

// RestoreStrategy takes a formula from a pipe with a winning strategy, and
// returns one for the pipe's first formula. If a stage has lost what that takes,
// the error is [preprocess.ErrStrategyLost].
func RestoreStrategy(ctx context.Context, f formula.Formula, s *formula.Strategy) (*formula.Strategy, error) {
	history, err := requireHistory(f)
	if err != nil {
		return nil, err
	}
	if _, err := logic.Import(s, f); err != nil {
		return nil, err
	}
	return history.RestoreStrategy(ctx, s)
}

func requireHistory(f formula.Formula) (*record.History, error) {
	history, err := record.Read(f)
	if err == nil && history == nil {
		err = errors.New("the formula carries no record of a simplification")
	}
	return history, err
}
