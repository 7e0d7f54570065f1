package skolem

import (
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/logic"
)

// A forcing clause holds under all Skolem functions, and has an existential variable,
// its head, that sees all its other variables. It comes from the part of a
// counterexample that contradicts the matrix, by universal reduction.

// findForcingClause returns one that the counterexample falsifies, with its head
// first. The empty clause refutes the formula.
func (s *Solver) findForcingClause() (clause []formula.Lit, isFound bool) {
	if s.forcing == nil {
		s.forcing = logic.NewEncoder(s.graph, s.meter).Interruptible()
		s.forcing.Require(s.goal)
	}
	core, isFound := s.coreOf(math.MaxInt64, s.playedAs(func(formula.Var) bool { return true }))
	if !isFound {
		return nil, false
	}
	head, hasHead := s.headOf(core)
	if !hasHead {
		return nil, false
	}
	if head != 0 {
		core = s.shrink(s.withTies(core, head))
		head, _ = s.headOf(core)
	}
	s.noteCore(core)
	for _, l := range core {
		if head != 0 && s.isSeenBy(head, l) {
			clause = append(clause, l.Not())
			if l.Var() == head {
				clause[0], clause[len(clause)-1] = l.Not(), clause[0]
			}
		}
	}
	if tune.Invariants {
		tune.Assert(!slices.ContainsFunc(clause, s.holds), "the counterexample falsifies its forcing clause")
	}
	return clause, true
}

// playedAs lists the counterexample's values of the variables that keep accepts. The
// existential ones come last and in order, so that a core has the earliest head.
func (s *Solver) playedAs(keep func(formula.Var) bool) (lits []formula.Lit) {
	for _, x := range s.universals {
		if keep(x) {
			lits = append(lits, s.played(x))
		}
	}
	for _, c := range s.candidates {
		if !c.isDefined && keep(c.y) {
			lits = append(lits, s.played(c.y))
		}
	}
	return lits
}

// coreOf returns some of the assumptions, in their order, that contradict the matrix
// and the forcing clauses.
func (s *Solver) coreOf(conflicts int64, assumptions []formula.Lit) (core []formula.Lit, isFound bool) {
	if s.forcing.Solve(conflicts, assumptions...) != formula.False {
		return nil, false
	}
	failed := make([]formula.Lit, 0, len(s.forcing.Solver.Failed()))
	for _, l := range s.forcing.Solver.Failed() {
		failed = append(failed, s.forcing.NodeOf(l))
	}
	slices.Sort(failed)
	for _, l := range assumptions {
		if _, hasFailed := slices.BinarySearch(failed, l); hasFailed {
			core = append(core, l)
		}
	}
	return core, true
}

func (s *Solver) isExistential(l formula.Lit) bool {
	return l.Var() <= s.maxVar && s.candidateOf[l.Var()] != nil
}

// isSeenBy is false for the gate of a tie.
func (s *Solver) isSeenBy(head formula.Var, l formula.Lit) bool {
	return l.Var() <= s.maxVar && s.prefix.Sees(head, l.Var())
}

// headOf returns the last existential variable of a core, or 0 if it has none, and
// whether that sees the others.
func (s *Solver) headOf(core []formula.Lit) (head formula.Var, seesAll bool) {
	for _, l := range slices.Backward(core) {
		switch {
		case !s.isExistential(l):
		case head == 0:
			head = l.Var()
		case !s.prefix.Sees(head, l.Var()):
			return head, false
		}
	}
	return head, true
}

// withTies seeks a core in which the variables that head does not see follow their signals.
func (s *Solver) withTies(core []formula.Lit, head formula.Var) []formula.Lit {
	s.chooseTies(func(x formula.Var) bool { return !s.prefix.Sees(head, x) })
	if len(s.ties.order) == 0 {
		return core
	}
	var assumptions []formula.Lit
	for _, x := range s.ties.order {
		assumptions = append(assumptions, s.ties.of[x].gate)
	}
	assumptions = append(assumptions, s.playedAs(func(v formula.Var) bool {
		return s.prefix.Sees(head, v) || s.prefix.IsUniversal(v) && !s.ties.isTied(v)
	})...)
	if tied, isFound := s.coreOf(*shrinkingConflicts, assumptions); isFound {
		if _, hasHead := s.headOf(tied); hasHead {
			return tied
		}
	}
	return core
}

// shrink tries to do without each literal that would be in the clause, the last first.
func (s *Solver) shrink(core []formula.Lit) []formula.Lit {
	head, _ := s.headOf(core)
	for _, l := range slices.Backward(core) {
		at := slices.Index(core, l)
		if head == 0 || at < 0 || !s.isSeenBy(head, l) {
			continue
		}
		smaller, isFound := s.coreOf(*shrinkingConflicts, slices.Concat(core[:at], core[at+1:]))
		if other, hasHead := s.headOf(smaller); isFound && hasHead {
			core, head = smaller, other
		}
	}
	return core
}

// force adds a forcing clause, unless its head's value was forced already.
func (s *Solver) force(clause []formula.Lit) (isNew bool) {
	c := s.candidateOf[clause[0].Var()]
	for known := range c.clauses.All() {
		if known[0] == clause[0] && s.isDue(known) {
			return false
		}
	}
	s.meter.Spend(2 * c.clauses.Len())
	s.stats.Clauses++
	c.clauses.Add(clause...)
	forced := &c.forced[logic.Constant(!clause[0].Negated())]
	*forced = s.graph.Or(*forced, s.graph.Or(clause[1:]...).Not())
	s.compose(c)
	s.forcing.Require(s.graph.Or(clause...))
	return true
}

// isDue reports whether a forcing clause decides its head in the counterexample.
func (s *Solver) isDue(clause []formula.Lit) bool { return !slices.ContainsFunc(clause[1:], s.holds) }
