package clauses

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// SettleBySAT tries the two easy wins of Cadoli, Giovanardi and Schaerf. The
// formula is true if existential literals alone can satisfy it, and false if
// one assignment of the universal variables leaves no model.
func SettleBySAT(s *Store) (changes int) {
	if slices.Contains(s.frozen, true) {
		return 0
	}
	if s.mergeBlocks() == 0 {
		// What is left is SAT, and no other pass will do better than search.
		s.meter = s.meter.Part(s.options.Budget.Left() * 3 / 4)
		defer s.meter.Report()
		return s.tryTruth(true)
	}
	if s.tryTruth(false) > 0 {
		return 1
	}
	return s.tryFalsity()
}

func (s *Store) tryTruth(isPropositional bool) (changes int) {
	solver := s.matrixWithout(s.isUniversal)
	verdict := solver.SolveWithin(*trivialConflicts)
	if verdict == formula.Unknown && isPropositional {
		verdict = solver.Solve()
	}
	switch {
	case verdict == formula.True:
		for v := range s.vars {
			if s.isUnfrozenExistential(v.Pos()) {
				s.record(v.Pos().NotIf(solver.Holds(v.Neg())), nil)
			}
		}
		for id := range s.all {
			s.remove(id)
		}
	case verdict == formula.False && isPropositional:
		s.refute(nil)
	default:
		return 0
	}
	return 1
}

// tryFalsity starts with the universal values that satisfy the fewest clauses,
// and goes on with random ones.
func (s *Store) tryFalsity() (changes int) {
	solver, random := s.matrix(), rand.New(rand.NewPCG(1, 1))
	var move []formula.Lit
	for v := range s.vars {
		if s.isUniversal(v.Pos()) {
			move = append(move, v.Pos().NotIf(s.count[v.Pos()] > s.count[v.Neg()]))
		}
	}
	for range *falsityAttempts {
		switch solver.SolveWithin(*trivialConflicts, move...) {
		case formula.Unknown:
			return 0
		case formula.False:
			for i, l := range move {
				move[i] = l.Not()
			}
			s.refute(move)
			return 1
		}
		for i, l := range move {
			move[i] = l.NotIf(random.IntN(2) == 0)
		}
	}
	return 0
}
