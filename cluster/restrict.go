package cluster

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/netlist"
)

// restrict returns what is left of a prenex formula once some literals are true.
// It has no tautology, no unused variable or gate, and no notes. All that stays
// keeps its name and order, by which gates are later found in the clauses.
func restrict(f formula.Formula, fixed []formula.Lit) formula.Formula {
	head := formula.Header{MaxVar: f.Head().MaxVar, Names: f.Head().Names, Prefix: f.Head().Prefix}
	images := netlist.Identity(head.MaxVar)
	for _, l := range fixed {
		images[l.Var()] = netlist.True.NotIf(l.Negated())
	}
	if cnf, isCNF := f.(*formula.CNF); isCNF {
		return restrictClauses(head, &cnf.Clauses, images)
	}
	c := *f.(*formula.Circuit)
	c.Header = head
	rest := netlist.Sweep(netlist.NewBuilder(c.MaxVar).Rebuild(&c, images))
	polarities := netlist.Polarities(rest)
	rest.Prefix = rest.Prefix.Filter(func(v formula.Var) bool { return polarities[v] != netlist.Unused })
	return rest
}

func restrictClauses(head formula.Header, clauses *formula.Clauses, images netlist.Images) *formula.CNF {
	lits, ends := make([]formula.Lit, 0, len(clauses.Lits())), make([]int, 0, clauses.Len())
	lastSeen := make([]int, head.MaxVar.Neg()+1) // by literal: a clause's number, from 1
	for i := range clauses.Len() {
		start := len(lits)
		isSatisfied := slices.ContainsFunc(clauses.At(i), func(l formula.Lit) bool {
			if l = images.Of(l); l != netlist.False && lastSeen[l] != i+1 {
				lits, lastSeen[l] = append(lits, l), i+1
			}
			return l == netlist.True || lastSeen[l.Not()] == i+1
		})
		if isSatisfied {
			lits = lits[:start]
		} else {
			ends = append(ends, len(lits))
		}
	}
	isUsed := make([]bool, head.MaxVar+1)
	for _, l := range lits {
		isUsed[l.Var()] = true
	}
	head.Prefix = head.Prefix.Filter(func(v formula.Var) bool { return isUsed[v] })
	return &formula.CNF{Header: head, Clauses: formula.ClausesOf(lits, ends)}
}

// variablesOf counts the quantified variables.
func variablesOf(f formula.Formula) int {
	return f.Head().Prefix.Count(formula.Exists) + f.Head().Prefix.Count(formula.Forall)
}
