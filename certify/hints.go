package certify

import (
	"slices"
	"sync"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/lrat"
	"github.com/qpipe/qpipe/internal/sat"
)

// sharedProof is the refutation that all threads of a search add to.
type sharedProof struct {
	mu sync.Mutex
	*lrat.Circuit
	// goal is the lemma that the search's goal holds.
	goal lrat.ID
}

// searchProof says why each step of one search holds. The nil proof does nothing.
type searchProof struct {
	shared   *sharedProof
	search   *search
	importer lrat.Importer
	// unfolded holds the conjunctions whose parts have their lemmas.
	unfolded map[formula.Lit]bool
}

// prove must come before any search.
func (s *search) prove(shared *sharedProof) {
	p := &searchProof{shared: shared, search: s, unfolded: map[formula.Lit]bool{}}
	p.importer = lrat.Importer{Log: shared.Log, Proof: s.solver.Prove(), Input: p.input}
	p.importer.Lit = func(l formula.Lit) formula.Lit { return shared.Lit(s.encoder.NodeOf(l)) }
	s.proof = p
}

// lock returns the shared circuit, and the function that unlocks it.
func (p *searchProof) lock() (*lrat.Circuit, func()) {
	p.shared.mu.Lock()
	return p.shared.Circuit, p.shared.mu.Unlock
}

// tag names the lemma behind the next clauses. Clauses without a tag come from the encoder.
func (p *searchProof) tag(id lrat.ID) {
	if p != nil {
		p.importer.Proof.Tag = sat.Tag(id)
	}
}

// input proves a clause that the solver was given. The encoder starts each with its gate.
func (p *searchProof) input(lits []formula.Lit, tag sat.Tag) lrat.ID {
	c, s := p.shared.Circuit, p.search
	if tag != 0 || c.Err != nil {
		return lrat.ID(tag)
	}
	clause := make([]formula.Lit, len(lits))
	for i, l := range lits {
		clause[i] = s.encoder.NodeOf(l)
	}
	gate := clause[0].Var().Pos()
	switch {
	case s.Op(gate.Var()) == formula.Ite:
		return c.Prove(clause, c.Multiplexer(nil, gate)...)
	case clause[0] == gate:
		return c.Prove(clause, c.Gates(nil, p.gatesOf(gate)...)...)
	}
	p.open(gate)
	return c.Implies(gate, clause[1])
}

// gatesOf returns the binary gates that make up the wide conjunction at a gate.
func (p *searchProof) gatesOf(gate formula.Lit) []formula.Lit {
	a, b, _ := p.search.Fanins(gate.Var())
	return p.search.Joined(p.search.Joined([]formula.Lit{gate}, a), b)
}

// open proves that a signal implies its conjuncts.
func (p *searchProof) open(signal formula.Lit) {
	if !p.unfolded[signal] && !signal.Negated() && p.search.IsGate(signal.Var()) {
		p.unfolded[signal] = true
		p.shared.Unfold(p.gatesOf(signal))
	}
}

func (p *searchProof) unfold(signal formula.Lit) {
	if p != nil {
		_, unlock := p.lock()
		defer unlock()
		p.open(signal)
	}
}

// refuted follows a call that has failed under the conjuncts of some signals. It returns
// the lemma against those conjuncts, and that against the signals.
func (p *searchProof) refuted(signals []formula.Lit) (failed, whole lrat.ID) {
	if p == nil {
		return lrat.Trivial, lrat.Trivial
	}
	c, unlock := p.lock()
	defer unlock()
	if empty := p.importer.Proof.Empty; empty != 0 {
		failed = p.importer.Import(empty)
		return failed, failed
	}
	failed = p.importer.Import(p.importer.Proof.Failed)
	var premises []lrat.ID
	for _, signal := range signals {
		p.open(signal)
		for _, l := range p.search.Conjuncts(nil, signal) {
			premises = append(premises, c.Implies(signal, l))
		}
	}
	return failed, c.Prove(complements(slices.Clone(signals)), append(premises, failed)...)
}

// byGates proves a signal from the gates of its window.
func (p *searchProof) byGates(signal formula.Lit, gates []formula.Var) lrat.ID {
	if p == nil {
		return lrat.Trivial
	}
	c, unlock := p.lock()
	defer unlock()
	var premises []lrat.ID
	for _, n := range gates {
		premises = c.Gates(premises, n.Pos())
	}
	return c.Prove([]formula.Lit{signal}, premises...)
}

// oneOf proves that one of some cases holds, if lemmas exclude the goal's others.
func (p *searchProof) oneOf(cases []formula.Lit, excluded []lrat.ID) lrat.ID {
	if p == nil {
		return lrat.Trivial
	}
	c, unlock := p.lock()
	defer unlock()
	return c.Prove(cases, append(c.Gates(excluded, p.search.Joined(nil, p.search.goal.Not())...), p.shared.goal)...)
}

// conjunct proves the clause that spells one part of a signal that holds, and is unfolded.
func (p *searchProof) conjunct(clause []formula.Lit, part, signal formula.Lit, holds lrat.ID) lrat.ID {
	if p == nil {
		return lrat.Trivial
	}
	c, unlock := p.lock()
	defer unlock()
	return c.Prove(clause, c.Gates([]lrat.ID{holds, c.Implies(signal, part)}, p.search.Joined(nil, part.Not())...)...)
}

// chainOf returns the gates by which a graph conjoins signals, the last first.
func chainOf(g *logic.Graph, signals []formula.Lit) []formula.Lit {
	chain, all := make([]formula.Lit, len(signals)), logic.True
	for i, signal := range signals {
		all = g.And(all, signal)
		chain[len(chain)-1-i] = all
	}
	return chain
}
