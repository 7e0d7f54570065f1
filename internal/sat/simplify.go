package sat

import (
	"slices"

	"github.com/qpipe/qpipe/internal/base/tune"
)

// Simplification interrupts a hard call for a round of subsumption and elimination
// on level 0. The search must have done enough work since the last round to pay
// for it, so a solver that only answers easy calls never meets it.

// pace says when a round is due.
type pace struct {
	// The next round waits for nextConflicts in all. The gaps grow by interval.
	nextConflicts, interval, rounds int64
	// hardConflicts, on top of those before it, make a call hard.
	hardConflicts, conflictsBefore int64
	// credit counts the steps of search since the last round, up to callStart on the
	// meter. A round needs stepsPerWord of it for each word of the formula.
	credit, callStart, stepsPerWord int64
}

func newPace() pace {
	return pace{nextConflicts: *simplifyInterval, interval: *simplifyInterval, hardConflicts: *hardConflicts, stepsPerWord: *stepsPerWord}
}

func (s *Solver) credit() int64 { return s.pace.credit + s.meter.Steps - s.pace.callStart }

func (s *Solver) simplificationIsDue() bool {
	p := &s.pace
	return s.Conflicts >= p.nextConflicts && s.Conflicts-p.conflictsBefore >= p.hardConflicts &&
		s.credit() >= p.stepsPerWord*int64(len(s.arena)+len(s.watches))
}

func (s *Solver) simplify() {
	s.backtrack(0)
	if s.proof != nil {
		s.justifyUnits()
	}
	s.eliminations.dropRestored()
	p := &simplifier{Solver: s, limit: s.meter.Steps + s.credit()/(*searchPerSimplification), isMarked: make([]bool, len(s.values))}
	p.listOccurrences()
	p.settle()
	p.subsume()
	p.eliminate()
	s.resumeWatching()
	if tune.Invariants && !s.refuted {
		s.checkState()
	}

	s.pace.rounds++
	s.pace.nextConflicts = s.Conflicts + s.pace.interval*s.pace.rounds
	s.pace.credit, s.pace.callStart = 0, s.meter.Steps
}

// resumeWatching drops the learned clauses that are satisfied for good or have lost
// a variable. It watches all others anew, and has the fixed literals visit them.
func (s *Solver) resumeWatching() {
	isObsolete := func(l literal) bool { return s.Holds(l) || s.roles[l.Var()] == eliminated }
	for r := range s.arena.from(firstOffset) {
		if s.arena.isLearned(r) && slices.ContainsFunc(s.arena.lits(r), isObsolete) {
			s.arena.set(r, deleted)
		}
	}
	s.meter.Spend(len(s.arena) / 2)
	for _, l := range s.trail {
		s.origins[l.Var()].reason = noRef
	}
	s.collect(firstOffset)
	s.propagated = 0
}
