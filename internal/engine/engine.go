// Package engine is the interface of the decision procedures in solve/internal, and
// what they have in common: pausing, limits, and sharing between workers.
package engine

import (
	"context"
	"errors"
	"io"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Engine is a search on one formula, which can be paused and resumed. The table in
// package solve tells which of the optional methods an engine supports.
type Engine interface {
	// Search goes on for about so many steps, or until ctx ends.
	Search(ctx context.Context, steps int64) formula.Verdict
	// Winning returns the literals that matter in the winner's first move.
	Winning() []formula.Lit
	// Strategy returns the winner's functions, if [Config.Strategy] is set. They may read
	// the winner's own earlier variables, and gates.
	Strategy(context.Context) (logic.Functions, error)
	Stats() Stats
	// Err tells why the search cannot go on.
	Err() error
	Close()

	// Restrict is optional. It starts the search over, with the first move held to some
	// clauses. An engine that takes only assumptions gets only unit clauses.
	Restrict(clauses [][]formula.Lit)
	// Needed lists the unit clauses of the restriction that the verdict rests on.
	Needed() []formula.Lit
	// Share is optional. It publishes what the search has learned to its [Team].
	Share()
	// Learned is optional. It yields the dependencies that the search has learned.
	Learned(yield func(outer, inner formula.Var) bool)
}

// Constructor prepares a search on a valid CNF or prenex circuit.
type Constructor func(context.Context, formula.Formula, Config) (Engine, error)

// Config is what the caller wants of a search.
type Config struct {
	// VerdictOnly does without the winning move.
	VerdictOnly bool
	// Strategy keeps what [Engine.Strategy] needs.
	Strategy bool
	// Proof, if set, receives the trace of the search.
	Proof io.Writer
	Mode  Mode
	// Team is nil for a search that works alone.
	Team   *Team
	Worker WorkerID
}

// Mode is a variant of search with clause and term learning.
type Mode struct {
	// PrefixOrder takes every dependency that Scheme allows as given, and learns none.
	PrefixOrder bool
	Scheme      Scheme
	// Blocking and PureLiterals have no effect on a circuit.
	Blocking     Blocking
	PureLiterals bool
}

// Scheme is a dependency scheme.
type Scheme uint8

// The schemes, by the number of dependencies that they rule out.
const (
	TrivialScheme Scheme = iota
	StandardScheme
	ResolutionPathScheme
	PureScheme
)

// Blocking says under which assignments a search looks for blocked clauses.
type Blocking uint8

// The search looks never, on level 0, or on every level.
const (
	NoBlocking Blocking = iota
	RootBlocking
	DynamicBlocking
)

// Stats has the fields of solve.Stats, which explains them.
type Stats struct {
	Steps, Bytes                      int64
	Decisions, Propagations, Restarts int64
	Clauses, Terms, Dependencies      int64
	Refinements, Expansions           int64
	Decided                           float64
	Doubt                             float64
}

// MaxStrategyGates bounds a strategy, at some hundred megabytes.
const MaxStrategyGates = 1 << 25

// ErrTooLarge tells that a strategy has outgrown [MaxStrategyGates].
var ErrTooLarge = errors.New("the strategy is too large")

// ErrOutOfMemory is the cause of every [Limit].
var ErrOutOfMemory = errors.New("out of memory")

// Limit is the error of an engine that cannot hold more of something. Its text says of what.
type Limit string

func (l Limit) Error() string { return string(l) }

func (Limit) Unwrap() error { return ErrOutOfMemory }
