package portfolio

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/preprocess"
)

// dqbfForms holds the forms that all routes of a DQBF start from.
type dqbfForms struct {
	// source is what the answer is for: the first formula of the pipe.
	source *Form
	// piped is what a pipe has made of it, or nil.
	piped *Form
	// start is the source, unless the options keep the routes from it.
	start *Form
}

func newDQBFForms(ctx context.Context, d *formula.DQBF, options Options) (*dqbfForms, error) {
	bare := Step{Formula: henkin.Under(d.Relaxation.Head().Prefix, d.Relaxation), Sets: d.Dependencies}
	bare.Formula.Head().Notes = nil
	given := Given("as given", nil, bare)
	all := &dqbfForms{source: given, start: given}
	history, err := record.ReadDQBF(d)
	if history == nil {
		return all, options.tolerate(err)
	}
	first, err := history.Source(ctx)
	if err != nil || first == nil {
		return all, options.tolerate(err)
	}
	all.source, all.piped = Given("as given", nil, Step{Formula: first.Relaxation, Sets: first.Dependencies}), given
	given.parent, given.Back = all.source, throughFunctions(history.RestoreStrategy)
	if !options.NoPreprocess && options.Solve.Engine == "" && d.Relaxation.Settled() == formula.Unknown {
		all.start = all.source
	}
	return all, nil
}

// throughFunctions is a way back for Skolem functions, which are all the evidence of a DQBF.
func throughFunctions(restore func(context.Context, *formula.Strategy) (*formula.Strategy, error)) func(context.Context, Result) (Result, error) {
	return func(ctx context.Context, answer Result) (_ Result, err error) {
		if answer.Strategy != nil {
			answer.Strategy, err = restore(ctx, answer.Strategy)
		}
		return answer, err
	}
}

func dqbfStep(made preprocess.DQBFResult, err error) (Step, error) {
	if err != nil {
		return Step{}, err
	}
	return Step{Formula: made.Formula.Relaxation, Sets: made.Formula.Dependencies, Back: throughFunctions(made.RestoreStrategy), Counts: made.Counts}, nil
}

// dqbfCircuit leaves a circuit as it is, and also a QBF, which has routes of its own.
func dqbfCircuit(ctx context.Context, from Step) (Step, error) {
	if kindOf(from.Formula) == gates || len(from.Sets) == 0 {
		return Step{Formula: from.Formula, Sets: from.Sets, Counts: from.Counts}, nil
	}
	made, err := dqbfStep(preprocess.ReconstructDQBF(ctx, from.dqbf()))
	made.Counts = from.Counts
	return made, err
}

// simplified is the pipe's formula, if there is one.
func (all *dqbfForms) simplified(options Options) *Form {
	if all.piped != nil {
		return all.piped
	}
	return Derive("simplified", all.start, func(ctx context.Context, from Step) (Step, error) {
		return dqbfStep(preprocess.RunDQBF(ctx, from.dqbf(), preprocess.Options{Strategy: options.Solve.Strategy}))
	})
}
