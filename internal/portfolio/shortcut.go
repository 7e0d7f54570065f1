package portfolio

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/internal/schedule"
)

// Shortcut is a formula that the engines have decided before its simplification was done.
type Shortcut struct {
	// Formula is the smallest one of the input's kind and value.
	Formula formula.Formula
	// Stage leads the winning first move back. A strategy takes another search.
	Stage  record.Stage
	Winner Report
}

// SimplifyOrDecide lets simplify take turns, on one thread, with the routes that need no
// simplification. Many formulas take far less time to decide than to simplify. If a route is
// first, the context of simplify ends, and the shortcut is returned. The formula is prenex.
func SimplifyOrDecide(ctx context.Context, f formula.Formula, simplify func(context.Context)) (shortcut *Shortcut) {
	both := schedule.New(ctx, schedule.Limits{})
	both.Add(*formShare, 0, func(ctx context.Context, _ *schedule.Task) {
		simplify(ctx)
		both.Stop()
	})
	both.Add(*shortcutShare, *shortcutWait / *formShare, func(ctx context.Context, own *schedule.Task) {
		own.Delay(-*shortcutHeadStart * loadingSteps(f))
		all := newForms(f, nil, Options{})
		defer all.close()
		routes := slices.DeleteFunc(chooseRoutes(all, Options{}), func(r Route) bool {
			return !slices.Contains([]*Form{all.of[source], all.of[reconstructed], all.of[instantiated], all.of[expanded]}, r.Form)
		})
		// After an error, the simplification still has its result.
		if result, err := Race(ctx, routes, Options{}, nil); err == nil && result.Verdict != formula.Unknown && ctx.Err() == nil {
			shortcut = newShortcut(f, result)
			both.Stop()
		}
	})
	both.Finish()
	return shortcut
}

func newShortcut(f formula.Formula, result Result) *Shortcut {
	head := formula.Header{MaxVar: f.Head().MaxVar + 1}
	head.Names = f.Head().Names.Extend(head.MaxVar)
	s := &Shortcut{Stage: record.Stage{Outermost: f.Head().Prefix.Outermost(), MaxVar: head.MaxVar}, Winner: result.Winner}
	for _, l := range result.Assignment {
		if !l.Negated() {
			s.Stage.Repairs.Add(l)
		}
	}
	if kindOf(f) == gates {
		constant := formula.Gate{Var: head.MaxVar, Op: formula.And}
		if result.Verdict == formula.False {
			constant.Op = formula.Or
		}
		s.Formula = &formula.Circuit{Header: head, Gates: []formula.Gate{constant}, Output: constant.Var.Pos()}
		return s
	}
	cnf := &formula.CNF{Header: head}
	if result.Verdict == formula.False {
		cnf.Clauses.Add()
	}
	s.Formula = cnf
	return s
}
