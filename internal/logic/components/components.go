// Package components cuts a formula into parts that can be solved apart.
//
// The parts share no variable of one player, who wins the whole exactly by winning
// each of them. On clauses that is the existential player, as a universal quantifier
// distributes over a conjunction.
package components

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/unionfind"
)

// Split is a formula's parts, the smallest first.
type Split struct {
	// Player needs all parts.
	Player formula.Quantifier
	f      formula.Formula
	depths []formula.Depth
	places []uint32 // by variable, within the prefix
	// items lists the clauses or gates of each part, and goals the conjuncts of a circuit.
	items [][]uint32
	goals [][]formula.Lit
}

// Many tiny components share a part, so that there are about this many at most.
const maxParts = 1000

// Of returns the parts of a prenex formula, of at least so many literals each. It
// returns nil if nearly all of the formula is one part.
func Of(f formula.Formula, least int) *Split {
	head := f.Head()
	s := &Split{f: f, depths: head.Prefix.Depths(head.MaxVar)}
	sets := unionfind.New[formula.Var](int(head.MaxVar) + 1)
	// An item's anchor is any variable of its component.
	var anchors []formula.Var
	var goals []formula.Lit
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		anchors, goals = s.joinGates(c, sets)
	} else {
		anchors = s.joinClauses(f.(*formula.CNF), sets)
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
	partOf, parts := pack(sizes, least)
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

func (s *Split) lits(item int) []formula.Lit {
	if c, isCircuit := s.f.(*formula.Circuit); isCircuit {
		return c.Gates[item].Inputs
	}
	return s.f.(*formula.CNF).Clauses.At(item)
}

func (s *Split) joinClauses(f *formula.CNF, sets unionfind.Sets[formula.Var]) []formula.Var {
	anchors := make([]formula.Var, f.Size())
	for i := range anchors {
		for _, l := range f.Clauses.At(i) {
			if s.depths[l.Var()].Quantifier() == formula.Exists {
				anchors[i] = cmp.Or(anchors[i], l.Var())
				sets.Unite(anchors[i], l.Var())
			}
		}
	}
	return anchors
}

// joinGates opens the conjunctions at the top of one player's goal.
func (s *Split) joinGates(c *formula.Circuit, sets unionfind.Sets[formula.Var]) (anchors []formula.Var, goals []formula.Lit) {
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
func pack(sizes []int, least int) (partOf []uint32, parts int) {
	var leaders []formula.Var
	total := 0
	for v, size := range sizes {
		if size > 0 {
			leaders, total = append(leaders, formula.Var(v)), total+size
		}
	}
	slices.SortStableFunc(leaders, func(a, b formula.Var) int { return cmp.Compare(sizes[a], sizes[b]) })
	if len(leaders) < 2 || 4*sizes[leaders[len(leaders)-1]] > 3*total {
		return nil, 1
	}
	partOf = make([]uint32, len(sizes))
	room := 0
	for _, v := range leaders {
		if room <= 0 {
			parts, room = parts+1, max(least, total/maxParts)
		}
		partOf[v], room = uint32(parts-1), room-sizes[v]
	}
	return partOf, parts
}
