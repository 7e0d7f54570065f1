package dialect

import "github.com/qpipe/qpipe/formula"

// shortestSplit leaves room in a clause for one literal besides the two linking variables.
const shortestSplit = 3

// splitClauses turns each clause with more literals than longest into a chain, which
// new innermost variables link.
func splitClauses(f *formula.CNF, longest int) {
	var short formula.Clauses
	var links []formula.Var
	for clause := range f.Clauses.All() {
		var piece []formula.Lit
		for len(piece)+len(clause) > longest {
			f.MaxVar++
			links = append(links, f.MaxVar)
			taken := longest - 1 - len(piece)
			short.Add(append(append(piece, clause[:taken]...), f.MaxVar.Pos())...)
			piece, clause = []formula.Lit{f.MaxVar.Neg()}, clause[taken:]
		}
		short.Add(append(piece, clause...)...)
	}
	if len(links) > 0 {
		f.Clauses, f.Names = short, f.Names.Extend(f.MaxVar)
		f.Prefix = f.Prefix.Concat(formula.Prefix{{Quantifier: formula.Exists, Vars: links}})
	}
}
