package instance

import "github.com/qpipe/qpipe/formula"

// quantify adds n new variables to f's prefix and returns their literals.
func quantify(head *formula.Header, q formula.Quantifier, n int) []formula.Lit {
	lits := make([]formula.Lit, n)
	for i := range lits {
		head.MaxVar++
		head.Prefix = head.Prefix.Append(q, head.MaxVar)
		lits[i] = head.MaxVar.Pos()
	}
	return lits
}

func negated(lits []formula.Lit) []formula.Lit {
	negations := make([]formula.Lit, len(lits))
	for i, l := range lits {
		negations[i] = l.Not()
	}
	return negations
}

// CR returns Janota's completion principle CR_n, which is false. Search in
// prefix order needs exponential time for it.
func CR(n int) *formula.CNF {
	f := new(formula.CNF)
	x := quantify(&f.Header, formula.Exists, n*n)
	z := quantify(&f.Header, formula.Forall, 1)[0]
	a := quantify(&f.Header, formula.Exists, n)
	b := quantify(&f.Header, formula.Exists, n)
	for i := range n {
		for j := range n {
			f.Clauses.Add(x[i*n+j], z, a[i])
			f.Clauses.Add(x[i*n+j].Not(), z.Not(), b[j])
		}
	}
	f.Clauses.Add(negated(a)...)
	f.Clauses.Add(negated(b)...)
	return f
}

// QParity returns QParity_n of Beyersdorff, Chew and Janota, which is false.
// Its short refutations need long-distance resolution.
func QParity(n int) *formula.CNF {
	f := new(formula.CNF)
	x := quantify(&f.Header, formula.Exists, n)
	z := quantify(&f.Header, formula.Forall, 1)[0]
	parity := chainParity(f, x)
	f.Clauses.Add(parity, z.Not())
	f.Clauses.Add(parity.Not(), z)
	return f
}

// chainParity returns a literal that is the parity of x, unless a guard is true.
func chainParity(f *formula.CNF, x []formula.Lit, guards ...formula.Lit) formula.Lit {
	parity := x[0]
	for i, t := range quantify(&f.Header, formula.Exists, len(x)-1) {
		for _, negates := range [...][2]bool{{false, false}, {false, true}, {true, false}, {true, true}} {
			clause := []formula.Lit{parity.NotIf(negates[0]), x[i+1].NotIf(negates[1]), t.NotIf(negates[0] == negates[1])}
			f.Clauses.Add(append(clause, guards...)...)
		}
		parity = t
	}
	return parity
}

// Phi returns Φ(n) of Lonsing, Bacchus, Biere, Egly and Seidl, which is true.
// It has no blocked clause, and its term proofs are exponential.
func Phi(n int) *formula.CNF {
	f := new(formula.CNF)
	for range n {
		z := quantify(&f.Header, formula.Exists, 2)
		u := quantify(&f.Header, formula.Forall, 1)[0]
		y := quantify(&f.Header, formula.Exists, 1)[0]
		f.Clauses.Add(u, y.Not())
		f.Clauses.Add(u.Not(), y)
		f.Clauses.Add(z[0], u, y.Not())
		f.Clauses.Add(z[1], u.Not(), y)
		f.Clauses.Add(z[0].Not(), u.Not(), y.Not())
		f.Clauses.Add(z[1].Not(), u, y)
	}
	return f
}
