package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// PropagateUnits makes the literal of each unit clause true. A universal one
// refutes the formula.
func PropagateUnits(s *Store) (changes int) {
	var batch []formula.Lit
	for len(s.units) > 0 && !s.refuted && !s.watch.SpentAfter(20*len(s.units)) {
		batch = batch[:0]
		for _, id := range s.units {
			switch lits := s.lits(id); {
			case s.clauses[id].removed || s.refuted:
			case s.isUnfrozenUniversal(lits[0]):
				s.refute(lits)
				return changes + 1
			case s.isUnfrozenExistential(lits[0]):
				batch = append(batch, lits[0])
			}
		}
		s.units = s.units[:0]
		batch, contradicts := formula.Normalize(s.withImplied(batch))
		changes += len(batch)
		if contradicts {
			s.refute(nil)
		} else {
			s.assign(batch...)
		}
	}
	return changes
}

// withImplied adds what follows by unit propagation. That saves a batch per link of a
// chain, in each of which a long clause would be shortened again.
func (s *Store) withImplied(batch []formula.Lit) []formula.Lit {
	slices.Sort(batch)
	batch = slices.Compact(batch)
	s.setMarks(batch, true)
	s.falsified = append(s.falsified, make([]uint32, max(len(s.clauses)-len(s.falsified), 0))...)
	isOpen := func(l formula.Lit) bool { return !s.marked[l.Not()] }
	for next := 0; next < len(batch); next++ {
		for _, id := range s.clausesWith(batch[next].Not()) {
			s.falsified[id]++
			lits := s.lits(id)
			if int(s.falsified[id]) != len(lits)-1 {
				continue
			}
			if at := slices.IndexFunc(lits, isOpen); at >= 0 && !s.marked[lits[at]] && s.isUnfrozenExistential(lits[at]) {
				s.marked[lits[at]], batch = true, append(batch, lits[at])
			}
		}
	}
	for _, l := range batch {
		for _, id := range s.clausesWith(l.Not()) {
			s.falsified[id] = 0
		}
	}
	s.setMarks(batch, false)
	return batch
}

// assign makes literals of distinct variables true for good. It takes many at
// once, so that a long clause is not shortened literal by literal.
func (s *Store) assign(lits ...formula.Lit) {
	for _, l := range lits {
		s.record(l, nil)
		for _, id := range s.take(l) {
			s.remove(id)
		}
	}
	var shrinking []clauseID
	for _, l := range lits {
		shrinking = append(shrinking, s.take(l.Not())...)
	}
	slices.Sort(shrinking)
	s.setMarks(lits, true)
	for _, id := range slices.Compact(shrinking) {
		s.erase(id, func(l formula.Lit) bool { return s.marked[l.Not()] })
		s.noteChanged(id)
	}
	s.setMarks(lits, false)
}
