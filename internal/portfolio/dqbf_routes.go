package portfolio

import (
	"context"
	"errors"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/internal/skolem"
	"github.com/qpipe/qpipe/solve"
)

// dqbfRow describes a route for DQBF. Its form is source, reconstructed or simplified.
type dqbfRow struct {
	form   formID
	engine Engine
	// isExpansion tells the routes that the engine expansion stands for.
	isExpansion bool
	timing
	why string
}

// dqbfRoutes and [dqbfForms.race] are the whole rule of selection.
var dqbfRoutes = []dqbfRow{
	{reconstructed, byFunctions("functions", skolem.Options{Forcing: true}), false, tuned("dqbf-functions", 0, 8), "forcing clauses find functions and refutations without expansion"},
	{reconstructed, byFunctions("functions from true", skolem.Options{Forcing: true, Default: true}), false, tuned("dqbf-true", 0, 8), "a function may be true nearly everywhere, as an invariant is"},
	{reconstructed, byFunctions("function tables", skolem.Options{Default: true}), false, tuned("dqbf-tables", 0, 4), "few plays may settle all functions"},
	{source, Engine{Name: "full expansion", Run: expandAll}, true, tuned("dqbf-full", 0, 8), "each clause may concern few universal variables"},
	{reconstructed, Engine{Name: "expansion to a QBF", Run: expandToLinear}, true, tuned("dqbf-linear", 0, 8), "few universal variables may keep the sets from being nested"},
	{source, Engine{Name: "relaxation", Run: relax}, false, tuned("dqbf-relaxation", 0, 2), "the formula may have the same value with larger sets"},
	{simplified, byFunctions("functions", skolem.Options{Forcing: true}), false, tuned("dqbf-simplified", 16, 4), "the likelier routes were slow"},
}

// race gives all threads to a QBF of the same value, if one is at hand. Else it runs the routes.
func (all *dqbfForms) race(ctx context.Context, options Options) (Result, error) {
	smaller := all.simplified(options)
	of := [formCount]*Form{source: all.start, reconstructed: all.start, simplified: Derive("simplified", smaller, dqbfCircuit)}
	defer smaller.Close()
	defer of[simplified].Close()
	result, isOver, err := solveAsQBF(ctx, all.start, options, true)
	if !isOver && kindOf(all.start.Formula) == clauses && !options.NoPreprocess {
		of[reconstructed] = Derive("as a circuit", all.start, dqbfCircuit)
		defer of[reconstructed].Close()
		if err := of[reconstructed].Make(ctx); err != nil {
			return Result{}, err
		}
		result, isOver, err = solveAsQBF(ctx, of[reconstructed], options, result.Verdict == formula.Unknown)
	}
	if isOver {
		return result, err
	}
	expandsOnly := options.Solve.Engine != ""
	options.Solve.Engine = ""
	var routes []Route
	for _, r := range dqbfRoutes {
		if (r.isExpansion || !expandsOnly) && (r.form != simplified || !options.NoPreprocess) && *r.shares[0] > 0 {
			routes = append(routes, r.on(of[r.form]))
		}
	}
	result, err = Race(ctx, routes, options, nil)
	// Only the search for functions never gives up.
	if expandsOnly && err == nil && result.Verdict == formula.Unknown && ctx.Err() == nil && options.Memory == 0 {
		err = errors.New("the expansion to a linear prefix is too large: let the other engines run")
	}
	return result, err
}

// on counts the wait from the loading steps of an empty formula.
func (r dqbfRow) on(f *Form) Route {
	share := *r.shares[0]
	return Route{Form: f, Engine: r.engine, Wait: *r.wait * float64(loadingSteps(new(formula.CNF))) / 16, FormShare: share, Weigh: Fixed(share, r.why)}
}

// solveAsQBF decides a form whose sets are nested. If it may relax, it also looks for a QBF
// of the same value. That one's functions may read too much, so they are left to the routes.
func solveAsQBF(ctx context.Context, f *Form, options Options, mayRelax bool) (result Result, isOver bool, err error) {
	if len(f.Sets) == 0 {
		if result, err = solveLinear(ctx, f.Formula, options); err != nil {
			return result, true, err
		}
		result, err = f.restore(ctx, result)
		return result, true, err
	}
	if options.Solve.Engine != "" || !mayRelax {
		return result, false, nil
	}
	exact := exactRelaxation(ctx, f.dqbf(), effort.Allow(ctx, *exactSteps+*exactPerClause*int64(f.Formula.Size())))
	if exact == nil {
		return result, false, nil
	}
	needsFunctions := options.Solve.Strategy
	options.Solve.Strategy = false
	result, err = solveLinear(ctx, exact, options)
	return result, result.Verdict != formula.True || !needsFunctions, err
}

// solveLinear decides a QBF that stands for a DQBF, so it keeps only Skolem functions.
func solveLinear(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	result, err := decide(ctx, f, nil, options)
	if result.Verdict != formula.True {
		result.Strategy = nil
	}
	return result, err
}

// byFunctions makes an engine of package skolem.
func byFunctions(name string, options skolem.Options) Engine {
	return Engine{Name: name, Run: func(ctx context.Context, r *Runner) (result Result, _ error) {
		if len(r.Form.Sets) == 0 {
			r.weigh(*nestedShare, "simplification has left a QBF")
			r.update(func(report *Report) { report.Route = "nested sets, " + r.Form.Name })
			return solveLinear(ctx, r.Form.Formula, r.options)
		}
		meter := effort.Allow(ctx, effort.Unlimited)
		defer meter.Report()
		solver := skolem.New(r.Form.dqbf(), options, meter)
		r.count = func() solve.Stats {
			counts := solver.Stats()
			return solve.Stats{Bytes: counts.Bytes, Clauses: counts.Clauses, Expansions: counts.Instances}
		}
		result.Verdict = solver.Solve()
		if result.Verdict == formula.True && r.options.Solve.Strategy {
			result.Strategy = solver.Functions().Export(r.Form.Formula)
		}
		// The count would keep the solver's memory after the route has ended.
		r.afterTurn()
		r.count = nil
		return result, nil
	}}
}

// expandToLinear expands the universal variables that keep the sets from being nested, as HQS does.
func expandToLinear(ctx context.Context, r *Runner) (Result, error) {
	sets := henkin.Of(r.Form.dqbf())
	return r.expand(ctx, sets, sets.Blocking(effort.Allow(ctx, effort.Unlimited)))
}

// expandAll leaves a SAT problem. It is small if each clause concerns few universal
// variables, or fixes most of them.
func expandAll(ctx context.Context, r *Runner) (Result, error) {
	sets := henkin.Of(r.Form.dqbf())
	return r.expand(ctx, sets, sets.Universals)
}

func (r *Runner) expand(ctx context.Context, sets *henkin.Prefix, universals []formula.Var) (Result, error) {
	limit := min(*expansionLimit, r.options.Limits().Bound() / *bytesPerLiteral)
	made, err := logic.ExpandDQBF(r.Form.Formula, sets, universals, limit, effort.Allow(ctx, effort.Unlimited))
	if errors.Is(err, logic.ErrGrowth) || ctx.Err() != nil {
		return Result{}, errUnfit
	}
	linear := made.Formula.Relaxation
	result, err := solveLinear(ctx, linear, r.options)
	if err == nil && result.Strategy != nil {
		stage := record.Stage{MaxVar: linear.Head().MaxVar, Scripts: record.Scripts{formula.Exists: {IsKept: true, Repairs: made.Repairs}}}
		result.Strategy, err = stage.RestoreStrategy(ctx, r.Form.Formula, linear, result.Strategy)
	}
	return result, err
}
