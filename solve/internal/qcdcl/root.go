package qcdcl

import "github.com/qpipe/qpipe/formula"

// A constraint is pending, and not watched, if it is unit or satisfied on level 0, or
// has no primary literal. Its unit may rest on a missing dependency, so even level 0 can
// be undone. To keep that cheap, the pending constraints propagate one after the other,
// and only those from the one at fault onwards are taken back.
type pendingConstraint struct {
	ref   ref
	start int // the length of the trail before the pending constraint's turn
}

// assertPending gives the next pending constraint its turn, and returns it if it is false.
func (s *Solver) assertPending() (conflict ref) {
	current := &s.pending[s.asserted]
	current.start = len(s.trail)
	r := current.ref
	lits := s.arena.lits(r)
	switch {
	case s.satisfied(lits):
	case s.attachPending(r):
		*current = s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		return noRef
	case len(lits) > 0 && s.status[lits[0]] == open(r.owner()):
		s.assign(lits[0], r)
	default:
		conflict = r
	}
	s.asserted++
	return conflict
}

// attachPending is attach for a pending constraint, which joins the database if it was learned.
func (s *Solver) attachPending(r ref) bool {
	if !s.attach(r) {
		return false
	}
	if s.arena.glue(r) > 0 {
		s.databases[r.owner()].add(r)
	}
	return true
}

// attach watches a constraint if it has a valid pair of open literals. If it
// has an open primary literal at all, that ends up first.
func (s *Solver) attach(r ref) bool {
	lits, primaries := s.arena.lits(r), 0
	for at := 0; at < len(lits) && primaries < 2; at++ {
		if s.status[lits[at]] == open(r.owner()) {
			lits[primaries], lits[at] = lits[at], lits[primaries]
			primaries++
		}
	}
	for at := 1; at < len(lits) && primaries > 0; at++ {
		if primaries == 2 || s.status[lits[at]] == open(r.owner().Opponent()) && s.depends(lits[at].Var(), lits[0].Var()) {
			lits[1], lits[at] = lits[at], lits[1]
			s.watchFirstTwo(r)
			return true
		}
	}
	return false
}

func (s *Solver) satisfied(lits []literal) bool {
	for _, l := range lits {
		if s.status[l]&isTrue != 0 {
			return true
		}
	}
	return false
}

// retract undoes the level, or the pending constraint's turn, that assigned trail[at].
func (s *Solver) retract(at int) {
	if own := s.levelOf(s.trail[at]); own > 0 {
		s.backtrack(own - 1)
		return
	}
	s.backtrack(0)
	for s.asserted > 0 {
		s.asserted--
		if start := s.pending[s.asserted].start; start <= at {
			s.truncateRoot(start)
			return
		}
	}
	// The turn at fault is that of the assumptions.
	s.truncateRoot(s.assumptions)
	s.propagated = 0
}

func (s *Solver) truncateRoot(keep int) {
	for _, l := range s.trail[keep:] {
		s.fixed[l.Var()] = false
	}
	s.truncate(keep)
}

// markFixed finds the fixed variables among new assignments of level 0.
func (s *Solver) markFixed(lits []literal) {
	for _, l := range lits {
		reason := s.origins[l.Var()].reason
		if reason != noRef && s.reducesToUnit(reason.owner(), s.arena.lits(reason), l) {
			if s.tracer.enabled {
				s.deriveUnit(l, reason)
			}
			s.fixed[l.Var()] = true
		}
	}
}

func (s *Solver) reducesToUnit(owner formula.Quantifier, lits []literal, unit literal) bool {
	for _, l := range lits {
		if s.playerOf(l) == owner {
			if l != unit && !s.fixed[l.Var()] {
				return false
			}
		} else if l < unit {
			return false
		}
	}
	return true
}
