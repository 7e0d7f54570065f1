package certify

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/lrat"
)

// premises derives the clauses that a search or a trace starts from. They are over the winner's
// functions, whereas the axioms of the validation formula are over the winner's variables.
type premises struct {
	*match
	*lrat.Circuit
	// gates and unfolded are by variable of a circuit.
	gates    []*formula.Gate
	unfolded []bool
	term     litSet
}

// links appends the axioms that tie the variables of some literals to their functions.
func (p *premises) links(list []lrat.ID, lits []formula.Lit) []lrat.ID {
	for _, l := range lits {
		if value := p.values.Of(l); value != l {
			list = append(list, p.Axiom(l, p.Lit(value).Not()), p.Axiom(l.Not(), p.Lit(value)))
		}
	}
	return list
}

func (p *premises) selector(clause int) formula.Lit {
	return (p.formula.Head().MaxVar + 1 + formula.Var(clause)).Pos()
}

// someSelector returns the axiom that some clause is false.
func (p *premises) someSelector(f *formula.CNF) lrat.ID {
	var selectors []formula.Lit
	for i := range f.Size() {
		if isTautology := p.term.fill(f.Clauses.At(i)); !isTautology {
			selectors = append(selectors, p.selector(i))
		}
	}
	return p.Axiom(selectors...)
}

// goal proves that the strategy loses, as [match.lost] spells it, unless ctx ends.
func (p *premises) goal(ctx context.Context) lrat.ID {
	lost := p.lost(ctx)
	if ctx.Err() != nil {
		return lrat.Trivial
	}
	f, isCNF := p.formula.(*formula.CNF)
	if !isCNF {
		return p.Axiom(p.Lit(lost))
	}
	clauses, ids := make([]formula.Lit, f.Size()), make([]lrat.ID, f.Size())
	watch := effort.Watch(ctx)
	for i := range clauses {
		clause := f.Clauses.At(i)
		if watch.SpentAfter(100 * len(clause)) {
			return lrat.Trivial
		}
		signals := p.values.Append(nil, clause)
		slices.Sort(signals)
		chain := chainOf(p.graph, complements(signals))
		clauses[i] = append(chain, logic.True)[0].Not()
		premises := p.links(p.Gates(nil, chain...), clause)
		if p.winner == formula.Forall {
			ids[i] = p.Prove(clauses[i:i+1], append(premises, p.Axiom(clause...))...)
			continue
		}
		for _, l := range clause {
			premises = append(premises, p.Axiom(p.selector(i).Not(), l.Not()))
		}
		if isTautology := p.term.fill(clause); !isTautology {
			ids[i] = p.Derive([]formula.Lit{p.selector(i).Not(), p.Lit(clauses[i]).Not()}, premises...)
		}
	}
	if p.winner == formula.Exists {
		ids = append(ids, p.someSelector(f))
	}
	return p.Prove([]formula.Lit{lost}, p.Gates(ids, chainOf(p.graph, clauses)...)...)
}

// inputs returns the function that proves what a trace of the formula starts from.
func (p *premises) inputs(a *axioms) func(clause []formula.Lit) lrat.ID {
	if c, isCircuit := p.formula.(*formula.Circuit); isCircuit {
		p.gates, p.unfolded = logic.GateIndex(c), make([]bool, c.MaxVar+1)
		return func(clause []formula.Lit) lrat.ID { return p.gateClause(a, clause) }
	}
	f := p.formula.(*formula.CNF)
	if p.winner == formula.Forall {
		return func(clause []formula.Lit) lrat.ID {
			return p.Prove(p.values.Append(nil, clause), append(p.links(nil, clause), p.Axiom(clause...))...)
		}
	}
	some := p.someSelector(f)
	return func(negatedTerm []formula.Lit) lrat.ID {
		p.term.fill(negatedTerm)
		premises := p.links(nil, negatedTerm)
		for i := range f.Size() {
			clause := f.Clauses.At(i)
			if at := slices.IndexFunc(clause, func(l formula.Lit) bool { return p.term.has[l.Not()] }); at >= 0 {
				premises = append(premises, p.Axiom(p.selector(i).Not(), clause[at].Not()))
			}
		}
		return p.Prove(p.values.Append(nil, negatedTerm), append(premises, some)...)
	}
}

// gateClause proves a clause of a circuit's encoding, which starts with its gate.
func (p *premises) gateClause(a *axioms, clause []formula.Lit) lrat.ID {
	signals := make([]formula.Lit, len(clause))
	for i, l := range clause {
		signals[i] = p.values[a.original(l.Var())].NotIf(l.Negated())
	}
	gate := p.gates[a.original(clause[0].Var())]
	if len(clause) == 1 {
		return p.Prove(signals, p.Axiom(p.Lit(signals[0])))
	}
	if gate.Op == formula.Xor || gate.Op == formula.Ite {
		return p.Prove(signals, p.Multiplexer(nil, signals[0])...)
	}
	isOr := gate.Op == formula.Or
	chain := func() []formula.Lit {
		inputs := p.values.Append(nil, gate.Inputs)
		if isOr {
			complements(inputs)
		}
		return chainOf(p.graph, inputs)
	}
	if isLong := clause[0].Negated() == isOr; isLong {
		return p.Prove(signals, p.Gates(nil, chain()...)...)
	}
	if !p.unfolded[gate.Var] && signals[0] != logic.True {
		p.unfolded[gate.Var] = true
		p.Unfold(chain())
	}
	return p.Prove(signals, p.Implies(signals[0].Not(), signals[1]))
}
