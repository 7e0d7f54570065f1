package emit

import (
	"io"
	"iter"

	"github.com/qpipe/qpipe/formula"
)

// DIMACS writes a clause set for a SAT solver. It goes through clauses twice, to
// count them first.
func DIMACS(w io.Writer, maxVar formula.Var, clauses iter.Seq[[]formula.Lit]) error {
	count := 0
	for range clauses {
		count++
	}
	p := newPrinter(w, new(formula.Names))
	p.text("p cnf ")
	p.integers(int(maxVar), count)
	for clause := range clauses {
		p.clause(clause)
		if p.err != nil {
			break
		}
	}
	return p.flush()
}

// RUP streams a clausal proof as DRUP text.
type RUP struct{ p *printer }

// NewRUP starts a proof.
func NewRUP(w io.Writer) *RUP { return &RUP{newPrinter(w, new(formula.Names))} }

// Add writes a lemma.
func (r *RUP) Add(clause ...formula.Lit) { r.p.clause(clause) }

// Delete writes that a lemma is no longer needed.
func (r *RUP) Delete(clause ...formula.Lit) {
	r.p.text("d ")
	r.p.clause(clause)
}

// Flush writes what is buffered, and returns the first write error.
func (r *RUP) Flush() error { return r.p.flush() }
