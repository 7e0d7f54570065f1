package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// A player who needs y = t ∧ φ, and reads y nowhere else, loses nothing by playing t, if
// that reads no deeper variable. This is the one-point rule, or destructive equality
// resolution: ∃y (y = t ∧ φ) and ∀y (y ≠ t ∨ φ) both become φ[t/y]. In each play, t does at
// least as well as any other value, so a strategy of the opponent needs no change.

// definition is a variable that its player sets to a term.
type definition struct {
	v    formula.Var
	term formula.Lit
}

// SolveEquations replaces each variable that the equations in its player's goal determine
// by a term, which it builds from the circuit's own gates.
func SolveEquations(n *Network) (changes int) {
	g, output := logic.Load(logic.AllGates, n.Circuit, n.Meter)
	s := newSystem(g, n.depth)
	levels, cases := n.scopesOf(g, output)
	install := func(goals map[formula.Var]formula.Lit, solved int) {
		if solved > 0 {
			output, changes = replaced(g, output, goals), changes+solved
			levels, cases = n.scopesOf(g, output)
		}
	}
	for ; s.round < *equationRounds && !n.Meter.Spent(); s.round++ {
		before := changes
		s.hasLeftovers = false
		for level := range levels {
			if scopes := levels[level]; len(scopes) > 0 {
				definitions, goals := s.solve(scopes)
				n.recordTerms(g, scopes[0].player(), definitions)
				install(goals, len(definitions))
			}
		}
		if changes == before {
			install(n.solveCases(s, cases))
		}
		if changes == before {
			if !s.hasLeftovers || s.round >= *sparseRounds {
				break
			}
			// Propagation is at its end, but Gaussian elimination still gets a round.
			s.round = *sparseRounds - 1
		}
	}
	if changes > 0 {
		n.replace(n.prune(circuitOf(g, n.Header, output)))
	}
	return changes
}

func replaced(g *logic.Graph, output formula.Lit, images map[formula.Var]formula.Lit) formula.Lit {
	var copier logic.Substitution
	copier.Start(g, g, func(v formula.Var) (formula.Lit, bool) {
		if image, isReplaced := images[v]; isReplaced {
			return image, true
		}
		return v.Pos(), !g.IsGate(v)
	})
	return copier.Of(output)
}

// gatesUnder lists the gates that some roots read. Each is the variable that it is in g.
func gatesUnder(g *logic.Graph, roots ...formula.Lit) (gates []formula.Gate) {
	readers := g.Readers(roots...)
	for v := range g.Len() {
		if readers[v] > 0 && g.IsGate(v) {
			gates = append(gates, formula.Gate{Var: v, Op: g.Op(v), Inputs: g.Inputs(v)})
		}
	}
	return gates
}

func circuitOf(g *logic.Graph, head formula.Header, output formula.Lit) *formula.Circuit {
	c := &formula.Circuit{Header: head, Gates: gatesUnder(g, output), Output: output}
	return logic.NewNetlist(g.Len()-1).Rebuild(c, logic.Identity(g.Len()-1))
}

// recordTerms notes the definitions for a strategy, and those in the outermost block for a move.
func (n *Network) recordTerms(g *logic.Graph, player formula.Quantifier, definitions []definition) {
	if script := &n.stage.Scripts[player]; script.IsKept {
		addRepairs(script.Add, g, definitions)
	}
	outer := slices.DeleteFunc(slices.Clone(definitions), func(d definition) bool { return n.depth[d.v] != n.outer })
	addRepairs(n.stage.Repairs.Add, g, outer)
}

// addRepairs works out the gates of the terms, and then sets the variables. Repairs run
// backwards, so it lists them in reverse.
func addRepairs(add func(...formula.Lit), g *logic.Graph, definitions []definition) {
	var terms []formula.Lit
	for _, d := range definitions {
		if d.term.Var() == 0 {
			add(d.v.Pos().NotIf(d.term == logic.False))
			continue
		}
		add(d.v.Pos(), d.term.Not())
		add(d.v.Neg())
		terms = append(terms, d.term)
	}
	if len(terms) > 0 {
		evaluate(add, gatesUnder(g, terms...))
	}
}

// evaluate lists the repairs that give gates their values.
func evaluate(add func(...formula.Lit), gates []formula.Gate) {
	encoder := logic.Tseitin{Add: add}
	for _, gate := range slices.Backward(gates) {
		encoder.Define(gate, logic.Negative)
		add(gate.Var.Neg())
	}
}
