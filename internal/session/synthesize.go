package session

import (
	"cmp"
	"context"
	"errors"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// Synthesize is pipeline.Synthesize.
func Synthesize(ctx context.Context, f formula.Formula, options portfolio.Options) (portfolio.Result, *formula.Synthesis, error) {
	result, s, err := synthesize(ctx, f, options)
	if portfolio.IsInterruption(ctx, err) {
		return portfolio.Result{Routes: result.Routes}, nil, nil
	}
	return result, s, err
}

func synthesize(ctx context.Context, given formula.Formula, options portfolio.Options) (result portfolio.Result, s *formula.Synthesis, _ error) {
	if options.Solve.Proof != nil {
		return result, nil, errors.New("functions for a relation come without a proof")
	}
	f, isPiped, err := portfolio.FirstFormula(ctx, given, options)
	if err != nil {
		return result, nil, err
	}
	relation, isRelation := logic.AsRelation(scoping.BindShown(f))
	if !isRelation {
		return result, nil, certify.ErrNoRelation
	}
	wantsCheck := options.Verify || options.Refute
	options = options.Serial()
	// The verdict is the formula's. If its inputs are existential, the functions do not prove that.
	options.Verify, options.Refute, options.Solve.Strategy = wantsCheck && relation != f, false, true
	result, err = portfolio.Decide(ctx, f, options)
	everywhere := result
	options.Verify = false
	if err == nil && relation != f {
		everywhere, err = portfolio.Decide(ctx, relation, options)
	}
	if err != nil {
		return result, nil, err
	}
	s = &formula.Synthesis{Functions: everywhere.Strategy, Domain: formula.High}
	if everywhere.Verdict == formula.False {
		s, err = partialFunctions(ctx, relation, options)
	}
	if err == nil && wantsCheck {
		err = certify.CheckSynthesis(ctx, f, s, certify.Options{Threads: options.Threads})
	}
	if isPiped {
		result.Assignment = nil
	}
	return result, s, err
}

// synthesisRoutes take turns, as no method suits all relations. The first has f's own
// circuit, in which the outputs that have a definition are gates.
func synthesisRoutes(f formula.Formula, options portfolio.Options) (routes []portfolio.Route, forms []*portfolio.Form) {
	toCircuit := func(ctx context.Context, from portfolio.Step) (portfolio.Step, error) {
		if _, isCNF := from.Formula.(*formula.CNF); isCNF {
			return portfolio.Reconstruct(ctx, from.Formula, solve.Options{})
		}
		return portfolio.Step{Formula: from.Formula}, nil
	}
	given := portfolio.Given("as given", nil, portfolio.Step{Formula: f})
	// The inputs are frozen, so that the way back is right for each one on its own.
	smaller := portfolio.Derive("simplified", given, func(ctx context.Context, _ portfolio.Step) (portfolio.Step, error) {
		return portfolio.Simplify(ctx, f, solve.Options{Strategy: true}, preprocess.Options{Freeze: varsOf(f, formula.Forall)})
	})
	asCircuit, smallerCircuit := portfolio.Derive("as a circuit", given, toCircuit), portfolio.Derive("simplified, as a circuit", smaller, toCircuit)
	add := func(form *portfolio.Form, name string, share float64, find func(context.Context, *formula.Circuit, portfolio.Options) (logic.Functions, error)) {
		run := func(ctx context.Context, _ *portfolio.Runner) (portfolio.Result, error) {
			fs, err := find(ctx, form.Formula.(*formula.Circuit), options)
			if errors.Is(err, logic.ErrTooManyGates) {
				return portfolio.Result{}, nil
			} else if err != nil {
				return portfolio.Result{}, err
			}
			return portfolio.Result{Verdict: formula.True, Strategy: fs.Export(form.Formula)}, nil
		}
		routes = append(routes, portfolio.Route{Form: form, Engine: portfolio.Engine{Name: name, Run: run}, FormShare: share, Weigh: portfolio.Fixed(share, "")})
	}
	add(asCircuit, "elimination", *eliminationShare, byElimination)
	add(asCircuit, "game", *gameShare, byGame)
	if !options.NoPreprocess {
		add(smallerCircuit, "elimination", *smallerShare, byElimination)
	}
	return routes, []*portfolio.Form{asCircuit, smaller, smallerCircuit}
}

// partialFunctions is for a relation that is false.
func partialFunctions(ctx context.Context, f formula.Formula, options portfolio.Options) (*formula.Synthesis, error) {
	routes, forms := synthesisRoutes(f, options)
	for _, form := range forms {
		defer form.Close()
	}
	asCircuit := routes[0].Form
	if err := asCircuit.Make(ctx); err != nil {
		return nil, err
	}
	found, err := portfolio.Race(ctx, routes, options, nil)
	if err != nil || found.Strategy == nil {
		return nil, cmp.Or(err, portfolio.ErrUndecided)
	}
	return withDomain(ctx, f, asCircuit.Formula.(*formula.Circuit), found.Strategy), nil
}

func byElimination(ctx context.Context, c *formula.Circuit, _ portfolio.Options) (logic.Functions, error) {
	return logic.Eliminate(ctx, c, varsOf(c, formula.Exists))
}

// byGame lets the portfolio win ∀X ∃Y ∀Y'. φ(X,Y) ∨ ¬φ(X,Y'), which is always true.
func byGame(ctx context.Context, c *formula.Circuit, options portfolio.Options) (logic.Functions, error) {
	outputs, head := varsOf(c, formula.Exists), c.Header
	n, own, other, copies := logic.Twice(c, outputs)
	head.Prefix = formula.Prefix{}.Append(formula.Forall, varsOf(c, formula.Forall)...).Append(formula.Exists, outputs...).Append(formula.Forall, copies...)
	result, err := portfolio.Decide(ctx, n.Circuit(head, n.Add(0, formula.Or, own, other.Not())), options)
	if err != nil {
		return logic.Functions{}, err
	}
	return logic.Adapt(result.Strategy, c, 0), nil
}

func varsOf(f formula.Formula, q formula.Quantifier) (vars []formula.Var) {
	for _, block := range f.Head().Prefix {
		if block.Quantifier == q {
			vars = append(vars, block.Vars...)
		}
	}
	return vars
}

// withDomain plays the functions for f in c, a circuit that has the same domain.
func withDomain(ctx context.Context, f formula.Formula, c *formula.Circuit, functions *formula.Strategy) *formula.Synthesis {
	more := shallowCopy(f)
	head := more.Head()
	head.MaxVar = max(head.MaxVar, c.MaxVar) + 1
	head.Prefix, head.Names = head.Prefix.Concat(nil).Append(formula.Exists, head.MaxVar), head.Names.Extend(head.MaxVar)
	fs := logic.Adapt(functions, f, head.MaxVar)
	values := logic.Identity(c.MaxVar)
	for _, v := range varsOf(c, formula.Exists) {
		values[v] = fs.Of[v]
	}
	fs.Graph.AddGates(c.Gates, values)
	fs.Of[head.MaxVar] = values.Of(c.Output)
	flat := portfolio.Shrink(ctx, fs.Export(more))
	last := len(flat.Outputs) - 1
	domain := flat.Outputs[last].Signal
	flat.Outputs = flat.Outputs[:last]
	return &formula.Synthesis{Functions: flat, Domain: domain}
}
