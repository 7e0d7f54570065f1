package qpipe

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

// Verdict is the truth value of a formula, as far as it is known.
type Verdict = formula.Verdict

// The existential player wins a true formula, and the universal one a false one.
const (
	Unknown = formula.Unknown
	True    = formula.True
	False   = formula.False
)

// Strategy gives each variable of the winner as a function of the opponent's
// earlier ones. [formula.Strategy.Answer] plays it.
type Strategy = formula.Strategy

// Options control [Formula.Solve]. The zero value picks the defaults.
type Options struct {
	// Strategy asks for [Result.Strategy].
	Strategy bool
	// Threads is how many searches run at once. The default is 1, which gives the
	// same result on every run.
	Threads int
}

// Result is the answer to a formula.
type Result struct {
	Verdict Verdict
	// Assignment is a winning first move: a value for each variable of the
	// outermost block. It is nil unless that block's player wins.
	Assignment Assignment
	// Strategy is the winner's, if it was asked for.
	Strategy *Strategy
}

// Solve decides f. If ctx ends first, the verdict is unknown and the error nil.
func (f *Formula) Solve(ctx context.Context, options Options) (Result, error) {
	c, err := f.Circuit()
	if err != nil {
		return Result{}, err
	}
	result, err := pipeline.Solve(ctx, c, pipeline.Options{Threads: options.Threads, Solve: solve.Options{Strategy: options.Strategy}})
	if err != nil {
		return Result{}, err
	}
	return Result{result.Verdict, f.assignment(result.Assignment), result.Strategy}, nil
}
