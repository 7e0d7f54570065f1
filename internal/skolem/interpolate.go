package skolem

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/sat"
)

// side says which half of an interpolation problem a clause or a node belongs to: the
// matrix with the variable true, or its twin with the variable false. A node that reads
// only what the variable sees belongs to both.
type side uint8

const (
	shared side = 0
	ifTrue side = 1 << iota
	ifFalse
)

// interpolate defines a candidate by Pudlák's interpolant, if a proof is found in time.
func (s *Solver) interpolate(c *candidate, seen []formula.Var, meter *effort.Meter) {
	g, isSeen := logic.New(logic.AllGates, s.maxVar), make([]bool, s.maxVar+1)
	g.Meter = meter
	for _, v := range seen {
		isSeen[v] = true
	}
	encoder, sides := logic.NewEncoder(g, meter).Interruptible(), make([]side, s.maxVar+1)
	proof := encoder.Solver.Prove()
	for _, half := range []side{ifTrue, ifFalse} {
		first := g.Len()
		goal := logic.Substitute(s.graph, g, func(v formula.Var) formula.Lit {
			switch {
			case v == c.y:
				return logic.Constant(half == ifTrue)
			case isSeen[v]:
				return v.Pos()
			}
			return g.NewInput().Pos()
		}).Of(s.goal)
		for v := first; v < g.Len(); v++ {
			sides = append(sides, sideOf(g, v, sides, half))
		}
		proof.Tag = sat.Tag(half)
		encoder.Require(goal)
	}
	if encoder.Solver.SolveWithin(4*(*definingConflicts)) != formula.False {
		return
	}
	interpolant := pudlak(g, proof, func(pivot formula.Lit) (formula.Lit, side) {
		node := encoder.NodeOf(pivot)
		return node, sides[node.Var()]
	})
	c.function, c.isDefined = logic.Substitute(g, s.graph, formula.Var.Pos).Of(interpolant), true
}

// sideOf is for a node that was added with one half.
func sideOf(g *logic.Graph, v formula.Var, sides []side, half side) (own side) {
	if !g.IsGate(v) {
		return half
	}
	for _, l := range g.Inputs(v) {
		own |= sides[l.Var()]
	}
	return own
}

// pudlak gives each step that leads to the empty clause its partial interpolant.
func pudlak(g *logic.Graph, proof *sat.Proof, nodeOf func(pivot formula.Lit) (formula.Lit, side)) formula.Lit {
	isNeeded := make([]bool, proof.Len())
	isNeeded[proof.Empty] = true
	for step := proof.Empty; step > 0; step-- {
		if chain, _ := proof.Chain(step); isNeeded[step] {
			for _, link := range chain {
				isNeeded[link.Step] = true
			}
		}
	}
	partial := make([]formula.Lit, proof.Len())
	for step := sat.Step(1); step <= proof.Empty; step++ {
		chain, tag := proof.Chain(step)
		if len(chain) == 0 || !isNeeded[step] {
			partial[step] = logic.Constant(side(tag) == ifFalse)
			continue
		}
		partial[step] = partial[chain[0].Step]
		for _, link := range chain[1:] {
			switch pivot, owner := nodeOf(link.Pivot); owner {
			case ifTrue:
				partial[step] = g.Or(partial[step], partial[link.Step])
			case ifFalse:
				partial[step] = g.And(partial[step], partial[link.Step])
			default:
				partial[step] = g.Ite(pivot, partial[step], partial[link.Step])
			}
		}
	}
	return partial[proof.Empty]
}
