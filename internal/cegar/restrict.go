package cegar

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// restriction holds the first move to some clauses, for one play. Each clause has
// a switch, which is an input from before level 0. So it reaches the solver as an
// assumption, and all that is learned holds without it.
type restriction struct {
	solver *BlockSolver
	// images leads from the formula's outermost variables into the solver's graph.
	images logic.Images
	// switches finds the switch of a clause's gate, and assumed the literal of a unit's switch.
	switches map[formula.Lit]formula.Var
	assumed  map[formula.Var]formula.Lit
	on       []formula.Lit // the gates of the clauses in force
}

// newRestriction takes a solver of level 0, whose graph has the first block as inputs.
func (g *Game) newRestriction(solver *BlockSolver, inputs []formula.Var) *restriction {
	solver.isRestricted = true
	r := &restriction{solver: solver, images: make(logic.Images, len(g.images)), switches: map[formula.Lit]formula.Var{}, assumed: map[formula.Var]formula.Lit{}}
	for i, v := range g.prefix.Outermost().Vars {
		r.images[v] = inputs[i].Pos()
	}
	return r
}

// set replaces the clauses in force.
func (r *restriction) set(clauses [][]formula.Lit) {
	g, former := r.solver.graph, r.on
	for _, gate := range former {
		g.values[r.switches[gate]] = false
	}
	r.on = nil
	clear(r.assumed)
	var lits []formula.Lit
	for _, clause := range clauses {
		lits = r.images.Append(lits[:0], clause)
		gate := g.Or(lits...)
		if r.switches[gate] == 0 {
			r.switches[gate] = g.NewInput(-1)
			r.solver.Require(g.Or(r.switches[gate].Neg(), gate))
		}
		g.values[r.switches[gate]], r.on = true, append(r.on, gate)
		if len(clause) == 1 {
			r.assumed[r.switches[gate]] = clause[0]
		}
	}
	r.retire(former)
}

// retire turns off for good the clauses that have gone, or they would slow each
// later move. Units are few, and likely to come back.
func (r *restriction) retire(former []formula.Lit) {
	s, gone := r.solver, map[formula.Var]bool{}
	for _, gate := range former {
		if v := r.switches[gate]; v != 0 && !s.graph.values[v] && s.graph.IsGate(gate.Var()) {
			s.Require(v.Neg())
			gone[v] = true
			delete(r.switches, gate)
		}
	}
	if len(gone) > 0 {
		s.assume()
		s.frontier = slices.DeleteFunc(s.frontier, func(own formula.Lit) bool { return gone[s.NodeOf(own).Var()] })
	}
}

// needed returns the units that the end of a play rests on.
func (r *restriction) needed(outcome engine.Outcome) (needed []formula.Lit) {
	if outcome.Verdict == formula.Unknown {
		return nil
	}
	if outcome.Winning != nil {
		for _, l := range r.assumed {
			needed = append(needed, l)
		}
		return needed
	}
	for _, own := range r.solver.failed {
		if l := r.assumed[r.solver.NodeOf(own).Var()]; l != 0 {
			needed = append(needed, l)
		}
	}
	return needed
}
