package command

import (
	"context"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/pipeline"
)

// synthesized is a result with the functions of --functions.
type synthesized struct {
	pipeline.Result
	*formula.Synthesis
}

// synthesize writes the functions, if it finds them before limited ends.
func (a *attempt) synthesize(writing, limited context.Context, options pipeline.Options) (pipeline.Result, error) {
	found, err := process.Await(limited, func() (synthesized, error) { return a.findFunctions(limited, options) })
	if err == nil && found.Synthesis != nil {
		a.line.Erase()
		a.Inputs.WarnOfNone(found.Functions)
		err = a.Functions.WriteStrategy(writing, found.Flat())
	}
	return found.Result, err
}

func (a *attempt) findFunctions(ctx context.Context, options pipeline.Options) (found synthesized, _ error) {
	f, err := a.showing(ctx, a.Inputs, options)
	if err != nil {
		return found, err
	}
	options.Refute = false // the proof is of the functions, and not of the verdict
	found.Result, found.Synthesis, err = pipeline.Synthesize(ctx, f, options)
	if err != nil || found.Synthesis == nil || !a.Options.Refute {
		return found, err
	}
	checking := certify.Options{Threads: options.Threads}
	f, _, err = portfolio.FirstFormula(ctx, f, portfolio.Options{Solve: options.Solve})
	if err == nil {
		f, err = certify.Obligation(ctx, f, found.Synthesis, checking)
	}
	if err == nil {
		found.Refutation, err = certify.Refute(ctx, f, found.Flat(), checking)
	}
	if err != nil {
		return synthesized{Result: pipeline.Result{Routes: found.Routes}}, err
	}
	return found, nil
}

// showing returns the formula with the variables that a flag names as its shown ones.
// If the formula has a record, the flag names variables of the first formula of its pipe.
func (a *attempt) showing(ctx context.Context, flag cli.Shown, options pipeline.Options) (formula.Formula, error) {
	if flag == nil {
		return a.formula, nil
	}
	f, _, err := portfolio.FirstFormula(ctx, a.formula, portfolio.Options{Solve: options.Solve})
	if err != nil {
		return nil, err
	}
	f = scoping.BindShown(f)
	return f, flag.Apply(f)
}
