package clauses

import "github.com/qpipe/qpipe/formula"

// ReduceUniversals drops each universal literal that is deeper than all
// existential literals of its clause: the universal player would falsify it.
func ReduceUniversals(s *Store) (changes int) {
	for id := range s.allUntilCanceled {
		if dropped := s.reduce(id); dropped > 0 {
			changes += dropped
			s.noteChanged(id)
		}
	}
	s.mergeBlocks()
	return changes
}

func (s *Store) reduce(id clauseID) (dropped int) {
	if s.options.Sets != nil {
		return s.reduceBySets(id)
	}
	lits := s.lits(id)
	var deepest formula.Depth
	for _, l := range lits {
		if !s.isUnfrozenUniversal(l) {
			deepest = max(deepest, s.depthOf(l))
		}
	}
	if deepest == 0 {
		s.refute(lits)
		return len(lits)
	}
	if s.deepest(lits) == deepest {
		return 0
	}
	var falsified []formula.Lit
	dropped = s.erase(id, func(l formula.Lit) bool {
		goes := s.depthOf(l) > deepest
		if goes && s.options.Strategy {
			falsified = append(falsified, l)
		}
		return goes
	})
	for _, l := range falsified {
		s.record(l.Not(), s.lits(id))
	}
	return dropped
}
