package clauses

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// VivifyClauses falsifies the literals of a clause one by one (Piette, Hamadi
// and Saïs). A literal that the earlier ones make false can go, and so can the
// rest after a conflict. Outer literals come first, as reduction gains most
// from the loss of inner ones.
func VivifyClauses(s *Store) (changes int) {
	solver := s.matrix()
	var lits, assumed []formula.Lit
	for id := range s.all {
		if size := len(s.lits(id)); size < 3 || size > *maxVivified {
			continue
		}
		if _, isConsistent := solver.Probe(); !isConsistent || !s.mayContinue() {
			break
		}
		lits, assumed = append(lits[:0], s.lits(id)...), assumed[:0]
		slices.SortFunc(lits, func(a, b formula.Lit) int {
			return cmp.Or(cmp.Compare(s.depthOf(a), s.depthOf(b)), cmp.Compare(s.count[b], s.count[a]), cmp.Compare(a, b))
		})
		for _, l := range lits {
			if solver.Holds(l.Not()) {
				continue
			}
			assumed = append(assumed, l.Not())
			if _, isConsistent := solver.Probe(assumed...); !isConsistent {
				break
			}
		}
		if len(assumed) == len(lits) {
			continue
		}
		changes++
		for i, l := range assumed {
			assumed[i] = l.Not()
		}
		s.remove(id)
		s.add(assumed...)
		solver.Add(assumed...)
	}
	return changes
}
