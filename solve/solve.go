// Package solve decides quantified Boolean formulas.
//
// It runs one engine on the formula as given. Package pipeline puts
// simplification in front of it.
package solve

import (
	"context"
	"errors"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/engine"
)

// Result is the outcome of a search.
type Result struct {
	Verdict formula.Verdict
	// Assignment holds one literal for each variable of the outermost block,
	// in the block's order, if that block's player wins. It is a winning move.
	Assignment []formula.Lit
	// Strategy is set by [Solve], if [Options.Strategy] is.
	Strategy *formula.Strategy
	Stats    Stats
}

// Stats counts an engine's work.
type Stats struct {
	// Steps measures time in a way that is the same on every run: a step is about
	// one visit to memory. Bytes estimates the memory in use.
	Steps int64 `json:"steps"`
	Bytes int64 `json:"bytes"`

	Decisions    int64 `json:"decisions"`
	Propagations int64 `json:"propagations"`
	Restarts     int64 `json:"restarts"`
	// Clauses, Terms and Dependencies count what was learned.
	Clauses      int64 `json:"clauses"`
	Terms        int64 `json:"terms"`
	Dependencies int64 `json:"dependencies"`

	// Refinements and Expansions count for the SAT-based engines. For those on decision
	// diagrams, Expansions counts the variables that are eliminated.
	Refinements int64 `json:"refinements"`
	Expansions  int64 `json:"expansions"`

	// Decided is the share of its tree that [Positions] has behind it, while it runs.
	// Each value of a variable counts as half.
	Decided float64 `json:"-"`
	// Doubt rises from 0 towards 1 as an engine finds that its method does not suit the formula.
	Doubt float64 `json:"-"`
}

// Solver is a search that can be paused and resumed. It must be closed.
type Solver struct {
	engine  engine.Engine
	formula formula.Formula
	options Options
	verdict formula.Verdict
	// outermost tells, by variable, which may be assumed. It is made on first use. A pointer
	// keeps the type comparable.
	outermost *[]bool
}

// New prepares a search on f.
func New(ctx context.Context, f formula.Formula, options Options) (*Solver, error) {
	return newSolver(ctx, f, options, nil, 0)
}

func newSolver(ctx context.Context, f formula.Formula, options Options, team *engine.Team, worker engine.WorkerID) (*Solver, error) {
	err := options.Validate()
	if c, isCircuit := f.(*formula.Circuit); err == nil && isCircuit && (options.Engine.Can(normalGates) || !c.IsPrenex()) {
		f, err = circuit.Prenex(ctx, c, options.Prenex)
	} else if err == nil {
		err = f.Validate()
	}
	if err != nil {
		return nil, err
	}
	options, _ = options.withDefaults().Certifiable()
	e, err := options.Engine.row().start(ctx, f, engine.Config{
		VerdictOnly: options.VerdictOnly, Strategy: options.Strategy, Proof: options.Proof, Mode: options.mode(), Team: team, Worker: worker,
	})
	if err != nil {
		return nil, err
	}
	return &Solver{engine: e, formula: f, options: options}, nil
}

// Run searches for about so many steps, or until ctx ends. After an unknown
// verdict, it can be called again.
func (s *Solver) Run(ctx context.Context, steps int64) Result {
	s.verdict = s.engine.Search(ctx, min(steps, effort.Unlimited))
	result := Result{Verdict: s.verdict, Stats: Stats(s.engine.Stats())}
	if outermost := s.formula.Head().Prefix.Outermost(); !s.options.VerdictOnly && result.Verdict == outermost.Quantifier.Win() {
		result.Assignment = outermost.Complete(s.engine.Winning())
	}
	return result
}

// Err returns the first error in writing [Options.Proof], or an error that names the
// limit at which the engine has given up, and wraps [ErrOutOfMemory].
func (s *Solver) Err() error { return s.engine.Err() }

// ErrOutOfMemory is the cause when an engine has ended at one of its limits, such as the
// clauses that a SAT solver can address, or the size of decision diagrams.
var ErrOutOfMemory = engine.ErrOutOfMemory

// ErrStrategyTooLarge tells that an engine has the verdict, but would need tens
// of millions of gates for the strategy. Another engine may need fewer.
var ErrStrategyTooLarge = engine.ErrTooLarge

// Strategy returns the winner's strategy for the formula's prenex form, once Run
// has a verdict. It needs [Options.Strategy].
func (s *Solver) Strategy(ctx context.Context) (*formula.Strategy, error) {
	if !s.options.Strategy || s.verdict == formula.Unknown {
		return nil, errors.New("a strategy needs Options.Strategy and a verdict")
	}
	fs, err := s.engine.Strategy(ctx)
	if err != nil {
		return nil, err
	}
	return fs.Closed(s.formula).Export(s.formula), nil
}

// Learned returns the dependencies that the search has learned so far. They are
// what its proof needed, and unlike a scheme say nothing of the other pairs.
func (s *Solver) Learned() depscheme.Relation {
	return depscheme.Listed(s.formula, s.engine.Learned)
}

// Close releases the search.
func (s *Solver) Close() { s.engine.Close() }

// Solve decides f. If ctx ends first, the verdict is unknown and the error nil.
func Solve(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	result, err := solveOnce(ctx, f, options)
	if err != nil && errors.Is(err, ctx.Err()) {
		return Result{}, nil
	}
	return result, err
}

func solveOnce(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	s, err := New(ctx, f, options)
	if err != nil {
		return Result{}, err
	}
	defer s.Close()
	result := s.Run(ctx, effort.Unlimited)
	err = s.Err()
	if err == nil && options.Strategy && result.Verdict != formula.Unknown {
		result.Strategy, err = s.Strategy(ctx)
	}
	return result, err
}
