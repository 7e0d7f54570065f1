package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/sat"
)

// matrix returns a SAT solver with all clauses, under the store's variables.
// What it derives follows from the matrix, so adding that is always sound.
func (s *Store) matrix() *sat.Solver { return s.matrixWithout(func(formula.Lit) bool { return false }) }

// matrixWithout is matrix with some literals left out of each clause.
func (s *Store) matrixWithout(isLeftOut func(formula.Lit) bool) *sat.Solver {
	solver := sat.New(s.meter)
	solver.Reserve(s.maxVar())
	for id := range s.allUntilCanceled {
		s.scratch = slices.DeleteFunc(append(s.scratch[:0], s.lits(id)...), isLeftOut)
		solver.Add(s.scratch...)
	}
	return solver
}

// ProbeLiterals propagates both values of each variable. It finds literals that
// fail, that force a later universal one, or that both values imply, and
// literals that always agree with the variable.
func ProbeLiterals(s *Store) (changes int) {
	solver := s.matrix()
	// impliedBy names the last variable whose positive literal implied a literal.
	impliedBy := make([]formula.Var, len(s.count))
	var found formula.Clauses
	for v := range s.vars {
		if !s.mayContinue() {
			break
		}
		found = formula.Clauses{}
		for _, probe := range [...]formula.Lit{v.Pos(), v.Neg()} {
			implied, isConsistent := solver.Probe(probe)
			if !isConsistent && !solver.Fixed(probe.Not()) {
				found.Add(probe.Not())
			}
			for _, l := range implied {
				switch {
				case l == probe:
				case s.isUnfrozenUniversal(l) && s.depthOf(l) >= s.depth[v]:
					found.Add(probe.Not(), l)
				case probe == v.Pos():
					impliedBy[l] = v
				case impliedBy[l] == v:
					found.Add(l)
				case impliedBy[l.Not()] == v:
					found.Add(v.Pos(), l)
					found.Add(v.Neg(), l.Not())
				}
			}
		}
		for clause := range found.All() {
			changes++
			solver.Add(clause...)
			s.add(clause...)
		}
	}
	PropagateUnits(s)
	return changes
}
