package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/sat"
)

// ForcingClauses returns the positions of clauses that force a value on v under every
// assignment of their other variables, or nil. That is so if the clauses
// contradict each other once v is struck from them.
func ForcingClauses(meter *effort.Meter, v formula.Var, clauses [][]formula.Lit) []int {
	if len(clauses) > *maxForcingClauses || meter.Spent() {
		return nil
	}
	candidates := withoutPure(meter, v, clauses)
	if len(candidates) == 0 {
		return nil
	}
	s := sat.New(meter)
	s.Reserve(formula.Var(len(candidates)))
	local := map[formula.Var]formula.Var{}
	selectors := make([]formula.Lit, len(candidates))
	var rest []formula.Lit
	for i, position := range candidates {
		selectors[i] = formula.Var(i + 1).Pos()
		rest = append(rest[:0], selectors[i].Not())
		for _, l := range clauses[position] {
			if l.Var() != v {
				if local[l.Var()] == 0 {
					local[l.Var()] = s.NewVar()
				}
				rest = append(rest, local[l.Var()].Pos().NotIf(l.Negated()))
			}
		}
		s.Add(rest...)
	}
	if s.SolveWithin(*maxForcingConflicts, selectors...) != formula.False {
		return nil
	}
	var core []int
	for _, selector := range s.Failed() {
		core = append(core, candidates[selector.Var()-1])
	}
	slices.Sort(core)
	return core
}

// withoutPure drops the clauses that no contradiction can use. For most
// variables that is all of them, which saves the SAT call.
func withoutPure(meter *effort.Meter, v formula.Var, clauses [][]formula.Lit) []int {
	var positions []int
	for i, clause := range clauses {
		if len(clause) <= *maxForcingSize {
			positions = append(positions, i)
		}
	}
	var lits []formula.Lit
	isPure := func(l formula.Lit) bool {
		_, hasComplement := slices.BinarySearch(lits, l.Not())
		return l.Var() != v && !hasComplement
	}
	for before := 0; len(positions) != before; {
		before, lits = len(positions), lits[:0]
		for _, position := range positions {
			lits = append(lits, clauses[position]...)
		}
		slices.Sort(lits)
		meter.Spend(10 * len(lits))
		positions = slices.DeleteFunc(positions, func(i int) bool { return slices.ContainsFunc(clauses[i], isPure) })
	}
	return positions
}
