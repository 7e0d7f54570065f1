package portfolio

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic/symmetry"
	"github.com/qpipe/qpipe/solve"
)

// breakSymmetries keeps a move, but no strategy.
func breakSymmetries(ctx context.Context, f formula.Formula, wanted solve.Options) (Step, error) {
	if wanted.Strategy || LoadingSteps(f.Size()) > *symmetrySteps {
		return Step{}, errUnfit
	}
	meter, maxVar := effort.Allow(ctx, min(*symmetrySteps, *symmetryPerGate*int64(f.Size()))), f.Head().MaxVar
	if clauses, isCNF := f.(*formula.CNF); isCNF {
		f = symmetry.Factor(clauses, meter)
	}
	group := symmetry.Find(f, meter)
	if group.Moved(*leastImages) < *leastMoved {
		return Step{}, errUnfit
	}
	return Step{Formula: group.Break(f), Back: func(_ context.Context, answer Result) (Result, error) {
		answer.Assignment = slices.DeleteFunc(answer.Assignment, func(l formula.Lit) bool { return l.Var() > maxVar })
		return answer, nil
	}}, nil
}
