package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// rewriter is resubstitution (Mishchenko and Brayton). It replaces a gate by another node of
// its window, or by a gate on two of them, if that leaves some gate unread.
type rewriter struct {
	Window
	// spare lists the gates that only the root needs.
	spare    []formula.Var
	divisors [2][]formula.Lit
}

// Rewrite returns a graph over the same inputs with fewer gates under the roots, as far as
// the meter of g allows, and the image of each node. No node comes to read a new input.
func Rewrite(g *Graph, roots ...formula.Lit) (*Graph, Images) {
	r := rewriter{Window: Window{Graph: New(BinaryAnds, 0), Tables: make(Simulation, 2*g.Len())}}
	to, images, readers := r.Graph, make(Images, g.Len()), g.Readers(roots...)
	to.Meter = g.Meter
	// isShared is by node of the new graph.
	isShared, credit := make([]bool, len(r.Tables)), *mostTries
	// Where tries gain nothing, the credit runs out, and then only some gates get one.
	stride := formula.Var(*rewriteStride)
	for v := formula.Var(1); v < g.Len(); v++ {
		a, b, isGate := g.Fanins(v)
		known := to.Len()
		switch {
		case !isGate:
			images[v] = to.NewInput().Pos()
		case readers[v] == 0:
			continue
		default:
			images[v] = to.And(images.Of(a), images.Of(b))
			if to.Len() > known && (credit > 0 || v%stride == 0) && !g.Meter.Spent() {
				images[v], credit = r.improve(known, isShared), max(credit-1, 0)
				if images[v] != known.Pos() {
					credit = min(credit+*triesPerGain, *mostTries)
				}
			}
		}
		n := images[v].Var()
		isShared[n] = readers[v] > 1 || n < known || !isGate
	}
	return to, images
}

func (r *rewriter) improve(root formula.Var, isShared []bool) formula.Lit {
	r.Open(root)
	r.Graph.Meter.Spend(20 + 12*len(r.Gates))
	r.spare, r.divisors = append(r.spare[:0], root), [2][]formula.Lit{r.divisors[0][:0], r.divisors[1][:0]}
	for i := 0; i < len(r.spare); i++ {
		for _, l := range r.Graph.Inputs(r.spare[i]) {
			if !isShared[l.Var()] && slices.Contains(r.Gates, l.Var()) {
				r.spare = append(r.spare, l.Var())
			}
		}
	}
	target := r.Tables[root]
	if target == 0 || ^target == 0 {
		return Constant(target != 0)
	}
	for _, nodes := range [...][]formula.Var{r.Leaves, r.Gates[1:]} {
		for _, n := range nodes {
			for _, l := range [...]formula.Lit{n.Pos(), n.Neg()} {
				switch table := r.Tables.Of(l); {
				case table == target:
					return l
				case target&^table == 0:
					r.divisors[0] = append(r.divisors[0], l)
				case ^target&^table == 0:
					r.divisors[1] = append(r.divisors[1], l)
				}
			}
		}
	}
	return r.fromTwo(root, isShared)
}

// fromTwo looks for two divisors that do without a spare input of the root.
func (r *rewriter) fromTwo(root formula.Var, isShared []bool) formula.Lit {
	for side, divisors := range r.divisors {
		target := r.Tables.Of(root.Pos().NotIf(side == 1))
		for i, a := range divisors {
			for _, b := range divisors[:i] {
				frees := func(l formula.Lit) bool {
					return l.Var() != a.Var() && l.Var() != b.Var() && slices.Contains(r.spare, l.Var())
				}
				if r.Tables.Of(a)&r.Tables.Of(b) == target && slices.ContainsFunc(r.Graph.Inputs(root), frees) {
					for _, n := range [...]formula.Var{a.Var(), b.Var()} {
						isShared[n] = isShared[n] || !slices.Contains(r.spare, n)
					}
					return r.Graph.And(a, b).NotIf(side == 1)
				}
			}
		}
	}
	return root.Pos()
}
