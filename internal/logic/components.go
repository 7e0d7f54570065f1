package logic

import (
	"cmp"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// Components is a formula cut into parts that can be solved apart, the smallest first.
//
// The parts share no variable of one player, who wins the whole exactly by winning
// each of them. On clauses that is the existential player, as a universal quantifier
// distributes over a conjunction.
type Components struct {
	// Player needs all parts.
	Player formula.Quantifier
	f      formula.Formula
	depths []formula.Depth
	places []uint32 // by variable, within the prefix
	// items lists the clauses or gates of each part, and goals the conjuncts of a circuit.
	items [][]uint32
	goals [][]formula.Lit
}

// SplitComponents returns the parts of a prenex formula, of at least so many literals each. It
// returns nil if nearly all of the formula is one part. Tiny components share a part.
func SplitComponents(f formula.Formula, least int) *Components {
	return cutComponents(f, nil, least, *maxParts, *mostOfOnePart)
}

// SplitMoves returns each component as a part, or nil if there is only one. The parts share
// no variable of the move either, even if that is universal.
func SplitMoves(f formula.Formula, move []formula.Var) *Components {
	return cutComponents(f, move, 1, math.MaxInt, 1)
}

func cutComponents(f formula.Formula, unshared []formula.Var, least, mostParts int, mostOfOne float64) *Components {
	head := f.Head()
	s := &Components{f: f, depths: head.Prefix.Depths(head.MaxVar)}
	sets := dense.NewUnionFind[formula.Var](int(head.MaxVar) + 1)
	// An item's anchor is any variable of its component.
	var anchors []formula.Var
	var goals []formula.Lit
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		anchors, goals = s.joinGates(c, sets)
	} else {
		anchors = s.joinClauses(f.(*formula.CNF), unshared, sets)
	}
	sizes := make([]int, len(sets))
	for i, v := range anchors {
		if v != dropped {
			sizes[sets.Find(v)] += len(s.lits(i))
		}
	}
	for _, l := range goals {
		sizes[sets.Find(l.Var())]++
	}
	partOf, parts := pack(sizes, least, mostParts, mostOfOne)
	if parts < 2 {
		return nil
	}
	s.items, s.goals, s.places = make([][]uint32, parts), make([][]formula.Lit, parts), make([]uint32, len(sets))
	for i, v := range anchors {
		if v != dropped {
			part := &s.items[partOf[sets.Find(v)]]
			*part = append(*part, uint32(i))
		}
	}
	for _, l := range goals {
		part := &s.goals[partOf[sets.Find(l.Var())]]
		*part = append(*part, l)
	}
	var place uint32
	for _, block := range head.Prefix {
		for _, v := range block.Vars {
			s.places[v] = place
			place++
		}
	}
	return s
}

// dropped is the anchor of a gate that no part needs.
const dropped = formula.MaxVar + 1

func (s *Components) lits(item int) []formula.Lit {
	if c, isCircuit := s.f.(*formula.Circuit); isCircuit {
		return c.Gates[item].Inputs
	}
	return s.f.(*formula.CNF).Clauses.At(item)
}

func (s *Components) joinClauses(f *formula.CNF, unshared []formula.Var, sets dense.UnionFind[formula.Var]) []formula.Var {
	isUnshared := make([]bool, len(sets))
	for _, v := range unshared {
		isUnshared[v] = true
	}
	anchors := make([]formula.Var, f.Size())
	for i := range anchors {
		for _, l := range f.Clauses.At(i) {
			if s.depths[l.Var()].Quantifier() == formula.Exists || isUnshared[l.Var()] {
				anchors[i] = cmp.Or(anchors[i], l.Var())
				sets.Unite(anchors[i], l.Var())
			}
		}
	}
	return anchors
}

// joinGates opens the conjunctions at the top of one player's goal.
func (s *Components) joinGates(c *formula.Circuit, sets dense.UnionFind[formula.Var]) (anchors []formula.Var, goals []formula.Lit) {
	anchors = slices.Repeat([]formula.Var{dropped}, c.Size())
	isGoal, isRead := make([]bool, c.MaxVar.Neg()+1), make([]bool, c.MaxVar+1)
	for i, gate := range slices.Backward(c.Gates) {
		conjunction := gate.Var.Pos().NotIf(gate.Op == formula.Or)
		if gate.Var == c.Output.Var() {
			if conjunction != c.Output {
				s.Player = formula.Forall
			}
			isGoal[conjunction] = true
		}
		if gate.Op <= formula.Or && isGoal[conjunction] {
			isGoal[conjunction] = false
			for _, l := range gate.Inputs {
				isGoal[l.NotIf(gate.Op == formula.Or)] = true
			}
		}
		if isRead[gate.Var] || isGoal[gate.Var.Pos()] || isGoal[gate.Var.Neg()] {
			anchors[i] = gate.Var
			for _, l := range gate.Inputs {
				isRead[l.Var()] = true
				sets.Unite(gate.Var, l.Var())
			}
		}
	}
	for l, is := range isGoal {
		if is {
			goals = append(goals, formula.Lit(l))
		}
	}
	return anchors, goals
}

// pack gives each component a part, and counts the parts.
func pack(sizes []int, least, mostParts int, mostOfOne float64) (partOf []uint32, parts int) {
	var leaders []formula.Var
	total := 0
	for v, size := range sizes {
		if size > 0 {
			leaders, total = append(leaders, formula.Var(v)), total+size
		}
	}
	slices.SortStableFunc(leaders, func(a, b formula.Var) int { return cmp.Compare(sizes[a], sizes[b]) })
	if len(leaders) < 2 || float64(sizes[leaders[len(leaders)-1]]) > mostOfOne*float64(total) {
		return nil, 1
	}
	partOf = make([]uint32, len(sizes))
	room := 0
	for _, v := range leaders {
		if room <= 0 {
			parts, room = parts+1, max(least, total/mostParts)
		}
		partOf[v], room = uint32(parts-1), room-sizes[v]
	}
	return partOf, parts
}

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
