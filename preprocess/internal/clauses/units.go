package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// PropagateUnits makes the literal of each unit clause true. A universal one
// refutes the formula.
func PropagateUnits(s *Store) (changes int) {
	var wave []formula.Lit
	for len(s.units) > 0 && !s.refuted && !s.watch.SpentAfter(20*len(s.units)) {
		wave = wave[:0]
		for _, id := range s.units {
			switch lits := s.lits(id); {
			case s.clauses[id].removed || s.refuted:
			case s.isTheirs(lits[0]):
				s.refute(lits)
				return changes + 1
			case s.isOurs(lits[0]):
				wave = append(wave, lits[0])
			}
		}
		s.units = s.units[:0]
		wave, contradicts := formula.Normalize(s.withImplied(wave))
		changes += len(wave)
		if contradicts {
			s.refute(nil)
		} else {
			s.assign(wave...)
		}
	}
	return changes
}

// withImplied adds what follows by unit propagation. That saves a wave per link of a
// chain, in each of which a long clause would be shortened again.
func (s *Store) withImplied(wave []formula.Lit) []formula.Lit {
	slices.Sort(wave)
	wave = slices.Compact(wave)
	s.setMarks(wave, true)
	s.falsified = append(s.falsified, make([]uint32, max(len(s.clauses)-len(s.falsified), 0))...)
	isOpen := func(l formula.Lit) bool { return !s.marked[l.Not()] }
	for next := 0; next < len(wave); next++ {
		for _, id := range s.with(wave[next].Not()) {
			s.falsified[id]++
			lits := s.lits(id)
			if int(s.falsified[id]) != len(lits)-1 {
				continue
			}
			if at := slices.IndexFunc(lits, isOpen); at >= 0 && !s.marked[lits[at]] && s.isOurs(lits[at]) {
				s.marked[lits[at]], wave = true, append(wave, lits[at])
			}
		}
	}
	for _, l := range wave {
		for _, id := range s.with(l.Not()) {
			s.falsified[id] = 0
		}
	}
	s.setMarks(wave, false)
	return wave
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
