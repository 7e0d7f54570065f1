package certify

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/logic"
)

// Herbrand functions often restate the gates that the clauses encode. A SAT solver
// would have to find out that both copies are equal, which can take very long. If the
// gates' functions replace their variables, hashing makes the copies one.
//
// Circuit reconstruction only proposes the functions. They are used once it is
// shown that the existential player loses nothing by following them.

// definition proposes a function for an existential variable.
type definition struct {
	v     formula.Var
	value formula.Lit
}

// proposal is what reconstruction finds in a false clause set.
type proposal struct {
	graph       *logic.Graph
	definitions []definition
	// values are those of the match, with the definitions.
	values logic.Images
}

func (m *match) propose(ctx context.Context) *proposal {
	f, isCNF := m.formula.(*formula.CNF)
	if !isCNF || m.winner != formula.Forall {
		return nil
	}
	found, err := circuit.Reconstruct(ctx, f)
	if err != nil {
		return nil
	}
	p := &proposal{graph: logic.New(logic.BinaryAnds, f.MaxVar)}
	p.definitions = m.definitionsOf(p.graph, &found.Definitions)
	p.values = m.valuesUnder(p.graph, p.definitions)
	return p
}

// substituteGates gives functions to the loser's variables that a false CNF
// defines, if the strategy restates enough of them. It reports whether it did.
func (m *match) substituteGates(ctx context.Context, p *proposal, strategyNodes formula.Var) bool {
	restated := 0
	for _, d := range p.definitions {
		n := p.values[d.v].Var()
		if m.graph.IsGate(n) && n < strategyNodes {
			restated++
		}
	}
	// With few gates in common, the SAT solver does better on the clauses as they are.
	if restated <= len(p.definitions)/4 || !areHarmless(ctx, p.graph, m.formula.(*formula.CNF), p.definitions) {
		return false
	}
	m.values = p.values
	return true
}

// ownGates returns the gates of a circuit, or the variables that a proposal defines.
func (m *match) ownGates(p *proposal) (gates []pair) {
	if c, isCircuit := m.formula.(*formula.Circuit); isCircuit {
		for _, gate := range c.Gates {
			gates = append(gates, pair{m.values[gate.Var], m.values[gate.Var]})
		}
	} else if p != nil {
		for _, d := range p.definitions {
			gates = append(gates, pair{m.values[d.v], p.values[d.v]})
		}
	}
	return gates
}

// valuesUnder returns m.values with the definitions, which are signals of g.
func (m *match) valuesUnder(g *logic.Graph, definitions []definition) []formula.Lit {
	values := slices.Clone(m.values)
	copier := logic.Substitute(g, m.graph, func(v formula.Var) formula.Lit { return values[v] })
	for _, d := range definitions {
		values[d.v] = copier.Of(d.value)
	}
	return values
}

// definitionsOf runs repairs backwards on functions. It skips a variable that
// the strategy or a function so far reads, so that setting one changes no other.
func (m *match) definitionsOf(g *logic.Graph, repairs *formula.Clauses) (list []definition) {
	isTaken := m.takenByStrategy()
	read := func(l formula.Lit) formula.Lit {
		isTaken[l.Var()] = true
		return l
	}
	for i := repairs.Len() - 1; i >= 0; {
		d := definition{v: repairs.At(i)[0].Var()}
		for ; i >= 0 && repairs.At(i)[0].Var() == d.v; i-- {
			d.value = g.Repair(d.value, repairs.At(i), read)
		}
		if !isTaken[d.v] {
			list, isTaken[d.v] = append(list, d), true
		}
	}
	return list
}

// takenByStrategy tells which variables the winner sets or reads.
func (m *match) takenByStrategy() []bool {
	var functions []formula.Lit
	for v, value := range m.values {
		if m.depths[v].Quantifier() == m.winner {
			functions = append(functions, value, formula.Var(v).Pos())
		}
	}
	isTaken := make([]bool, len(m.values))
	for v, readers := range m.graph.Readers(functions...)[:len(isTaken)] {
		isTaken[v] = readers > 0
	}
	return isTaken
}

// areHarmless reports whether it can show that no definition makes a true clause
// set false. Applied in their order, they then lead from any model to one that
// follows them all.
func areHarmless(ctx context.Context, g *logic.Graph, f *formula.CNF, definitions []definition) bool {
	occurrences, harm := dense.IndexClauses(f.MaxVar, f.Size(), f.Clauses.At), logic.False
	for _, d := range definitions {
		harm = g.Or(harm, d.harm(g, f, occurrences.Span(d.v.Pos(), d.v.Neg()+1)))
		// A long clause is built again for each of its variables, so the graph needs a limit.
		if int(g.Len()) > *mostHarmNodes || ctx.Err() != nil {
			return false
		}
	}
	return newSearch(ctx, g, harm).tryQuickly(ctx) == formula.False
}

// harm returns the signal that is true where the variable's clauses hold, but
// would not with its function in its place.
func (d definition) harm(g *logic.Graph, f *formula.CNF, clauses []dense.Clause) formula.Lit {
	before, after := logic.True, logic.True
	for _, i := range clauses {
		others, own, replaced := logic.False, logic.False, logic.False
		for _, l := range f.Clauses.At(int(i)) {
			if l.Var() == d.v {
				own, replaced = g.Or(own, l), g.Or(replaced, d.value.NotIf(l.Negated()))
			} else {
				others = g.Or(others, l)
			}
		}
		before, after = g.And(before, g.Or(others, own)), g.And(after, g.Or(others, replaced))
	}
	return g.And(before, after.Not())
}
