package emit

import (
	"io"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/labels"
)

// QDIMACS writes f in its own variable numbers. QCIR names go into comments.
//
// The format has no empty clause and no empty matrix, so such a formula is
// written as the smallest one with the same truth value. Nor has it an
// innermost universal block, so a new variable with a unit clause follows one.
func QDIMACS(w io.Writer, f *formula.CNF) error {
	if err := f.Validate(); err != nil {
		return err
	}
	f = strict(f)
	p := newPrinter(w, &f.Names)
	p.comments("c ", f.Notes)
	p.header(f)
	for _, block := range f.Prefix {
		p.varLine([...]string{formula.Exists: "e ", formula.Forall: "a "}[block.Quantifier], block.Vars)
	}
	p.clauses(f)
	return p.flush()
}

func (p *printer) header(f *formula.CNF) {
	var highest uint32
	var listed []labels.Label
	for _, block := range f.Prefix {
		for _, v := range block.Vars {
			highest = max(highest, f.Names.Number(v))
			if f.Names.Labelled(v) {
				listed = append(listed, labels.Label{Number: f.Names.Number(v), Name: f.Names.Labels[v]})
			}
		}
	}
	p.comments("c ", labels.Format(listed))
	p.text("p cnf ")
	p.integer(int(highest))
	p.text(" ")
	p.integer(f.Size())
	p.text("\n")
}

func (p *printer) varLine(start string, vars []formula.Var) {
	p.text(start)
	for _, v := range vars {
		p.number(v.Pos())
		p.text(" ")
	}
	p.text("0\n")
}

func (p *printer) clauses(f *formula.CNF) {
	for clause := range f.Clauses.All() {
		p.clause(clause)
	}
}

func (p *printer) clause(lits []formula.Lit) {
	for _, l := range lits {
		p.number(l)
		p.text(" ")
	}
	p.text("0\n")
}

// strict returns f, or a formula of the same value that QDIMACS 1.1 allows.
func strict(f *formula.CNF) *formula.CNF {
	if verdict := f.Settled(); verdict != formula.Unknown {
		const x formula.Var = 1
		smallest := &formula.CNF{Header: formula.Header{MaxVar: x, Notes: f.Notes}}
		smallest.Prefix = smallest.Prefix.Append(formula.Exists, x)
		smallest.Clauses.Add(x.Pos())
		if verdict == formula.False {
			smallest.Clauses.Add(x.Neg())
		}
		return smallest
	}
	if f.Prefix[len(f.Prefix)-1].Quantifier == formula.Exists {
		return f
	}
	padded := &formula.CNF{Header: f.Header}
	padded.MaxVar++
	padded.Names = f.Names.Extend(padded.MaxVar)
	padded.Prefix = slices.Clone(f.Prefix).Append(formula.Exists, padded.MaxVar)
	for clause := range f.Clauses.All() {
		padded.Clauses.Add(clause...)
	}
	padded.Clauses.Add(padded.MaxVar.Pos())
	return padded
}
