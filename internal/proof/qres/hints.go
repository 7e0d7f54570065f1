package qres

import (
	"cmp"
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/proof/lrat"
)

// Target is a proof with hints, of a formula that says that the functions lose.
type Target struct {
	*lrat.Circuit
	// Signal maps the graph of the functions to that of the circuit. It replaces each
	// variable of the winner by its function.
	Signal func(formula.Lit) formula.Lit
	// Input proves the signals of an input clause.
	Input func(clause []formula.Lit) lrat.ID
}

// Hint is [Refutation.Prove] with hints. It states a resolvent only at the end of its step
// and where it is reduced, and needs a few short lemmas for each merge.
func (f *Refutation) Hint(ctx context.Context, target Target) error {
	if f.UsesScheme {
		return ErrScheme
	}
	r := f.replay
	h := &hinter{
		Target: target, r: r, steps: newStepTable[hinted](r.root), witnesses: make([]*witness, r.MaxVar+1), merged: map[mergeKey]*witness{},
		lists: make([]listLemmas, len(r.atDepth)), runAt: make([]uint32, r.MaxVar+1), links: make([][2]lrat.ID, r.MaxVar+1),
	}
	r.hints = h
	defer func() { r.hints = nil }()
	return cmp.Or(r.run(ctx), h.Err)
}

// hinter writes the lemmas for each step of a replay. The nil hinter does nothing.
type hinter struct {
	Target
	r     *replay
	steps stepTable[hinted]
	// chain lists clauses from which the resolvent follows, in reverse order.
	chain []lrat.ID
	// witnesses holds the witness of each merged variable of the resolvent.
	witnesses []*witness
	merged    map[mergeKey]*witness

	lists []listLemmas // by depth
	// runAt holds each variable's current run, and links the lemmas that it has that run's value.
	runAt []uint32
	links [][2]lrat.ID
	lits  []formula.Lit
}

// hinted is the lemma of a step, with the witnesses of its merged variables.
type hinted struct {
	id        lrat.ID
	witnesses []*witness
	// bundles spare a long clause from being stated anew for each merge.
	bundles []bundle
}

func (h *hinter) lit(signal formula.Lit) formula.Lit { return h.Lit(h.Signal(signal)) }

// gates appends the clauses of a gate of the functions, and of those that it reads.
func (h *hinter) gates(premises []lrat.ID, signal formula.Lit) []lrat.ID {
	premises = h.Gates(premises, h.Signal(signal))
	for _, l := range h.r.graph.Inputs(signal.Var()) {
		premises = h.Gates(premises, h.Signal(l))
	}
	return premises
}

func (h *hinter) prove(premises []lrat.ID, signals ...formula.Lit) lrat.ID {
	for i, signal := range signals {
		signals[i] = h.Signal(signal)
	}
	return h.Prove(signals, premises...)
}

func (h *hinter) input(clause []formula.Lit) {
	if h != nil {
		h.chain = append(h.chain[:0], h.Input(clause))
	}
}

func (h *hinter) start(premise Step) {
	if h != nil {
		h.chain = append(h.chain[:0], h.steps.of(premise).id)
		for _, w := range h.steps.of(premise).witnesses {
			h.witnesses[w.v] = w
		}
	}
}

// resolve adds a premise to the chain. The pivot has the sign that it had in the resolvent.
func (h *hinter) resolve(step Step, pivot formula.Lit) {
	if h == nil {
		return
	}
	premise := h.steps.of(step)
	if len(h.r.merges) == 0 {
		h.chain = append(h.chain, premise.id)
	} else {
		h.merge(step, pivot)
	}
	for _, w := range premise.witnesses {
		h.witnesses[w.v] = cmp.Or(h.witnesses[w.v], w)
	}
}

// resolvent returns the literals of the resolvent's lemma.
func (h *hinter) resolvent() []formula.Lit {
	h.lits = h.lits[:0]
	for _, vars := range h.r.groups() {
		for _, v := range vars {
			h.lits = append(h.lits, h.literal(h.witnesses[v], h.r.literal(v)))
		}
	}
	return h.lits
}

// state makes one lemma of the chain, with further premises that come first.
func (h *hinter) state(premises ...lrat.ID) lrat.ID {
	h.chain = append(h.chain, premises...)
	if len(h.chain) > 1 {
		slices.Reverse(h.chain)
		h.chain = append(h.chain[:0], h.Derive(h.resolvent(), h.chain...))
	}
	return h.chain[0]
}

func (h *hinter) endStep(step Step) {
	if h == nil {
		return
	}
	id, own := h.state(), h.steps.claim(step)
	*own = hinted{id: id, witnesses: own.witnesses[:0]}
	for _, vars := range h.r.groups() {
		for _, v := range vars {
			if h.witnesses[v] != nil {
				own.witnesses, h.witnesses[v] = append(own.witnesses, h.witnesses[v]), nil
			}
		}
	}
}

func (h *hinter) forget(step Step) {
	if h != nil {
		h.steps.release(step)
	}
}
