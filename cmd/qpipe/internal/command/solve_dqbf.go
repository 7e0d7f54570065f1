package command

import (
	"context"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/dqbf"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/pipeline"
)

// read reads the formula. It refuses a DQBF if a flag asks for something that only a QBF has.
func (a *attempt) read(ctx context.Context) (err error) {
	if err := a.In.CheckFiles(nil, a.Out.Path, a.Certificate.Path, a.Proof.Path, a.Functions.Path, a.LRAT.Path, a.CNF.Path); err != nil {
		return err
	}
	if a.given, err = a.In.ReadDQBF(ctx); err != nil {
		return err
	}
	switch {
	case a.isEnumeration():
		a.formula, err = cli.RequireQBF(a.given, "enumeration")
	case a.Objective.isSet():
		a.formula, err = cli.RequireQBF(a.given, "optimization")
	case a.Functions.Path != "":
		a.formula, err = cli.RequireQBF(a.given, "--functions")
	case a.Proof.Path != "":
		a.formula, err = cli.RequireQBF(a.given, "--proof")
	case a.Dialect.NeedsStrategy:
		a.formula, err = cli.RequireQBF(a.given, "this dialect's certificate")
	default:
		a.formula = a.given.Relaxation
	}
	return err
}

// refuteDQBF proves that the functions, which keep to their dependency sets, win the relaxation.
func (a *attempt) refuteDQBF(ctx context.Context, options pipeline.Options) (pipeline.Result, error) {
	options.Refute, options.Solve.Strategy = false, true
	result, err := dqbf.Solve(ctx, a.given, options)
	if err != nil || result.Strategy == nil {
		return result, err
	}
	first := a.given
	history, err := record.ReadDQBF(first)
	if history != nil {
		first, err = history.Source(ctx)
	}
	if err == nil {
		err = certify.CheckDependencies(ctx, first, result.Strategy)
	}
	if err == nil {
		result.Refutation, err = certify.Refute(ctx, first.Relaxation, result.Strategy, certify.Options{Threads: options.Threads})
	}
	if err != nil {
		return pipeline.Result{Routes: result.Routes}, err
	}
	return result, nil
}

// writeStrategy writes the certificate of a result that has a verdict.
func (a *attempt) writeStrategy(ctx context.Context, result pipeline.Result) error {
	if result.Strategy != nil {
		return a.Certificate.WriteStrategy(ctx, result.Strategy)
	}
	if a.Certificate.Path != "" || a.Options.Verify || a.Options.Refute {
		cli.Warn("a false DQBF has no strategy, so none is checked or written")
	}
	return nil
}
