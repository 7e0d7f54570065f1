package session

import (
	"cmp"
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Each variable that leaves a cube doubles it, but finding out may be in vain. So
// widening lives on credit: a part of all other work, and a reward for success.

// findCube returns literals of a winning move that win together with its branch,
// whatever the other variables are.
func (e *explorer) findCube(ctx context.Context, move, branch []formula.Lit) ([]formula.Lit, error) {
	result, err := e.ask(ctx, move, e.searchSteps+e.price)
	if err != nil {
		return nil, err
	}
	needed := slices.Clone(move)
	if result.Verdict != formula.Unknown {
		needed = e.search.Needed()
	}
	isInBranch := e.mask(branch)
	needed = slices.DeleteFunc(needed, func(l formula.Lit) bool { return isInBranch[e.position[l.Var()]] || !e.isRead[l.Var()] })
	return e.widen(ctx, branch, needed)
}

// widen drops literals from the rest of a cube, twice as many after each success, and
// all that the proof of a success has not needed. Each cube starts elsewhere, as the
// credit rarely lasts for all.
func (e *explorer) widen(ctx context.Context, branch, rest []formula.Lit) ([]formula.Lit, error) {
	e.cubes++
	start := len(rest) - e.cubes%max(len(rest), 1)
	kept, untried := []formula.Lit(nil), slices.Concat(rest[start:], rest[:start])
	for size := 1; len(untried) > 0 && e.credit > 0; {
		end := max(len(untried)-size, 0)
		needed, wins, err := e.alwaysWins(ctx, slices.Concat(branch, kept, untried[:end]))
		switch {
		case err != nil:
			return nil, err
		case wins:
			isNeeded := e.mask(needed)
			isDropped := func(l formula.Lit) bool { return !isNeeded[e.position[l.Var()]] }
			rest, kept, untried = slices.DeleteFunc(rest, isDropped), slices.DeleteFunc(kept, isDropped), slices.DeleteFunc(untried, isDropped)
			size *= 2
		case size == 1:
			kept, untried = append(kept, untried[end]), untried[:end]
		default:
			size = 1
		}
	}
	return rest, nil
}

// alwaysWins reports whether the credit suffices to show that a partial move wins even
// if the opponent completes it, and which of its literals that takes.
func (e *explorer) alwaysWins(ctx context.Context, partial []formula.Lit) (needed []formula.Lit, wins bool, _ error) {
	found, err := e.refuter.ask(ctx, query{assumptions: partial}, max(e.credit, e.price))
	e.credit -= found.Stats.Steps
	if found.Verdict == e.Verdict {
		e.credit += *rewardPerCost * found.Stats.Steps
	}
	return found.Needed, found.Verdict == e.Verdict, cmp.Or(err, ctx.Err())
}

// handedOver returns f with its first block given to the other player.
func handedOver(f formula.Formula) formula.Formula {
	other := shallowCopy(f)
	prefix := &other.Head().Prefix
	*prefix = withOutermost(prefix.Outermost().Quantifier.Opponent(), *prefix)
	return other
}

func shallowCopy(f formula.Formula) formula.Formula {
	if cnf, isCNF := f.(*formula.CNF); isCNF {
		return new(*cnf)
	}
	return new(*f.(*formula.Circuit))
}
