// Package dqbf decides dependency quantified Boolean formulas.
//
// One whose dependency sets are nested is a QBF, and goes to package pipeline. For any
// other, several routes take turns: a search for the Skolem functions, expansions that
// leave a QBF, and a QBF whose variables may read more than their sets.
package dqbf

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/pipeline"
)

// Solve is [pipeline.Solve] for a DQBF, or for what a pipe has made of one.
//
// Unless the sets are nested, only a true formula has a strategy or a move, and Verify
// leaves a false verdict unchecked. The move has the variables that depend on nothing.
// A proof, and each engine but expansion, is an error whose cause is
// [formula.ErrNotLinear].
func Solve(ctx context.Context, d *formula.DQBF, options pipeline.Options) (pipeline.Result, error) {
	result, err := portfolio.SolveDQBF(ctx, d, portfolio.Import(portfolio.OptionsOf[pipeline.Report](options)))
	return pipeline.Result(portfolio.Export[pipeline.Report](result)), err
}

// RestoreStrategy is [pipeline.RestoreStrategy] for a pipe that may have begun with a
// DQBF. Then the strategy must be that of a true formula.
func RestoreStrategy(ctx context.Context, d *formula.DQBF, s *formula.Strategy) (*formula.Strategy, error) {
	return portfolio.RestoreDQBFStrategy(ctx, d, s)
}
