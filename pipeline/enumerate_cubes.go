package pipeline

import (
	"cmp"
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Each variable that leaves a cube doubles it, but finding out may be in vain. So
// widening lives on credit: a part of all other work, and a reward for success.
const (
	firstWidenings = 4
	workPerCredit  = 4
	rewardPerCost  = 3
)

// findCube returns literals of a winning move that win together with its branch,
// whatever the other variables are.
func (e *explorer) findCube(ctx context.Context, move, branch []formula.Lit) ([]formula.Lit, error) {
	result, err := e.ask(ctx, move, e.scoutSteps+e.price)
	if err != nil {
		return nil, err
	}
	needed := slices.Clone(move)
	if result.Verdict != formula.Unknown {
		needed = e.scout.Needed()
	}
	isInBranch := e.mask(branch)
	needed = slices.DeleteFunc(needed, func(l formula.Lit) bool { return isInBranch[e.position[l.Var()]] || !e.isRead[l.Var()] })
	return e.widen(ctx, branch, needed)
}

// widen drops literals from the rest of a cube, twice as many after each success.
// Each cube starts elsewhere, as the credit rarely lasts for all.
func (e *explorer) widen(ctx context.Context, branch, rest []formula.Lit) ([]formula.Lit, error) {
	e.cubes++
	end, size := len(rest)-e.cubes%max(len(rest), 1), 1
	for untried := len(rest); untried > 0 && e.credit > 0; {
		if end == 0 {
			end = len(rest)
		}
		size = min(size, end, untried)
		wins, err := e.alwaysWins(ctx, slices.Concat(branch, rest[:end-size], rest[end:]))
		switch {
		case err != nil:
			return nil, err
		case wins:
			rest = slices.Delete(rest, end-size, end)
			end, untried, size = end-size, untried-size, 2*size
		case size == 1:
			end, untried = end-1, untried-1
		default:
			size = 1
		}
	}
	return rest, nil
}

// alwaysWins reports whether the portfolio can show on its credit that a partial
// move wins even if the opponent completes it.
func (e *explorer) alwaysWins(ctx context.Context, partial []formula.Lit) (bool, error) {
	f := logic.Cofactor(e.formula, partial...)
	handedOver := formula.Prefix{{Quantifier: e.block.Quantifier.Opponent(), Vars: e.block.Vars}}
	f.Head().Prefix = handedOver.Concat(f.Head().Prefix[1:])

	limited, stop := context.WithCancel(ctx)
	defer stop()
	options, left := e.options, max(e.credit, e.price)
	options.Solve.VerdictOnly = true
	options.Progress = func(report Report) {
		left -= slice
		if left < -slice {
			stop()
		}
		if e.options.Progress != nil {
			e.options.Progress(report)
		}
	}
	result, err := decide(limited, f, nil, options)
	if isInterruption(limited, err) {
		err = nil
	}
	e.credit -= e.cost(result)
	if result.Verdict == e.Verdict {
		e.credit += rewardPerCost * e.cost(result)
	}
	return result.Verdict == e.Verdict, cmp.Or(err, ctx.Err())
}
