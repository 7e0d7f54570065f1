package qcdcl

import (
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Assumptions come first on the trail, on level 0 and without a reason. So no
// constraint that one satisfies takes part in analysis, and the others keep
// their assumed literals: all that is learned holds without the assumptions.

// Assume starts the search over with the literals true, and keeps what it has
// learned. They must be of distinct variables. None may come after a variable of
// the opponent that is not assumed, unless it only switches clauses on.
//
// It is not for a search with schemes, blocking or evidence.
func (s *Solver) Assume(lits []formula.Lit) {
	if s.verdict != formula.Unknown && s.stats.Decisions > s.decisionsBefore {
		s.keepConclusion()
	}
	s.decisionsBefore = s.stats.Decisions
	s.backtrack(0)
	s.truncateRoot(0)
	s.asserted = 0
	s.verdict, s.winning, s.needed = formula.Unknown, nil, nil
	s.attachAllPending()
	for _, l := range lits {
		if v := s.lookUp(l.Var()); v != 0 {
			s.assign(v.Pos().NotIf(l.Negated()), noRef)
		}
	}
	s.assumptions, s.assumed = len(s.trail), append(s.assumed[:0], lits...)
	s.spend(len(lits) + len(s.pending))
}

// Restrict is Assume for unit clauses.
func (s *Solver) Restrict(units [][]formula.Lit) { s.Assume(slices.Concat(units...)) }

// A conclusion is the last constraint of a search. If it holds a winning move, it
// stays pending for good, and answers each later call that allows the move.
const conclusionGlue = math.MaxInt32

func (s *Solver) keepConclusion() {
	loser := logic.Winner(s.verdict).Opponent()
	s.pending = append(s.pending, pendingConstraint{ref: s.store(loser, s.derived.lits, conclusionGlue)})
}

// attachAllPending watches the pending constraints that only assumptions had made units, which
// also lets the database delete them. Of too many conclusions, it drops the older half.
func (s *Solver) attachAllPending() {
	kept, conclusions := s.pending[:0], 0
	for _, l := range s.pending {
		if !s.attachPending(l.ref) {
			kept = append(kept, l)
			if s.arena.glue(l.ref) == conclusionGlue {
				conclusions++
			}
		}
	}
	s.pending = kept
	if conclusions <= *maxConclusions {
		return
	}
	s.pending = slices.DeleteFunc(s.pending, func(l pendingConstraint) bool {
		isOld := s.arena.glue(l.ref) == conclusionGlue && conclusions > *maxConclusions/2
		if isOld {
			conclusions--
		}
		return isOld
	})
	s.compact()
}

func (s *Solver) isAssumed(v variable) bool { return s.isAssigned(v) && s.origins[v] == origin{} }

// Needed returns, once there is a verdict, the assumptions that its proof uses.
func (s *Solver) Needed() []formula.Lit { return s.needed }
