package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Most passes carry over to a DQBF if "no deeper" becomes "depends on no more"
// (Wimmer, Scholl and Becker). These are the places where the two differ.

// sees reports whether the function of reader may read the variable of l.
func (s *Store) sees(reader, l formula.Lit) bool {
	if s.options.Sets != nil && !s.isUniversal(reader) {
		return s.options.Sets.Sees(reader.Var(), l.Var())
	}
	return s.depthOf(l) <= s.depthOf(reader)
}

func (s *Store) seesAll(reader formula.Var, lits []formula.Lit) bool {
	if s.options.Sets == nil {
		return s.deepest(lits) <= s.depth[reader]
	}
	return !slices.ContainsFunc(lits, func(l formula.Lit) bool { return !s.sees(reader.Pos(), l) })
}

// narrow leaves representative the dependencies that it shares with l, which equals it. It
// reports whether the existential player can keep them equal.
func (s *Store) narrow(representative, l formula.Lit) bool {
	if s.options.Sets == nil || s.isUniversal(l) {
		return true
	}
	if !s.isUniversal(representative) {
		s.options.Sets.Narrow(representative.Var(), l.Var())
	}
	return s.sees(l, representative)
}

// reduceBySets drops the universal literals that no existential one of the clause sees.
func (s *Store) reduceBySets(id clauseID) (dropped int) {
	readers := slices.DeleteFunc(append(s.scratch[:0], s.lits(id)...), s.isUniversal)
	s.scratch = readers
	if len(readers) == 0 {
		s.refute(nil)
		return len(s.lits(id))
	}
	return s.erase(id, func(l formula.Lit) bool {
		return s.isUniversal(l) && !slices.ContainsFunc(readers, func(reader formula.Lit) bool { return s.sees(reader, l) })
	})
}
