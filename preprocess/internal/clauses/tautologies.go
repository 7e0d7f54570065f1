package clauses

import "github.com/qpipe/qpipe/formula"

// DropTautologies brings the input into the form that all other passes keep:
// sorted clauses over distinct variables. Universal reduction of a tautology
// would be unsound.
func DropTautologies(s *Store) (changes int) {
	if s.indexed {
		return 0
	}
	for id := range s.all {
		c := &s.clauses[id]
		lits, isTautology := formula.Normalize(s.lits(id))
		if isTautology {
			c.removed = true
		}
		if isTautology || len(lits) < int(c.size) {
			c.size = uint32(len(lits))
			changes++
		}
	}
	s.index()
	return changes
}
