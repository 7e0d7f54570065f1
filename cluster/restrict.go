package cluster

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// restrict returns what is left of a prenex formula once some literals are true.
// It has no tautology, no unused variable or gate, and no notes. All that stays
// keeps its name and order, by which gates are later found in the clauses.
func restrict(f formula.Formula, fixed []formula.Lit) formula.Formula {
	rest := logic.Cofactor(f, fixed...)
	head := rest.Head()
	isUsed := make([]bool, head.MaxVar+1)
	switch f := rest.(type) {
	case *formula.CNF:
		for _, l := range f.Clauses.Lits() {
			isUsed[l.Var()] = true
		}
	case *formula.Circuit:
		*f = *logic.Prune(f)
		for v, polarity := range logic.Polarities(f) {
			isUsed[v] = polarity != logic.Unused
		}
	}
	*head = formula.Header{MaxVar: head.MaxVar, Names: head.Names, Prefix: head.Prefix.Filter(func(v formula.Var) bool { return isUsed[v] })}
	return rest
}

// variablesOf counts the quantified variables.
func variablesOf(f formula.Formula) int {
	return f.Head().Prefix.Count(formula.Exists) + f.Head().Prefix.Count(formula.Forall)
}
