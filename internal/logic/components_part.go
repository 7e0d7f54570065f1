package logic

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Len returns the number of parts.
func (s *Components) Len() int { return len(s.items) }

// Part returns a part with dense variables of its own, and the whole formula's
// variable for each. They keep their order.
func (s *Components) Part(part int) (f formula.Formula, originals Images) {
	c, isCircuit := s.f.(*formula.Circuit)
	originals = append(Images{False}, s.goals[part]...)
	for _, item := range s.items[part] {
		originals = append(originals, s.lits(int(item))...)
	}
	for i, l := range originals {
		originals[i] = l.Var().Pos()
	}
	slices.Sort(originals)
	originals = slices.Clone(slices.Compact(originals))
	own := make(map[formula.Var]formula.Var, len(originals))
	for v, l := range originals {
		own[l.Var()] = formula.Var(v)
	}
	rename := func(lits []formula.Lit) (renamed []formula.Lit) {
		for _, l := range lits {
			renamed = append(renamed, own[l.Var()].Pos().NotIf(l.Negated()))
		}
		return renamed
	}

	head := formula.Header{MaxVar: formula.Var(len(originals) - 1)}
	quantified := slices.DeleteFunc(slices.Clone(originals), func(l formula.Lit) bool { return s.depths[l.Var()] == 0 })
	slices.SortFunc(quantified, func(a, b formula.Lit) int { return cmp.Compare(s.places[a.Var()], s.places[b.Var()]) })
	for _, l := range quantified {
		head.Prefix = head.Prefix.Append(s.depths[l.Var()].Quantifier(), own[l.Var()])
	}
	if !isCircuit {
		cnf := &formula.CNF{Header: head}
		for _, item := range s.items[part] {
			cnf.Clauses.Add(rename(s.lits(int(item)))...)
		}
		return cnf, originals
	}
	head.MaxVar++
	circuit := &formula.Circuit{Header: head, Output: head.MaxVar.Pos().NotIf(s.Player == formula.Forall)}
	for _, item := range s.items[part] {
		gate := c.Gates[item]
		circuit.Gates = append(circuit.Gates, formula.Gate{Var: own[gate.Var], Op: gate.Op, Inputs: rename(gate.Inputs)})
	}
	circuit.Gates = append(circuit.Gates, formula.Gate{Var: head.MaxVar, Op: formula.And, Inputs: rename(s.goals[part])})
	return circuit, append(originals, False)
}
