package emit

import (
	"io"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/logic/strict"
)

// QDIMACS writes f in its own variable numbers. QCIR names go into comments.
//
// The format has no empty clause, no empty matrix and no innermost universal
// block. Unit clauses over a new innermost variable stand in for those.
func QDIMACS(w io.Writer, f *formula.CNF) error {
	return DQBF(w, &formula.DQBF{Relaxation: f})
}

func qdimacs(w io.Writer, f *formula.CNF, dependencies []formula.Dependency) error {
	p := newPrinter(w, &f.Names)
	p.comments("c ", f.Notes)
	p.header(f)
	p.prefix(strict.Unlisted(&f.Header, dependencies))
	for _, dependency := range dependencies {
		p.varLine("d ", listOf(dependency))
	}
	p.clauses(f)
	return p.flush()
}

func highestNumber(h *formula.Header) (highest uint32) {
	for _, block := range h.Prefix {
		for _, v := range block.Vars {
			highest = max(highest, h.Names.Number(v))
		}
	}
	return highest
}

func (p *printer) header(f *formula.CNF) {
	p.comments("c ", naming.LabelNotes(&f.Header))
	if f.Shown != nil {
		p.varLine("c p show ", scoping.InPrefix(&f.Header, f.Shown))
	} else {
		p.comments("c ", scoping.Own.Notes(f))
	}
	p.text("p cnf ")
	p.integers(int(highestNumber(&f.Header)), f.Size())
}

func (p *printer) prefix(prefix formula.Prefix) {
	for _, block := range prefix {
		p.varLine([...]string{formula.Exists: "e ", formula.Forall: "a "}[block.Quantifier], block.Vars)
	}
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
