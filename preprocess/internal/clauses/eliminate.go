package clauses

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Elimination replaces the clauses of an existential variable by their
// resolvents. That is sound if the variable's value can be read off clauses
// without a deeper variable: all those of one polarity, or a gate definition
// (Wimmer, Reimer, Marin and Becker). With a definition, only resolvents
// between it and the other clauses are needed (Eén and Biere).
type eliminator struct {
	*Store
	// sides holds the clauses of each polarity, those of the definition first.
	sides      [2][]clauseID
	defining   [2]int
	resolvents []formula.Lit
	ends       []int
}

// EliminateVariables takes the cheapest variables first.
func EliminateVariables(s *Store) (changes int) {
	pairs := func(v formula.Var) int { return int(s.count[v.Pos()]) * int(s.count[v.Neg()]) }
	candidates := slices.DeleteFunc(slices.Collect(s.touchedFor(forEliminate)), func(v formula.Var) bool {
		return !s.isUnfrozenExistential(v.Pos()) || pairs(v) > *maxEliminatedPairs
	})
	slices.SortFunc(candidates, func(a, b formula.Var) int { return cmp.Or(pairs(a)-pairs(b), cmp.Compare(a, b)) })
	e := eliminator{Store: s}
	for _, v := range candidates {
		if !s.mayContinue() {
			s.touched[v] |= forEliminate
			continue
		}
		s.touched[v] &^= forEliminate
		if s.occurrences(v) > 0 && pairs(v) <= *maxEliminatedPairs && e.eliminate(v) {
			changes++
			PropagateUnits(s)
		}
	}
	return changes
}

func (e *eliminator) eliminate(v formula.Var) bool {
	witness, isSound := e.split(v)
	if !isSound || !e.resolveAll(v) {
		return false
	}
	side := e.sides[witness&1]
	for _, id := range side[:cmp.Or(e.defining[witness&1], len(side))] {
		e.record(witness, e.lits(id))
	}
	e.record(witness.Not(), nil)
	for _, id := range slices.Concat(e.take(v.Pos()), e.take(v.Neg())) {
		e.remove(id)
	}
	resolvents := formula.ClausesOf(e.resolvents, e.ends)
	for resolvent := range resolvents.All() {
		e.add(resolvent...)
	}
	return true
}

// split fills sides, and returns the literal of v whose clauses tell its value.
func (e *eliminator) split(v formula.Var) (witness formula.Lit, isSound bool) {
	e.sides[0], e.sides[1] = append(e.sides[0][:0], e.clausesWith(v.Pos())...), append(e.sides[1][:0], e.clausesWith(v.Neg())...)
	e.defining = [2]int{}
	if gate, isGate := e.definitionOf(v); isGate {
		for _, position := range gate.Clauses {
			for sign, side := range e.sides {
				if at := slices.Index(side, e.viewed[position]); at >= e.defining[sign] {
					side[at], side[e.defining[sign]] = side[e.defining[sign]], side[at]
					e.defining[sign]++
				}
			}
		}
		return v.Pos(), true
	}
	hasDeeper := func(id clauseID) bool { return !e.seesAll(v, e.lits(id)) }
	for sign, side := range e.sides {
		if !slices.ContainsFunc(side, hasDeeper) {
			return v.Pos().NotIf(sign == 1), true
		}
	}
	return 0, false
}

// resolveAll collects the resolvents, unless they are too many or too long.
func (e *eliminator) resolveAll(v formula.Var) bool {
	e.resolvents, e.ends = e.resolvents[:0], e.ends[:0]
	limit, hasGate := len(e.sides[0])+len(e.sides[1])+*spareClauses, e.defining[0] > 0
	maxSize := *maxResolventSize
	for i, id := range e.sides[0] {
		partners := e.sides[1]
		if hasGate && i < e.defining[0] {
			partners = partners[e.defining[1]:]
		} else if hasGate {
			partners = partners[:e.defining[1]]
		}
		for _, other := range partners {
			if e.resolve(e.lits(id), e.lits(other), v) > maxSize || len(e.ends) > limit {
				return false
			}
		}
	}
	removedLits := 0
	for _, side := range e.sides {
		for _, id := range side {
			removedLits += len(e.lits(id))
		}
	}
	return !e.options.NoGrowth || len(e.resolvents) <= removedLits
}

// resolve merges two sorted clauses into resolvents, unless the result is a
// tautology. It returns the size of what it added.
func (e *eliminator) resolve(a, b []formula.Lit, pivot formula.Var) int {
	e.meter.Spend(4 + len(a) + len(b))
	start := len(e.resolvents)
	for len(a) > 0 && len(b) > 0 {
		switch x, y := a[0], b[0]; {
		case x.Var() < y.Var():
			e.resolvents, a = append(e.resolvents, x), a[1:]
		case x.Var() > y.Var():
			e.resolvents, b = append(e.resolvents, y), b[1:]
		case x == y:
			e.resolvents, a, b = append(e.resolvents, x), a[1:], b[1:]
		case x.Var() == pivot:
			a, b = a[1:], b[1:]
		default:
			e.resolvents = e.resolvents[:start]
			return 0
		}
	}
	e.resolvents = append(append(e.resolvents, a...), b...)
	e.ends = append(e.ends, len(e.resolvents))
	return len(e.resolvents) - start
}
