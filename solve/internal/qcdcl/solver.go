// Package qcdcl decides formulas by search with clause and term learning.
//
// It follows Peitl, Slivovsky and Szeider, "Dependency Learning for QBF". The
// search assumes that variables are independent, and learns a dependency when
// that assumption blocks a step of long-distance resolution.
//
// A term is stored as the clause of its negated literals. So every constraint
// is a disjunction that its owner, one of the two players, must satisfy, and
// one code path serves both. The owner's literals in a constraint are primary
// and the opponent's are secondary.
package qcdcl

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/sat"
)

// Inside the solver, variables are renumbered in prefix order: of two opposing
// variables, the smaller is the outer one.
type (
	variable = formula.Var
	literal  = formula.Lit
	player   = formula.Quantifier
)

// Problem is a formula in the form that the search reads.
type Problem struct {
	MaxVar  formula.Var
	Prefix  formula.Prefix
	Clauses *formula.Clauses
	// NegatedTerms, if set, is a disjunctive form of the same formula. Without
	// it, the search derives terms from assignments that satisfy all clauses.
	NegatedTerms *formula.Clauses
	// Carryover, if set, is what earlier searches learned and still holds. It is
	// not for a search that leaves evidence.
	Carryover *Carryover
}

// Config selects the variant of the search.
type Config struct {
	// PrefixOrder takes every dependency of the prefix as given.
	PrefixOrder bool
	Schemes     [2]Scheme
	// VerdictOnly lets the schemes reduce outermost variables, which loses the
	// winning move.
	VerdictOnly bool
	// Blocking and PureLiterals are for problems without terms.
	Blocking     engine.Blocking
	PureLiterals bool
	// Trace, if set, hears each step of the proof. Blocking has no such steps.
	Trace Trace
	// Strategy keeps what [Solver.Strategy] needs.
	Strategy bool
}

// Solver is a search in progress.
type Solver struct {
	config    Config
	source    source
	isCircuit bool
	external  []formula.Var
	internal  []variable
	depth     []formula.Depth
	// firstInner is the first literal after the outermost existential block.
	firstInner literal

	assignment
	arena   arena
	watches [][]watcher
	// inputWords is where the learned constraints start in the arena.
	inputWords int
	pending    []pendingConstraint
	asserted   int
	databases  [2]database
	survivors  []ref
	glue       glueCounter

	dependencies dependencies
	hasSchemes   bool
	// Schemes apply only to dependencies on variables after lastProtected.
	lastProtected variable
	pathWork      int64

	queue    sat.Queue
	restarts restartSchedule
	guided   bool

	derived   resolvent
	minimizer minimizer
	models    modelGenerator
	tracker   tracker
	tracer    tracer
	// port is nil for a search that shares nothing.
	port *engine.Port[shared]

	// The first so many literals of the trail are assumptions. assumed also has
	// those whose variables occur nowhere, in the problem's numbering.
	assumptions int
	assumed     []formula.Lit
	// decisionsBefore counts those before the latest assumptions.
	decisionsBefore int64

	verdict formula.Verdict
	winning []formula.Lit
	needed  []formula.Lit
	stats   engine.Stats
	// learned counts clauses and terms, by owner.
	learned [2]int64
}

// Search goes on for about so many steps, or until ctx ends. After an unknown
// verdict it can be called again. It leaves the proof in whole lines.
func (s *Solver) Search(ctx context.Context, steps int64) formula.Verdict {
	const betweenChecks = 1 << 18
	defer s.flushProof()
	for limit := s.stats.Steps + steps; s.stats.Steps < limit && ctx.Err() == nil && s.tracer.err == nil; {
		for check := min(limit, s.stats.Steps+betweenChecks); s.stats.Steps < check; {
			if s.verdict != formula.Unknown {
				return s.verdict
			}
			s.step()
		}
	}
	return s.verdict
}

func (s *Solver) spend(steps int) { s.stats.Steps += int64(steps) }

func (s *Solver) step() {
	s.spend(8)
	conflict := s.propagate()
	// A large search can afford the checks only now and then.
	if tune.Invariants && (len(s.arena) < 1<<10 || s.restarts.due()) {
		s.checkState()
	}
	if conflict != noRef {
		s.touch(conflict)
		if s.tracer.enabled {
			s.startChain(conflict)
		}
		s.analyze(conflict.owner(), s.arena.lits(conflict))
		return
	}
	switch {
	case s.restarts.due():
		s.restart()
	case s.arena.crowded():
		s.clean(formula.Exists)
		s.clean(formula.Forall)
	case s.databases[formula.Exists].full():
		s.clean(formula.Exists)
	case s.databases[formula.Forall].full():
		s.clean(formula.Forall)
	case s.track() && !s.models.wantsComparison() || !s.decide():
		s.learnFromModel()
	}
}

// Winning returns, once there is a verdict, literals of the winner that win if
// they are outermost. The winner's other outermost variables do not matter.
func (s *Solver) Winning() []formula.Lit {
	if s.source.record != nil {
		return s.source.record.Restore(s.verdict, s.winning)
	}
	return s.winning
}

// Close does nothing, as the search has no goroutine.
func (*Solver) Close() {}

// Stats returns the counts so far.
func (s *Solver) Stats() engine.Stats {
	stats := s.stats
	stats.Clauses, stats.Terms = s.learned[formula.Exists], s.learned[formula.Forall]
	stats.Bytes = 8*int64(cap(s.arena)) + 200*int64(len(s.origins)) + 12*int64(len(s.dependencies.learned.slots)+len(s.tracker.claims))
	stats.Bytes += s.tracer.journal.bytes()
	return stats
}

// concede ends the search with a constraint whose owner has no literal left in
// it, except those that assumptions make false.
func (s *Solver) concede(loser player, lits []literal) {
	s.verdict = loser.Opponent().Win()
	if s.tracer.enabled {
		s.tracer.conclusion = s.endChain(loser, nil)
	}
	for _, l := range lits {
		if s.isAssumed(l.Var()) {
			s.needed = append(s.needed, s.export(l.Not()))
		} else {
			s.winning = append(s.winning, s.export(l.Not()))
		}
	}
	s.winning = append(s.winning, s.assumed...)
}

// export returns a literal in the problem's numbering.
func (s *Solver) export(l literal) formula.Lit { return s.external[l.Var()].Pos().NotIf(l.Negated()) }

// lookUp returns the solver's number of v, or 0 if v occurs nowhere.
func (s *Solver) lookUp(v formula.Var) variable {
	if int(v) >= len(s.internal) {
		return 0
	}
	return s.internal[v]
}

// appendImported is the inverse of export, for variables that occur.
func (s *Solver) appendImported(to []literal, lits []formula.Lit) []literal {
	for _, l := range lits {
		to = append(to, s.internal[l.Var()].Pos().NotIf(l.Negated()))
	}
	return to
}
