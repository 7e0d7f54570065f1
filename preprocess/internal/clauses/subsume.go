package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Subsume drops each clause that contains another. If it does so but for one
// flipped literal, resolution takes that literal out (Eén and Biere). Both keep
// the matrix equivalent, so the prefix does not matter.
func Subsume(s *Store) (changes int) {
	// Only a clause whose variables all occur in new or shortened clauses can subsume one of those.
	isNew := make([]bool, len(s.depth))
	for v := range s.touchedFor(forSubsume) {
		isNew[v] = true
	}
	var candidates []clauseID
	for id := range s.all {
		if !slices.ContainsFunc(s.lits(id), func(l formula.Lit) bool { return !isNew[l.Var()] }) {
			candidates = append(candidates, id)
		}
	}
	for _, id := range candidates {
		if !s.clauses[id].removed && s.mayContinue() {
			changes += s.subsumeWith(id)
		}
	}
	return changes
}

func (s *Store) subsumeWith(id clauseID) (changes int) {
	own, lits := s.clauses[id], s.lits(id)
	rarest := slices.MinFunc(lits, func(a, b formula.Lit) int { return s.occurrences(a.Var()) - s.occurrences(b.Var()) })
	if s.occurrences(rarest.Var()) > *maxSubsumed {
		return 0
	}
	s.meter.Spend(10 + 2*s.occurrences(rarest.Var()))
	for _, l := range [...]formula.Lit{rarest, rarest.Not()} {
		// Backwards, as strengthen moves the last entry into the gap that it leaves.
		for _, other := range slices.Backward(s.clausesWith(l)) {
			c := &s.clauses[other]
			if own.signature&^c.signature != 0 || c.size < own.size || other == id || s.refuted {
				continue
			}
			s.meter.Spend(int(c.size))
			switch flipped, isWithin := within(lits, s.lits(other)); {
			case isWithin && flipped == 0:
				changes++
				s.remove(other)
			case isWithin:
				changes++
				s.strengthen(other, flipped)
			}
		}
	}
	return changes
}

// within reports whether large has all literals of small, at most one of them
// flipped. It returns that one as large has it.
func within(small, large []formula.Lit) (flipped formula.Lit, isWithin bool) {
	at := 0
	for _, l := range small {
		for at < len(large) && large[at].Var() < l.Var() {
			at++
		}
		switch {
		case at < len(large) && large[at] == l:
		case at < len(large) && large[at] == l.Not() && flipped == 0:
			flipped = large[at]
		default:
			return 0, false
		}
	}
	return flipped, true
}
