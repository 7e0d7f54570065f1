package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// DropBlocked is quantified blocked clause elimination (Biere, Lonsing and
// Seidl). A clause is blocked on an existential literal if each resolvent on
// that literal is a tautology in a variable that is no deeper.
func DropBlocked(s *Store) (changes int) {
	pending := slices.Collect(s.touchedFor(forBlocked))
	isPending := make([]bool, len(s.depth))
	for _, v := range pending {
		isPending[v] = true
	}
	for len(pending) > 0 && s.mayContinue() {
		v := pending[len(pending)-1]
		pending, isPending[v] = pending[:len(pending)-1], false
		s.touched[v] &^= forBlocked
		for _, l := range [...]formula.Lit{v.Pos(), v.Neg()} {
			if !s.isUnfrozenExistential(l) || s.count[l.Not()] > *maxPartners {
				continue
			}
			for _, id := range s.clausesWith(l) {
				if s.meter.Spent() || !s.isBlocked(s.lits(id), l) {
					continue
				}
				changes++
				s.record(l, s.lits(id))
				s.remove(id)
				for _, other := range s.lits(id) {
					if !isPending[other.Var()] {
						pending, isPending[other.Var()] = append(pending, other.Var()), true
					}
				}
			}
		}
	}
	return changes
}

// DropBlockedLiterals is the dual for universal literals (Heule, Seidl and
// Biere): the universal player can falsify such a literal whenever the clause needs it.
func DropBlockedLiterals(s *Store) (changes int) {
	for v := range s.touchedFor(forBlockedLiterals) {
		for _, l := range [...]formula.Lit{v.Pos(), v.Neg()} {
			if !s.isUnfrozenUniversal(l) || s.count[l.Not()] > *maxPartners {
				continue
			}
			for _, id := range slices.Backward(s.clausesWith(l)) {
				if s.mayContinue() && s.isBlocked(s.lits(id), l) {
					changes++
					s.record(l.Not(), s.lits(id))
					s.strengthen(id, l)
				}
			}
		}
	}
	return changes
}

func (s *Store) isBlocked(clause []formula.Lit, on formula.Lit) bool {
	s.meter.Spend(4 + len(clause))
	s.setMarks(clause, true)
	defer s.setMarks(clause, false)
	return s.isMarkedBlocked(on)
}

// isMarkedBlocked is isBlocked for the clause of the marked literals.
func (s *Store) isMarkedBlocked(on formula.Lit) bool {
	partners := s.clausesWith(on.Not())
	for i, id := range partners {
		if !s.clashesOutside(id, on.Not()) {
			// This partner moves to the front, as it is likely to keep the next clause from being blocked too.
			partners[0], partners[i] = id, partners[0]
			return false
		}
	}
	return true
}

// clashesOutside reports whether a clause holds the complement of a marked
// literal that is no deeper than pivot, besides pivot itself.
func (s *Store) clashesOutside(id clauseID, pivot formula.Lit) bool {
	s.meter.Spend(4 + len(s.lits(id)))
	for _, l := range s.lits(id) {
		if s.marked[l.Not()] && l != pivot && s.sees(pivot, l) {
			return true
		}
	}
	return false
}
