package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// FindBackbone finds literals that hold in every model of the matrix. Each
// model rules out the candidates that it makes false, so the solver is told to
// prefer those values.
func FindBackbone(s *Store) (changes int) {
	solver := s.matrix()
	switch solver.SolveWithin(*trivialConflicts) {
	case formula.Unknown:
		return 0
	case formula.False:
		s.refute(nil)
		return 1
	}
	var candidates []formula.Lit
	for v := range s.vars {
		candidates = append(candidates, v.Pos().NotIf(solver.Holds(v.Neg())))
	}
	for len(candidates) > 0 && s.mayContinue() {
		l := candidates[0]
		candidates = candidates[1:]
		switch solver.SolveWithin(*backboneConflicts, l.Not()) {
		case formula.False:
			changes++
			solver.Add(l)
			s.add(l)
		case formula.True:
			s.meter.Spend(2 * len(candidates))
			candidates = slices.DeleteFunc(candidates, func(l formula.Lit) bool { return !solver.Holds(l) })
			solver.Probe()
			for _, candidate := range candidates {
				solver.Prefer(candidate.Not())
			}
		}
	}
	PropagateUnits(s)
	return changes
}
