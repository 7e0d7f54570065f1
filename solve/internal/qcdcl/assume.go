package qcdcl

import "github.com/qpipe/qpipe/formula"

// Assumptions come first on the trail, on level 0 and without a reason. So no
// constraint that one satisfies takes part in analysis, and the others keep
// their assumed literals: all that is learned holds without the assumptions.

// Assume starts the search over with the literals true, and keeps what it has
// learned. They must be of distinct variables. None may come after a variable of
// the opponent that is not assumed, unless it only switches clauses on.
//
// It is not for a search with schemes, blocking or evidence.
func (s *Solver) Assume(lits []formula.Lit) {
	s.backtrack(0)
	s.truncateRoot(0)
	s.assertedLoners = 0
	s.verdict, s.winning, s.needed = formula.Unknown, nil, nil
	s.attachLoners()
	for _, l := range lits {
		if v := s.lookUp(l.Var()); v != 0 {
			s.assign(v.Pos().NotIf(l.Negated()), noRef)
		}
	}
	s.assumptions, s.assumed = len(s.trail), append(s.assumed[:0], lits...)
	s.spend(len(lits) + len(s.loners))
}

// attachLoners watches the loners that only assumptions had made units. That
// also lets the database delete them.
func (s *Solver) attachLoners() {
	kept := s.loners[:0]
	for _, l := range s.loners {
		if !s.enlist(l.ref) {
			kept = append(kept, l)
		}
	}
	s.loners = kept
}

func (s *Solver) isAssumed(v variable) bool { return s.isAssigned(v) && s.origins[v] == origin{} }

// Needed returns, once there is a verdict, the assumptions that its proof uses.
func (s *Solver) Needed() []formula.Lit { return s.needed }
