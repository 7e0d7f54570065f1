// Package pipeline decides a formula by the best route that qpipe has.
//
// A route is a form of the formula (as given, simplified, or as a circuit) with
// an engine and its mode. No route is best for all formulas, so several take
// turns, or run side by side, until one has the verdict.
package pipeline

import (
	"context"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// Options control [Solve]. The zero value picks the defaults.
type Options struct {
	// Solve fixes the engine or its mode. What it leaves open is chosen here. A
	// proof is of the formula as given, so it leaves one route.
	Solve solve.Options
	// NoPreprocess allows only routes on the formula as given. Together with an
	// engine, it leaves exactly one.
	NoPreprocess bool
	// Verify checks the winner's strategy against the formula. A verdict whose
	// strategy fails is an error. It implies [solve.Options.Strategy].
	Verify bool
	// Refute is Verify that keeps its proof, in [Result.Refutation].
	Refute bool
	// Threads is how many searches run at once. Likely routes get several, which share
	// what they learn. The default is 1, which gives the same result on every run.
	Threads int
	// Memory bounds the estimated bytes of all routes, unless it is 0. Above it,
	// the largest route drops out.
	Memory int64
	// Progress, if set, is called now and then, by one goroutine at a time.
	Progress func(Report)
	// Warn, if set, hears of a record that is not needed and cannot be trusted.
	Warn func(error)
}

func (o Options) internal() portfolio.Options {
	return portfolio.Import(portfolio.OptionsOf[Report](o))
}

// Report tells what one route has done.
type Report struct {
	// Route names the form and the engine, and Why says what speaks for them.
	Route, Why string
	Stats      solve.Stats
	// OutOfMemory tells that the route has dropped out.
	OutOfMemory bool
	// Threads is the most searches that the route has had. Stats sums theirs.
	Threads int
	// Limit names the limit of its own at which the engine has dropped out, if any.
	Limit string
}

// Result is the answer of [Solve].
type Result struct {
	Verdict formula.Verdict
	// Move is a winning value for each outermost variable, if their player wins,
	// spelled as in the file. For a formula that carries a record, it is for the
	// first formula of the pipe.
	Move []string
	// Assignment is Move as literals, for a formula without a record.
	Assignment []formula.Lit
	// Strategy wins the formula, or the first one of the pipe. It is set if
	// [solve.Options.Strategy] is.
	Strategy *formula.Strategy
	// Refutation proves that the strategy wins. It is set if [Options.Refute] is.
	Refutation *certify.Refutation
	// Winner is the route that answered, and Routes lists all that ran.
	Winner Report
	Routes []Report
	// Passes counts what simplification did.
	Passes []preprocess.Count
	// LeftOut names what could not give the strategy or the proof.
	LeftOut []string
}

func exported(r portfolio.Result) Result { return Result(portfolio.Export[Report](r)) }

// Solve decides f. If ctx ends first, the verdict is unknown and the error nil.
func Solve(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	result, err := portfolio.Solve(ctx, f, options.internal())
	return exported(result), err
}

// ErrRecord is the cause of the error for a record that is damaged, of a later
// version, or written for another formula.
var ErrRecord = record.ErrRecord

// Restore takes a formula from a pipe, with its verdict and its winning first
// move, and returns the winning first move of the pipe's first formula. It
// returns nil if that formula's outermost player loses.
//
// Restore searches for the values that are missing: those that move leaves out,
// and those that a stage has lost by expanding outermost variables.
func Restore(ctx context.Context, f formula.Formula, verdict formula.Verdict, move []formula.Lit) ([]string, error) {
	return portfolio.Restore(ctx, f, verdict, move)
}

// RestoreStrategy takes a formula from a pipe with a winning strategy, and
// returns one for the pipe's first formula. If a stage has expanded universal
// variables, their functions take a search.
func RestoreStrategy(ctx context.Context, f formula.Formula, s *formula.Strategy) (*formula.Strategy, error) {
	return portfolio.RestoreStrategy(ctx, f, s)
}
