package instance

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Each family here is false, and has short Q-resolution proofs under one dependency
// scheme, in which next to nothing depends on a universal variable. The weaker
// schemes keep the pairs that make it hard.

// equality returns the clauses of EQ_n, on new variables. The universal player
// wins by copying the outermost ones.
func equality(head *formula.Header, n int) (clauses [][]formula.Lit) {
	x := quantify(head, formula.Exists, n)
	u := quantify(head, formula.Forall, n)
	z := quantify(head, formula.Exists, n)
	for i := range n {
		clauses = append(clauses, []formula.Lit{x[i], u[i], z[i]}, []formula.Lit{x[i].Not(), u[i].Not(), z[i]})
	}
	return append(clauses, negated(z))
}

// Equality returns EQ_n of Beyersdorff, Blinkhorn and Hinde, which separates
// resolution paths from the standard scheme.
func Equality(n int) *formula.CNF {
	f := new(formula.CNF)
	for _, clause := range equality(&f.Header, n) {
		f.Clauses.Add(clause...)
	}
	return f
}

// TwinEquality separates the tautology-free scheme from resolution paths, after
// Beyersdorff, Blinkhorn and Peitl. An outermost r and an equal, innermost s choose
// between two copies of EQ_n. Paths cross from one to the other at s, and clash on r.
func TwinEquality(n int) *formula.CNF {
	f := new(formula.CNF)
	r := quantify(&f.Header, formula.Exists, 1)[0]
	clauses := equality(&f.Header, n)
	s := quantify(&f.Header, formula.Exists, 1)[0]
	for _, guard := range [][]formula.Lit{{r, s}, {r.Not(), s.Not()}} {
		for _, clause := range clauses {
			f.Clauses.Add(slices.Concat(clause, guard)...)
		}
	}
	f.Clauses.Add(r, s.Not())
	f.Clauses.Add(r.Not(), s)
	return f
}

// HenkinEquality is TwinEquality as a DQBF, in which the inner variable of each
// position depends only on that position's universal one.
func HenkinEquality(n int) *formula.DQBF {
	f := TwinEquality(n)
	d := &formula.DQBF{Relaxation: f}
	for i, u := range f.Prefix[1].Vars {
		d.Dependencies = append(d.Dependencies, formula.Dependency{Var: f.Prefix[2].Vars[i], On: []formula.Var{u}})
	}
	return d
}

// BridgedParity separates the ∀-pure scheme from resolution paths, after Chew and
// Peitl. Each value of z has its own chain that computes the parity of the outermost
// variables, and wants another result. Two clauses form a bridge between the chains,
// so that paths from z reach the other chain, but only through clauses with ¬z.
func BridgedParity(n int) *formula.CNF {
	f := new(formula.CNF)
	x := quantify(&f.Header, formula.Exists, n)
	z := quantify(&f.Header, formula.Forall, 1)[0]
	bridge := quantify(&f.Header, formula.Exists, 1)[0]
	for _, flip := range [...]bool{false, true} {
		guard := z.NotIf(flip)
		parity := chainParity(f, x, guard)
		f.Clauses.Add(parity.NotIf(flip), guard)
		f.Clauses.Add(parity.NotIf(!flip), bridge.NotIf(flip), guard)
	}
	return f
}
