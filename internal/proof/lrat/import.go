package lrat

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/sat"
)

// Importer carries the steps of a SAT solver over to a log, each once.
type Importer struct {
	Log   *Log
	Proof *sat.Proof
	// Lit translates a literal of the solver.
	Lit func(formula.Lit) formula.Lit
	// Input returns the lemma behind an added clause.
	Input func(clause []formula.Lit, tag sat.Tag) ID

	ids     []ID
	pending []sat.Step
	lits    []formula.Lit
}

// Import returns the lemma of a step.
func (m *Importer) Import(root sat.Step) ID {
	const unseen ID = -1
	m.ids = append(m.ids, slices.Repeat([]ID{unseen}, m.Proof.Len()-len(m.ids))...)
	m.ids[0] = Trivial
	for m.pending = append(m.pending[:0], root); len(m.pending) > 0; {
		last := len(m.pending) - 1
		if step := m.pending[last]; m.ids[step] == unseen {
			chain, tag := m.Proof.Chain(step)
			for _, link := range chain {
				if m.ids[link.Step] == unseen {
					m.pending = append(m.pending, link.Step)
				}
			}
			if len(m.pending)-1 > last {
				continue
			}
			m.ids[step] = m.convert(m.Proof.Clause(step), chain, tag)
		}
		m.pending = m.pending[:last]
	}
	return m.ids[root]
}

// convert reverses a chain of resolutions, since that is the order in which it propagates.
func (m *Importer) convert(clause []formula.Lit, chain []sat.Link, tag sat.Tag) ID {
	switch len(chain) {
	case 0:
		return m.Input(clause, tag)
	case 1:
		if len(clause) > 0 {
			return m.ids[chain[0].Step]
		}
	}
	m.lits = m.lits[:0]
	for _, l := range clause {
		m.lits = append(m.lits, m.Lit(l))
	}
	for _, link := range slices.Backward(chain) {
		m.Log.hints = append(m.Log.hints, m.ids[link.Step])
	}
	return m.Log.add(m.lits)
}
