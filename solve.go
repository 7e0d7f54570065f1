package qpipe

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math/big"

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

func (o Options) forPipeline() pipeline.Options {
	return pipeline.Options{Threads: o.Threads, Solve: solve.Options{Strategy: o.Strategy}}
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
	c, err := f.circuit(ctx)
	if err != nil {
		return Result{}, unlessStopped(err)
	}
	result, err := pipeline.Solve(ctx, c, options.forPipeline())
	if err != nil {
		return Result{}, err
	}
	return Result{result.Verdict, assignmentOf(c.Names.Labels, result.Assignment), result.Strategy}, nil
}

// Moves yields each winning first move once: each assignment of the outermost
// block with which its player wins. If the list is cut short, as when ctx ends,
// the last pair has the error.
func (f *Formula) Moves(ctx context.Context) iter.Seq2[Assignment, error] {
	return func(yield func(Assignment, error) bool) {
		wantsMore := true
		_, err := f.tally(ctx, func(c *formula.Circuit) (pipeline.Tally, error) {
			return pipeline.Enumerate(ctx, c, pipeline.Options{}, func(move pipeline.Result) bool {
				wantsMore = yield(assignmentOf(c.Names.Labels, move.Assignment), nil)
				return wantsMore
			})
		})
		if err != nil && wantsMore {
			yield(nil, err)
		}
	}
}

// Count returns the number of [Formula.Moves], without visiting each. If ctx
// ends first, it returns that error and no number.
func (f *Formula) Count(ctx context.Context) (*big.Int, error) {
	return f.tally(ctx, func(c *formula.Circuit) (pipeline.Tally, error) { return pipeline.Count(ctx, c, pipeline.Options{}) })
}

// tally turns a count that is incomplete into an error.
func (f *Formula) tally(ctx context.Context, count func(*formula.Circuit) (pipeline.Tally, error)) (*big.Int, error) {
	c, err := f.circuit(ctx)
	if err != nil {
		return nil, err
	}
	tally, err := count(c)
	if err != nil || !tally.IsComplete {
		return nil, cmp.Or(err, ctx.Err(), errors.New("qpipe: the search stopped before it had all moves"))
	}
	return tally.Moves, nil
}

// Synthesis has a function for each existential variable of a relation, and their
// domain. [formula.Synthesis.Answer] evaluates both.
type Synthesis = formula.Synthesis

// Synthesize takes a relation: a formula whose universal variables all come first. It
// returns functions that meet the assertions for all values of those that allow it,
// even if f is false. If ctx ends first, it returns that error.
func (f *Formula) Synthesize(ctx context.Context, options Options) (*Synthesis, error) {
	c, err := f.circuit(ctx)
	if err != nil {
		return nil, err
	}
	_, s, err := pipeline.Synthesize(ctx, c, options.forPipeline())
	if s == nil {
		return nil, cmp.Or(err, ctx.Err(), errors.New("qpipe: the functions are too large"))
	}
	return s, nil
}
