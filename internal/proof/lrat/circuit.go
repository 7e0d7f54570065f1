package lrat

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Circuit is an and-inverter graph within a proof. Its first gates are axioms, and it
// defines the others as they are needed.
type Circuit struct {
	*Log
	Graph *logic.Graph
	// vars and clauses are by node. A gate has three clauses, the long one first.
	vars    []formula.Var
	clauses []ID
	// implied holds the lemma that a conjunction implies one of its parts.
	implied map[[2]formula.Lit]ID
	walker  logic.Walker
	lits    []formula.Lit
}

// NewCircuit starts a refutation of axioms whose last variables and clauses are the gates
// that g has by now. The nodes before them are the first variables.
func NewCircuit(ctx context.Context, axioms *formula.CNF, g *logic.Graph, inputs formula.Var) *Circuit {
	gates := g.Len() - 1 - inputs
	asserted := axioms.Size() - 3*int(gates)
	c := &Circuit{Log: New(ctx, axioms, asserted), Graph: g, clauses: make([]ID, inputs+1), implied: map[[2]formula.Lit]ID{}}
	for v := range inputs + 1 {
		c.vars = append(c.vars, v)
	}
	for i := range gates {
		c.vars, c.clauses = append(c.vars, axioms.MaxVar-gates+1+i), append(c.clauses, ID(asserted+1+3*int(i)))
	}
	return c
}

// Lit returns the proof's literal for a signal of the graph.
func (c *Circuit) Lit(signal formula.Lit) formula.Lit {
	for len(c.vars) < int(c.Graph.Len()) {
		c.vars, c.clauses = append(c.vars, 0), append(c.clauses, Trivial)
	}
	if n := signal.Var(); n != 0 && c.vars[n] == 0 {
		c.walker.Walk(c.Graph, n, func(v formula.Var) bool { return c.vars[v] != 0 }, c.define)
	}
	return c.vars[signal.Var()].Pos().NotIf(signal.Negated())
}

func (c *Circuit) define(n formula.Var) {
	a, b, _ := c.Graph.Fanins(n)
	a, b, c.vars[n] = c.Lit(a), c.Lit(b), c.NewVar()
	own := c.vars[n].Pos()
	c.clauses[n] = c.add([]formula.Lit{own, a.Not(), b.Not()})
	for _, l := range [...]formula.Lit{a, b} {
		c.hints = append(c.hints, -c.clauses[n])
		c.add([]formula.Lit{own.Not(), l})
	}
}

// Gates appends the clauses of the signals that are gates.
func (c *Circuit) Gates(premises []ID, signals ...formula.Lit) []ID {
	for _, signal := range signals {
		if n := signal.Var(); c.Graph.IsGate(n) && !c.stops(30) {
			c.Lit(signal)
			premises = append(premises, c.clauses[n], c.clauses[n]+1, c.clauses[n]+2)
		}
	}
	return premises
}

// Multiplexer appends the clauses of a gate and of those that it reads.
func (c *Circuit) Multiplexer(premises []ID, signal formula.Lit) []ID {
	return c.Gates(c.Gates(premises, signal), c.Graph.Inputs(signal.Var())...)
}

// Prove is [Log.Derive] for a clause of signals.
func (c *Circuit) Prove(signals []formula.Lit, premises ...ID) ID {
	c.lits = c.lits[:0]
	for _, signal := range signals {
		c.lits = append(c.lits, c.Lit(signal))
	}
	return c.Derive(c.lits, premises...)
}

// Unfold proves that a conjunction implies what its gates read, in linear time. The gates
// come after the one that reads them, starting with the conjunction.
func (c *Circuit) Unfold(gates []formula.Lit) {
	for _, gate := range gates {
		for i, l := range c.Graph.Inputs(gate.Var()) {
			if key := [2]formula.Lit{gates[0], l}; !gate.Negated() && c.implied[key] == Trivial {
				c.Lit(gate)
				c.implied[key] = c.clauses[gate.Var()] + 1 + ID(i)
				if gate != gates[0] {
					c.implied[key] = c.Prove([]formula.Lit{gates[0].Not(), l}, c.Implies(gates[0], gate), c.implied[key])
				}
			}
		}
	}
}

// Implies returns the lemma of [Circuit.Unfold] for one part, if there is one.
func (c *Circuit) Implies(conjunction, part formula.Lit) ID {
	return c.implied[[2]formula.Lit{conjunction, part}]
}
