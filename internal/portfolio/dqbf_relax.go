package portfolio

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// A relaxation is a linear prefix in which each variable may read at least its set. If
// it is false, so is the DQBF. If a dependency scheme shows that all it adds is
// spurious, the two have the same value, as the DQBF lies between it and the scheme's.
// That is so when a scheme has made the DQBF from a QBF.

// rules are the schemes that are proven for DQBF. Neither of the last two holds the other.
var rules = []depscheme.Rule{depscheme.Reflexive, depscheme.TautologyFree, depscheme.UniversalPure}

// exactRelaxation returns such a QBF, or nil. It takes quadratic time, unless the meter ends it.
func exactRelaxation(ctx context.Context, d *formula.DQBF, meter *effort.Meter) formula.Formula {
	sets := henkin.Of(d)
	for _, prefix := range []formula.Prefix{sets.InOrder(), sets.BySize()} {
		f, widened := henkin.Under(prefix, d.Relaxation), sets.Widened(prefix)
		for _, rule := range rules {
			if meter.Spent() {
				return nil
			}
			if relation, err := schemeOf(ctx, f, rule); err == nil && isWithin(ctx, relation, sets, widened, f.Size(), meter) {
				return f
			}
		}
	}
	return nil
}

func schemeOf(ctx context.Context, f formula.Formula, rule depscheme.Rule) (*depscheme.ResolutionPaths, error) {
	if cnf, isCNF := f.(*formula.CNF); isCNF {
		return depscheme.NewPaths(cnf, rule, depscheme.Options{}), ctx.Err()
	}
	c, err := circuit.Prenex(ctx, f.(*formula.Circuit), circuit.PrenexOptions{})
	if err != nil {
		return nil, err
	}
	return depscheme.NewGatePaths(c, rule), nil
}

// isWithin reports whether the sets hold a relation's pairs of some universal variables.
// Most DQBFs fail at once, so it asks about one, and then about a few at a time.
func isWithin(ctx context.Context, relation *depscheme.ResolutionPaths, sets *henkin.Prefix, universals []formula.Var, size int, meter *effort.Meter) bool {
	const few, stepsPerClause = 32, 100
	for count := 1; len(universals) > 0; count = few {
		batch := universals[:min(count, len(universals))]
		universals = universals[len(batch):]
		meter.Spend(stepsPerClause*size + len(batch)*len(sets.Existentials))
		if meter.Spent() || relation.Find(ctx, batch) != nil || slices.ContainsFunc(batch, func(x formula.Var) bool {
			return slices.ContainsFunc(relation.Dependents(x), func(y formula.Var) bool { return !sets.Sees(y, x) })
		}) {
			return false
		}
	}
	return true
}

// relax solves a relaxation. Unless that is exact, it shows the DQBF true only by
// functions that keep to the sets.
func relax(ctx context.Context, r *Runner) (Result, error) {
	d := r.Form.dqbf()
	if !r.options.Solve.Strategy {
		// A search that does not fail at once is likely to succeed.
		r.task.SetShare(*nestedShare)
		if exact := exactRelaxation(ctx, d, effort.Allow(ctx, effort.Unlimited)); exact != nil {
			return solveLinear(ctx, exact, r.options)
		}
		r.task.SetShare(r.share)
	}
	result, err := solveLinear(ctx, henkin.Under(henkin.Of(d).BySize(), d.Relaxation), r.options)
	if result.Verdict == formula.True && (result.Strategy == nil || certify.CheckDependencies(ctx, d, result.Strategy) != nil) {
		return Result{}, err
	}
	return result, err
}
