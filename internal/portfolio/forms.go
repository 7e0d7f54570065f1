package portfolio

import (
	"cmp"
	"context"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// formID names a shape of the formula.
type formID uint8

// The first forms come from the input. Without a pipe, they are one and the same.
const (
	// original is what the answer is for: the first formula of the pipe.
	original formID = iota
	// source is the original, unless the options or the record keep routes from it.
	source
	// latest is what the pipe has made, if that is of the source's kind.
	latest

	simplified
	expanded
	reconstructed
	instantiated
	optimised
	rebuilt
	asymmetric
	simplifiedAsymmetric
	formCount
)

// recipe says how to make a form. What it makes also leads an answer back.
type recipe struct {
	// name is empty for a form that goes by that of its parent.
	name   string
	parent formID
	// takes is the kind of source that needs the step. For another, the form is its parent.
	takes kind
	make  func(context.Context, formula.Formula, solve.Options) (Step, error)
}

// recipes lists parents first. Simplification destroys gates, so the circuit comes
// from the source.
var recipes = [formCount]recipe{
	simplified:    {"simplified", latest, anyKind, simplifyFully},
	expanded:      {"expanded", source, clauses, expand},
	reconstructed: {"as a circuit", source, clauses, Reconstruct},
	instantiated:  {"", reconstructed, anyKind, instantiate},
	optimised:     {"as a simplified circuit", instantiated, clauses, simplifyFully},
	rebuilt:       {"simplified, as a circuit", simplified, clauses, Reconstruct},

	asymmetric:           {"with symmetries broken", reconstructed, anyKind, breakSymmetries},
	simplifiedAsymmetric: {"simplified, with symmetries broken", simplified, anyKind, breakSymmetries},
}

// kind is a set of the two kinds of formula.
type kind uint8

const (
	clauses kind = 1 << iota
	gates
	anyKind = clauses | gates
)

func kindOf(f formula.Formula) kind {
	if _, isCNF := f.(*formula.CNF); isCNF {
		return clauses
	}
	return gates
}

func simplifyFully(ctx context.Context, f formula.Formula, wanted solve.Options) (Step, error) {
	return Simplify(ctx, f, wanted, preprocess.Options{})
}

// Simplify runs passes that keep the way back for the evidence that is wanted.
func Simplify(ctx context.Context, f formula.Formula, wanted solve.Options, options preprocess.Options) (Step, error) {
	options.PartialMove, options.Strategy = wanted.VerdictOnly || wanted.Strategy, wanted.Strategy
	made, err := preprocess.Run(ctx, f, options)
	return Step{Formula: made.Formula, Back: throughRecord(made.Record), Counts: made.Counts}, err
}

// expand gets rid of a few universal variables at once, as the plans and paths that
// they fold up are often no larger when spelled out.
func expand(ctx context.Context, f formula.Formula, wanted solve.Options) (Step, error) {
	if universals := f.Head().Prefix.Count(formula.Forall); universals == 0 || universals > *fewUniversals {
		return Step{}, errUnfit
	}
	return Simplify(ctx, f, wanted, preprocess.Options{Passes: []string{"reduce", "units", "expand", "units", "equivalences"}})
}

// instantiate replaces variables by the terms that equations give them.
func instantiate(ctx context.Context, f formula.Formula, wanted solve.Options) (Step, error) {
	made, err := Simplify(ctx, f, wanted, preprocess.Options{Passes: []string{"equations"}})
	if err == nil && float64(variablesOf(made.Formula)) > *instantiation*float64(variablesOf(f)) {
		return Step{Formula: f}, nil
	}
	return made, err
}

func variablesOf(f formula.Formula) int {
	prefix := f.Head().Prefix
	return prefix.Count(formula.Exists) + prefix.Count(formula.Forall)
}

// Reconstruct makes a circuit of clauses.
func Reconstruct(ctx context.Context, f formula.Formula, _ solve.Options) (Step, error) {
	made, err := preprocess.Reconstruct(ctx, f.(*formula.CNF))
	return Step{Formula: made.Formula, Back: throughRecord(made.Record)}, err
}

func throughRecord(r *preprocess.Record) func(context.Context, Result) (Result, error) {
	return func(ctx context.Context, answer Result) (_ Result, err error) {
		if answer.Strategy != nil {
			answer.Strategy, err = r.RestoreStrategy(ctx, answer.Strategy)
		} else {
			answer.Assignment = r.Restore(answer.Verdict, answer.Assignment)
		}
		return answer, err
	}
}

// forms holds each shape, and what is known of the source before it is read.
type forms struct {
	of      [formCount]*Form
	kind    kind
	isPiped bool
	loading int64
}

// newForms takes a prenex formula, which has come through a pipe if history is set.
func newForms(f formula.Formula, history *record.History, options Options) *forms {
	given := givenForm("as given", f, history, options)
	all := &forms{[formCount]*Form{original: given, source: given, latest: given}, kindOf(f), history != nil, loadingSteps(f)}
	if history != nil && history.HasSource {
		all.of[original] = recordedForm(history, options)
		if !options.NoPreprocess && (f.Settled() == formula.Unknown || options.Solve.Strategy) {
			all.startFromRecord(f, history, options)
		}
	}
	for id, r := range recipes {
		switch parent := all.of[r.parent]; {
		case all.of[id] != nil:
		case r.takes&all.kind == 0:
			all.of[id] = parent
		default:
			all.of[id] = Derive(cmp.Or(r.name, parent.Name), parent, func(ctx context.Context, from Step) (Step, error) { return r.make(ctx, from.Formula, options.Solve) })
		}
	}
	return all
}

func (all *forms) close() {
	for _, f := range all.of {
		f.Close()
	}
}

// startFromRecord lets the routes use the pipe's first formula. What the pipe has
// made of it need not be made again.
func (all *forms) startFromRecord(f formula.Formula, history *record.History, options Options) {
	all.of[source], all.kind = all.of[original], clauses
	if history.IsCircuit {
		all.kind = gates
	} else if kindOf(f) == gates {
		all.of[latest], all.of[reconstructed] = all.of[source], givenForm(recipes[reconstructed].name, f, history, options)
	}
}

// givenForm spells the move that comes back to it, as the pipe's first formula does.
func givenForm(name string, f formula.Formula, history *record.History, options Options) *Form {
	return Given(name, nil, Step{Formula: f, Back: func(ctx context.Context, answer Result) (_ Result, err error) {
		switch {
		case answer.Strategy != nil && history != nil:
			answer.Strategy, err = restoreStrategy(ctx, history, answer.Strategy, options.Solve)
		case answer.Strategy != nil || options.Solve.VerdictOnly:
		case history == nil:
			answer.Move = Spell(f, answer.Assignment)
		default:
			answer.Move, err = restore(ctx, history, f, answer.Verdict, answer.Assignment)
		}
		return answer, err
	}})
}

func recordedForm(history *record.History, options Options) *Form {
	return Derive("as given", nil, func(ctx context.Context, _ Step) (Step, error) {
		f, err := history.Source(ctx, parseSource)
		if err == nil {
			f, err = circuit.EnsurePrenex(ctx, f, options.Solve.Prenex)
		}
		return givenForm("", f, nil, options).Step, err
	})
}
