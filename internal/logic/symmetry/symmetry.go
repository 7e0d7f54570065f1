// Package symmetry finds the symmetries of a formula, and breaks them for both players
// (Kauers and Seidl, "Symmetries of Quantified Boolean Formulas").
//
// A symmetry renames literals within their blocks, and leaves the matrix as it is. If it
// also keeps the play so far, it turns a winning move into a winning move. So the winner
// can always take the greatest winning move, in some lexicographic order, and then no
// such symmetry makes the move greater. A player who breaks that rule may as well lose.
//
// This keeps the verdict. It also keeps a winning first move, since after a losing one
// the opponent wins within the rule. It does not keep a strategy, which would have no
// answer to the moves that the rule forbids.
package symmetry

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Group holds symmetries of one formula.
type Group struct {
	depths []formula.Depth
	// order has a literal of each variable, block by block. Of two moves, the greater one
	// makes the first literal true in which they differ.
	order []formula.Lit
	// generators lists for each symmetry the literals that it moves, in that order.
	generators [][]pair
	// exchanges holds the first pair of further symmetries, which are products of those.
	exchanges []pair
	// orbits is a union-find forest of the literals.
	orbits []vertex
}

type pair struct{ lit, image formula.Lit }

// Moved returns the part of the variables that have at least so many images, from 0 to 1.
func (g *Group) Moved(images int) float64 {
	sizes, moved := make([]int, len(g.orbits)), 0
	for v := range g.orbits {
		sizes[g.orbitOf(vertex(v))]++
	}
	for _, l := range g.order {
		if sizes[g.orbitOf(l)] >= images {
			moved++
		}
	}
	return float64(moved) / float64(max(len(g.order), 1))
}

func (g *Group) orbitOf(v vertex) vertex {
	for ; g.orbits[v] != v; v = g.orbits[v] {
		g.orbits[v] = g.orbits[g.orbits[v]]
	}
	return v
}

// Break returns the group's formula under the rule that no symmetry makes a move greater.
func (g *Group) Break(f formula.Formula) *formula.Circuit {
	n := logic.NewNetlist(f.Head().MaxVar)
	matrix := addMatrix(n, f)
	var rules [2][]formula.Lit // by player
	compare := func(pairs ...pair) {
		differs := logic.False
		for i, p := range pairs {
			if i > 0 {
				differs = n.Add(0, formula.Or, differs, n.Add(0, formula.Xor, pairs[i-1].lit, pairs[i-1].image))
			}
			player := g.depths[p.lit.Var()].Quantifier()
			rules[player] = append(rules[player], n.Add(0, formula.Or, differs, p.lit, p.image.Not()))
		}
	}
	for _, pairs := range g.generators {
		compare(pairs[:min(len(pairs), *comparedPairs)]...)
	}
	for _, p := range g.exchanges {
		compare(p)
	}
	matrix = n.Add(0, formula.Or, matrix, n.Add(0, formula.And, rules[formula.Forall]...).Not())
	return n.Circuit(*f.Head(), n.Add(0, formula.And, append(rules[formula.Exists], matrix)...))
}

func addMatrix(n *logic.Netlist, f formula.Formula) formula.Lit {
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		return n.AddCircuit(c, logic.Identity(c.MaxVar), true)
	}
	var clauses []formula.Lit
	for clause := range f.(*formula.CNF).Clauses.All() {
		clauses = append(clauses, n.Add(0, formula.Or, clause...))
	}
	return n.Add(0, formula.And, clauses...)
}
