package clauses

import "github.com/qpipe/qpipe/formula"

// AssignPure gives each variable that occurs in one polarity the value that
// its player wants.
func AssignPure(s *Store) (changes int) {
	pending := make([]formula.Var, 0, s.maxVar())
	for v := s.maxVar(); v > 0; v-- {
		pending = append(pending, v)
	}
	for len(pending) > 0 && !s.refuted && !s.watch.SpentAfter(10) {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if pure, isPure := s.pureLiteral(v); isPure && s.isUnfrozenExistential(pure) {
			changes++
			satisfied := s.clausesWith(pure)
			s.assign(pure)
			for _, id := range satisfied {
				for _, l := range s.lits(id) {
					if s.count[l] == 0 {
						pending = append(pending, l.Var())
					}
				}
			}
		}
	}
	// Universal ones remove no clause, and so make no other literal pure.
	var falsifying []formula.Lit
	for v := range s.vars {
		if pure, isPure := s.pureLiteral(v); isPure && s.isUnfrozenUniversal(pure) && !s.refuted {
			falsifying = append(falsifying, pure.Not())
		}
	}
	s.assign(falsifying...)
	return changes + len(falsifying)
}

func (s *Store) pureLiteral(v formula.Var) (l formula.Lit, isPure bool) {
	return v.Pos().NotIf(s.count[v.Pos()] == 0), (s.count[v.Pos()] == 0) != (s.count[v.Neg()] == 0)
}
