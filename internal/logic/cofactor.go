package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Cofactor returns what is left of a prenex formula once some literals are true,
// under the same prefix. It has no tautology, and all that stays keeps its name
// and its order.
func Cofactor(f formula.Formula, fixed ...formula.Lit) formula.Formula {
	head := f.Head()
	images := Identity(head.MaxVar)
	for _, l := range fixed {
		images[l.Var()] = Constant(!l.Negated())
	}
	cnf, isCNF := f.(*formula.CNF)
	if !isCNF {
		return NewNetlist(head.MaxVar).Rebuild(f.(*formula.Circuit), images)
	}
	lits, ends := make([]formula.Lit, 0, len(cnf.Clauses.Lits())), make([]int, 0, f.Size())
	lastSeen := make([]int, head.MaxVar.Neg()+1) // by literal: a clause's number, from 1
	for i := range f.Size() {
		start := len(lits)
		isSatisfied := slices.ContainsFunc(cnf.Clauses.At(i), func(l formula.Lit) bool {
			image := images.Of(l)
			if image != False && lastSeen[image] != i+1 {
				lits, lastSeen[image] = append(lits, image), i+1
			}
			return image == True || lastSeen[image.Not()] == i+1
		})
		if isSatisfied {
			lits = lits[:start]
		} else {
			ends = append(ends, len(lits))
		}
	}
	return &formula.CNF{Header: *head, Clauses: formula.ClausesOf(lits, ends)}
}

// Prune returns c without the gates that its output does not read.
func Prune(c *formula.Circuit) *formula.Circuit {
	polarities, pruned := Polarities(c), *c
	pruned.Gates = slices.DeleteFunc(slices.Clone(c.Gates), func(g formula.Gate) bool { return polarities[g.Var] == Unused })
	return &pruned
}

// Conjuncts takes the conjunctions among goals apart, and lists each conjunct once. The
// list has no constant, unless it is False alone.
func (g *Graph) Conjuncts(goals ...formula.Lit) (conjuncts []formula.Lit) {
	isSeen := make([]bool, g.Len().Pos())
	for pending := slices.Clip(goals); len(pending) > 0; pending = pending[1:] {
		switch l := pending[0]; {
		case l == False:
			return []formula.Lit{l}
		case l == True || isSeen[l]:
		case g.IsGate(l.Var()) && g.Op(l.Var()) == formula.And && !l.Negated():
			isSeen[l], pending = true, append(pending, g.Inputs(l.Var())...)
		default:
			isSeen[l], conjuncts = true, append(conjuncts, l)
		}
	}
	return conjuncts
}
