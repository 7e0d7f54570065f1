package certify

import (
	"cmp"
	"context"
	"io"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// WriteRUP writes a RUP proof that the validation formula of p.Strategy is
// unsatisfiable. [CheckRUP] replays it. No such proof is known if p.UsesScheme.
//
// It has a few lemmas for each step, and for each merge or reduction within one.
func (p *Proof) WriteRUP(ctx context.Context, w io.Writer) error {
	m, err := matchPrenex(p.axioms.source, p.Strategy)
	if err != nil {
		return err
	}
	v := newValidation(ctx, m)
	out := &rupWriter{validation: v, rup: emit.NewRUP(w)}
	out.copier = logic.Substitute(p.refutation.Functions.Graph, v.graph, func(variable formula.Var) formula.Lit {
		return v.values[p.axioms.original(variable)]
	})
	if err := cmp.Or(p.refutation.Prove(ctx, out), out.rup.Flush()); err != nil {
		return err
	}
	p.validation = v
	return nil
}

// WriteCNF writes the formula that the proof of [Proof.WriteRUP] refutes. It is
// that of [WriteValidation], and then the gates that this proof defines.
func (p *Proof) WriteCNF(ctx context.Context, w io.Writer) error {
	if p.UsesScheme {
		return WriteValidation(ctx, w, p.axioms.source, p.Strategy, Options{})
	}
	if p.validation == nil {
		if err := p.WriteRUP(ctx, io.Discard); err != nil {
			return err
		}
	}
	v := p.validation
	f, err := v.validation(ctx, p.axioms.source, p.Strategy, Options{})
	if err != nil {
		return err
	}
	v.define(v.firstAdded, f.Clauses.Add)
	return emit.DIMACS(w, v.maxVar(), f.Clauses.All())
}

// rupWriter carries lemmas over to the validation formula. Hashing maps each of
// their signals to the certificate's own gate. Those that no function reads, as
// for merged literals, are missing there, and are defined on first use.
type rupWriter struct {
	*validation
	rup      *emit.RUP
	copier   *logic.Substitution
	signals  []formula.Lit
	lits     []formula.Lit
	finished bool
}

// translate leaves the clause in lits, and reports whether to write it.
func (w *rupWriter) translate(clause []formula.Lit) bool {
	if w.finished {
		return false
	}
	defined := w.graph.Len()
	w.signals = w.signals[:0]
	for _, s := range clause {
		w.signals = append(w.signals, w.copier.Of(s))
	}
	w.define(defined, w.rup.Add)
	var alwaysHolds bool
	w.lits, alwaysHolds = w.clauseOf(w.lits, w.signals...)
	return !alwaysHolds
}

func (w *rupWriter) Add(clause []formula.Lit) {
	if w.translate(clause) {
		w.rup.Add(w.lits...)
		w.finished = len(w.lits) == 0
	}
}

// Delete keeps units, which checkers cannot take back.
func (w *rupWriter) Delete(clause []formula.Lit) {
	if w.translate(clause) && len(w.lits) > 1 {
		w.rup.Delete(w.lits...)
	}
}
