package certify

import (
	"context"

	"github.com/qpipe/qpipe/formula"
)

// clauses yields the formula as the graph numbers it, without the kernel. It reuses the
// memory of each clause.
func (v *validation) clauses(yield func([]formula.Lit) bool) {
	wanted := true
	put := func(clause ...formula.Lit) { wanted = wanted && yield(clause) }
	v.assert(put)
	v.define(v.formula.Head().MaxVar+1, put)
}

// assert puts the clauses that define no gate.
func (v *validation) assert(put func(...formula.Lit)) {
	var lits []formula.Lit
	putSignals := func(signals ...formula.Lit) {
		var alwaysHolds bool
		lits, alwaysHolds = v.clauseOf(lits, signals...)
		if !alwaysHolds {
			put(lits...)
		}
	}
	v.matrixClauses(put)
	if _, isCircuit := v.formula.(*formula.Circuit); isCircuit {
		putSignals(v.lost(context.Background()))
	}
	for _, block := range v.formula.Head().Prefix {
		for _, variable := range block.Vars {
			own, value := variable.Pos(), v.values[variable]
			putSignals(own, value.Not())
			putSignals(own.Not(), value)
		}
	}
}

// matrixClauses says of a false CNF that all clauses hold, and of a true one that
// some selector picks a clause whose literals are all false.
func (v *validation) matrixClauses(put func(...formula.Lit)) {
	f, isCNF := v.formula.(*formula.CNF)
	if !isCNF {
		return
	}
	selector := f.MaxVar
	var lits, selectors []formula.Lit
	for clause := range f.Clauses.All() {
		selector++
		var isTautology bool
		lits, isTautology = formula.Normalize(append(lits[:0], clause...))
		switch {
		case isTautology:
		case v.winner == formula.Forall:
			put(lits...)
		default:
			selectors = append(selectors, selector.Pos())
			for _, l := range lits {
				put(selector.Neg(), l.Not())
			}
		}
	}
	if v.winner == formula.Exists {
		put(selectors...)
	}
}
