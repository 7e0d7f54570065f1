package sat

// collect ends each reduction and simplification. It closes the gaps that deleted
// clauses have left from an offset on. The clauses there are watched anew, so
// nobody needs to know where each has gone.
func (s *Solver) collect(first int) {
	for l, watchers := range s.watches {
		s.meter.Spend(2 + len(watchers))
		kept := watchers[:0]
		for _, w := range watchers {
			if w.ref.offset() < first {
				kept = append(kept, w)
			}
		}
		s.watches[l] = kept
	}
	end := first
	for r := range s.arena.from(first) {
		lits := s.arena.lits(r)
		moved, words := refTo(end, len(lits)), headerWords+len(lits)
		if l := s.forcedBy(r); l != 0 {
			s.origins[l.Var()].reason = moved
		}
		if s.proof != nil {
			*s.proof.slot(end) = *s.proof.slot(r.offset())
		}
		end += copy(s.arena[end:], s.arena[r.offset():][:words])
		s.watchClause(moved)
		s.meter.Spend(6)
	}
	s.arena = s.arena[:end]
}

// forcedBy returns the literal whose reason a clause is, or 0.
func (s *Solver) forcedBy(r ref) literal {
	for _, l := range s.arena.lits(r)[:2] {
		if s.Holds(l) && s.origins[l.Var()].reason == r {
			return l
		}
	}
	return 0
}
